//! What the readers of all text formats share.

mod decode;
mod line;
mod spelling;

pub use decode::{Lines, MAX_LINE_BYTES, decode, read_at_most};
pub use line::{Line, error_at, shorten};

/// Decimal, or hexadecimal after `0x`.
pub fn parse_integer(word: &str) -> Option<i64> {
    match word.as_bytes() {
        [b'0', b'x' | b'X', ..] => i64::from_str_radix(&word[2..], 16).ok(),
        _ => word.parse().ok(),
    }
}
