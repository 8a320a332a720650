//! Predicts a table of timings of a real chip: `cargo run --release --example silicon -- n64 FILE.csv`, or `voodoo1`.
//!
//! Each row becomes a command trace of two frames. The first sets the scene and the second is timed, on the preset of
//! that name. The table comes back with a last column `predicted`. Measured values are copied and never read.

use std::collections::HashMap;
use std::error::Error;
use std::f64::consts::TAU;
use std::fmt::Write as _;
use std::io::Write as _;
use std::process::ExitCode;

use fillrate::{Chip, Trace};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

struct Row<'a>(HashMap<&'a str, &'a str>);

impl Row<'_> {
    fn text(&self, column: &str) -> Result<&str> {
        Ok(self.0.get(column).ok_or(format!("there is no column `{column}`"))?)
    }

    /// `None` for an empty cell.
    fn optional(&self, column: &str, range: std::ops::RangeInclusive<u32>) -> Result<Option<u32>> {
        let text = self.text(column)?;
        match text.parse().ok().filter(|number| range.contains(number)) {
            None if !text.is_empty() => {
                Err(format!("`{column}` must be {} to {}, not `{text}`", range.start(), range.end()).into())
            }
            number => Ok(number),
        }
    }

    fn number(&self, column: &str, range: std::ops::RangeInclusive<u32>) -> Result<u32> {
        Ok(self.optional(column, range)?.ok_or(format!("`{column}` is empty"))?)
    }

    fn is_on(&self, column: &str) -> Result<bool> {
        Ok(self.number(column, 0..=1)? == 1)
    }
}

/// The seconds of the second frame of a text trace.
fn seconds(chip: &Chip, text: &str) -> Result<f64> {
    let mut file = tempfile::Builder::new().suffix(".frt").tempfile()?;
    file.write_all(text.as_bytes())?;
    let frame =
        Trace::open(file.path())?.frames("1")?.replay(chip)?.next().ok_or("the trace has no second frame")??;
    let megahertz: f64 = chip.get("clock.mhz").ok_or("the chip has no clock")?.parse()?;
    Ok(frame.stats.cycles() as f64 / megahertz / 1e6)
}

/// The milliseconds of one 320×240 rectangle.
fn n64(mut chip: Chip, row: &Row) -> Result<String> {
    const BUFFER_BYTES: u32 = 320 * 240 * 2;
    let (z_bank, scanout_bank) = (row.number("z_bank", 0..=7)?, row.optional("scanout_bank", 0..=7)?);
    if scanout_bank.is_none() {
        chip.set("scanout.hz", "0")?;
    }
    // A quad is four pixels.
    chip.set("pixel.rate", &(0.25 / f64::from(row.number("cycles_per_pixel", 1..=2)?)).to_string())?;
    let mut trace = String::from("fillrate 1\n");
    let mut buffers_in_bank = [0; 8];
    for (name, format, bank) in
        [("back", "rgba5551", 0), ("depth", "depth16", z_bank), ("front", "rgba5551", scanout_bank.unwrap_or(7))]
    {
        let address = (bank << 20) + buffers_in_bank[bank as usize] * BUFFER_BYTES;
        buffers_in_bank[bank as usize] += 1;
        writeln!(trace, "image {name} surface {format} 320x240 at {address}")?;
    }
    trace += "set target.color back\nset target.depth depth\nset display.front front\n";
    let z_fails = row.optional("z_passes", 0..=1)? == Some(0);
    for (is_wanted, statement) in [
        (row.is_on("color_read")?, "enable blend\nset blend.color add src_alpha one_minus_src_alpha"),
        (
            row.is_on("z_read")?,
            if z_fails {
                "enable depth_test\nset depth.func never"
            } else {
                "enable depth_test\nset depth.func always"
            },
        ),
        (row.is_on("z_write")?, "enable depth_write"),
        (row.is_on("alpha_fails")?, "set alpha.func never"),
    ] {
        if is_wanted {
            writeln!(trace, "{statement}")?;
        }
    }
    // One triangle over the whole window has the rectangle's spans.
    trace += "mesh rectangle triangles position:2\n-1 -1\n3 -1\n-1 3\nend\nswap\ndraw rectangle\nswap\n";
    Ok(format!("{:.3}", 1e3 * seconds(&chip, &trace)?))
}

