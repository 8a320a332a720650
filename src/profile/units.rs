//! Numbers as people read them.

pub use crate::replay::trimmed;

/// `1,234,567`.
pub fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `1 frame`, `2,000 frames`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// At least three significant digits, and no exponent.
pub fn rounded(number: f64) -> String {
    match number {
        99.95.. => grouped(number.round() as u64),
        9.995.. => format!("{number:.1}"),
        0.9995.. => format!("{number:.2}"),
        _ => format!("{number:.3}"),
    }
}

/// `12.3 million`.
pub fn scaled(number: f64) -> String {
    match number {
        999.5e6.. => format!("{} billion", rounded(number / 1e9)),
        999.5e3.. => format!("{} million", rounded(number / 1e6)),
        _ => rounded(number),
    }
}

/// `1.50 MiB`.
pub fn bytes(count: u64) -> String {
    let unit = [(30, "GiB"), (20, "MiB"), (10, "KiB")].into_iter().find(|(shift, _)| count >> shift > 0);
    unit.map_or(format!("{count} B"), |(shift, unit)| format!("{} {unit}", rounded(count as f64 / (1 << shift) as f64)))
}

/// `1.50 mJ`.
pub fn energy(picojoules: f64) -> String {
    let units = [(1e12, "J"), (1e9, "mJ"), (1e6, "µJ"), (1e3, "nJ")];
    let (size, unit) = units.into_iter().find(|(size, _)| picojoules >= size * 0.9995).unwrap_or((1.0, "pJ"));
    format!("{} {unit}", rounded(picojoules / size))
}

/// `+1,234` or `-5`, with the number as `spell` has it.
pub fn signed(change: i128, spell: impl Fn(u64) -> String) -> String {
    format!("{}{}", ["-", "", "+"][(change.signum() + 1) as usize], spell(change.unsigned_abs() as u64))
}

/// `12.3%`.
pub fn percent(share: f64) -> String {
    format!("{:.1}%", share * 100.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_never_adds_a_digit() {
        assert_eq!(grouped(1_002_030), "1,002,030");
        assert_eq!([0.25, 9.996, 99.96, 1234.5].map(rounded), ["0.250", "10.0", "100", "1,235"]);
        assert_eq!([999_600.0, 12_340_000.0].map(scaled), ["1.00 million", "12.3 million"]);
        assert_eq!([1023, 1536, 3 << 20].map(bytes), ["1023 B", "1.50 KiB", "3.00 MiB"]);
    }
}
