//! Decodes one texel of an S3TC block.

use super::texel::{OPAQUE, decode};
use crate::chip::command::Format;

/// The rgba8 word of texel `index` (4 × row + column) of `block`.
pub fn texel(format: Format, block: &[u8], index: u32) -> i32 {
    let word = |at: usize| block[at..].first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes));
    let alpha = match format {
        Format::Dxt3 => (word(0) >> (4 * index) & 0xf) as i32 * 17,
        Format::Dxt5 => interpolated_alpha(word(0), index),
        _ => return color(format, word(0), index),
    };
    color(format, word(8), index) & !OPAQUE | alpha << 24
}

fn color(format: Format, block: u64, index: u32) -> i32 {
    let (first, second) = (block as i32 & 0xffff, (block >> 16) as i32 & 0xffff);
    let has_four_colors = first > second || matches!(format, Format::Dxt3 | Format::Dxt5);
    // In sixths.
    let (first_share, second_share) = match (block >> (32 + 2 * index) & 3, has_four_colors) {
        (0, _) => (6, 0),
        (1, _) => (0, 6),
        (2, true) => (4, 2),
        (_, true) => (2, 4),
        (2, false) => (3, 3),
        (_, false) => return if format == Format::Dxt1Alpha { 0 } else { OPAQUE },
    };
    let [first, second] = [first, second].map(|raw| decode(Format::Rgb565, raw));
    let channel =
        |shift: i32| (((first >> shift & 0xff) * first_share + (second >> shift & 0xff) * second_share) / 6) << shift;
    channel(0) | channel(8) | channel(16) | OPAQUE
}

fn interpolated_alpha(block: u64, index: u32) -> i32 {
    let (first, second) = (block as i32 & 0xff, (block >> 8) as i32 & 0xff);
    match (block >> (16 + 3 * index)) as i32 & 7 {
        0 => first,
        1 => second,
        code if first > second => (first * (8 - code) + second * (code - 1)) / 7,
        6 => 0,
        7 => 255,
        code => (first * (6 - code) + second * (code - 1)) / 5,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_of_the_end_colors_picks_the_palette() {
        let palette = |format, block: &[u8]| [0, 1, 2, 3].map(|index| texel(format, block, index) as u32);
        let (red_to_blue, blue_to_red) = ([0, 0xf8, 0x1f, 0, 0xe4, 0, 0, 0], [0x1f, 0, 0, 0xf8, 0xe4, 0, 0, 0]);
        assert_eq!(palette(Format::Dxt1, &red_to_blue), [0xff00_00ff, 0xffff_0000, 0xff55_00aa, 0xffaa_0055]);
        assert_eq!(palette(Format::Dxt1Alpha, &blue_to_red), [0xffff_0000, 0xff00_00ff, 0xff7f_007f, 0]);
    }

    #[test]
    fn alpha_has_eight_steps_or_six_and_both_extremes() {
        let alpha = |first: u64, second: u64, code: u64| interpolated_alpha(first | second << 8 | code << 16, 0);
        assert_eq!([alpha(140, 0, 2), alpha(140, 0, 7), alpha(0, 100, 2), alpha(0, 100, 7)], [120, 20, 20, 255]);
    }
}