/// Thousands of right-angled triangles a second.
fn voodoo1(chip: Chip, row: &Row) -> Result<String> {
    let (is_shaded, is_textured, area) =
        (row.is_on("gouraud_fog")?, row.is_on("textured")?, row.number("triangle_pixels", 1..=20_000)?);
    let is_turned = match row.text("orientation")? {
        "horizontal" => false,
        "random" => true,
        other => return Err(format!("`orientation` must be horizontal or random, not `{other}`").into()),
    };
    let blends = row.is_on("blend_z")?;
    // The host sends every parameter as a 32-bit word. The texture chip gets a w of its own.
    let position_size = if is_textured { 4 } else { 2 + usize::from(is_shaded || blends) };
    let attributes = [
        ("position", position_size),
        ("color", if is_shaded { 4 } else { 0 }),
        ("texcoord0", if is_textured { 3 } else { 0 }),
    ];
    let stride = 4 * attributes.iter().map(|(_, size)| size).sum::<usize>();
    let count = (200_000 / area as usize).clamp(100, 2000);

    let mut trace =
        String::from("fillrate 1\nwindow 640x480 color rgb565 depth depth16\nimage front surface rgb565 640x480\n");
    writeln!(trace, "set display.front front\northo 0 640 0 480\nbuffer triangles {}", 3 * stride * count)?;
    let mut offset = 0;
    for (name, size) in attributes.into_iter().filter(|&(_, size)| size > 0) {
        writeln!(trace, "set {name}.stream triangles {offset} {stride} f32 {size}")?;
        offset += 4 * size;
    }
    if is_shaded {
        trace += "set fog.mode linear\n";
    }
    if is_textured {
        trace += "image picture 2d rgb565 256x256 levels all\nset texture0.image picture\nset texture0.filter linear linear nearest\n";
    }
    if blends {
        trace += "enable blend depth_test depth_write\nset depth.func always\nset blend.color add src_alpha one_minus_src_alpha\n";
    }
    trace += "swap\n";

    let leg = f64::sqrt(2.0 * f64::from(area));
    for index in 0..count {
        // Multiples of irrational numbers spread evenly, with no generator to seed.
        let [across, up, turn] = [2.0, 3.0, 5.0].map(|prime: f64| (prime.sqrt() * index as f64).fract());
        let (sine, cosine) = libm::sincos(if is_turned { TAU * turn } else { 0.0 });
        let [x, y] = [leg + across * (640.0 - 2.0 * leg), leg + up * (480.0 - 2.0 * leg)];
        if !is_shaded {
            writeln!(trace, "set color.value {across:.4} {up:.4} {turn:.4}")?;
        }
        writeln!(trace, "write_buffer triangles {} f32", 3 * stride * index)?;
        for [along, aside] in [[0.0, 0.0], [leg, 0.0], [0.0, leg]] {
            let (x, y) = (x + along * cosine - aside * sine, y + along * sine + aside * cosine);
            let values = [
                [x, y, 0.5, 1.0],
                [along / leg, aside / leg, turn, 0.5],
                [across + along / 256.0, up + aside / 256.0, 0.0, 1.0],
            ];
            for ((_, size), values) in attributes.iter().zip(values) {
                values[..*size].iter().try_for_each(|value| write!(trace, "{value:.4} "))?;
            }
            trace += "\n";
        }
        writeln!(trace, "end\ndraw triangles {} 3", 3 * index)?;
    }
    trace += "swap\n";
    Ok(format!("{:.1}", count as f64 / seconds(&chip, &trace)? / 1e3))
}

fn predict_table(preset: &str, predict: fn(Chip, &Row) -> Result<String>, path: &str) -> Result<()> {
    let chip = Chip::load(preset)?;
    let mut table = csv::ReaderBuilder::new().trim(csv::Trim::All).from_path(path)?;
    let mut output = csv::Writer::from_writer(std::io::stdout());
    let header = table.headers()?.clone();
    output.write_record(header.iter().chain(["predicted"]))?;
    for record in table.records() {
        let record = record?;
        let line = record.position().map_or(0, csv::Position::line);
        let predicted = predict(chip.clone(), &Row(header.iter().zip(&record).collect()))
            .map_err(|cause| format!("line {line}: {cause}"))?;
        output.write_record(record.iter().chain([predicted.as_str()]))?;
    }
    Ok(output.flush()?)
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (outcome, path) = match &arguments[..] {
        [preset, path] if preset == "n64" => (predict_table(preset, n64, path), path),
        [preset, path] if preset == "voodoo1" => (predict_table(preset, voodoo1, path), path),
        _ => {
            eprintln!("usage: silicon n64|voodoo1 FILE.csv");
            return ExitCode::from(2);
        }
    };
    outcome.inspect_err(|cause| eprintln!("error: {path}: {cause}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
