//! Numbered thumbnails of frames, in one picture.

use image::{ImageBuffer, Rgb, RgbImage, imageops};

use crate::error::Result;
use crate::replay::Frame;
use crate::source::picture::encode_png;

const COLUMNS: u32 = 8;
/// The room of a thumbnail.
const WIDTH: u32 = 192;
const HEIGHT: u32 = 144;
const GAP: u32 = 6;
const PAPER: Rgb<u8> = Rgb([40, 44, 52]);
const INK: Rgb<u8> = Rgb([235, 238, 242]);
/// Five rows of three dots, an octal digit a row, from the top.
const DIGITS: [u16; 10] = [0o75557, 0o26227, 0o71747, 0o71717, 0o55711, 0o74717, 0o74757, 0o71111, 0o75757, 0o75717];
/// The side of a dot.
const DOT: u32 = 2;
const LABEL_HEIGHT: u32 = 7 * DOT;

#[derive(Default)]
pub struct ContactSheet {
    thumbnails: Vec<(u64, RgbImage)>,
}

impl ContactSheet {
    pub fn add(&mut self, frame: &Frame) {
        let (width, height) = (frame.picture.width, frame.picture.height);
        let Some(whole) = ImageBuffer::<Rgb<u8>, _>::from_raw(width, height, frame.picture.rgb.as_slice()) else {
            return;
        };
        let small_width = (width * HEIGHT / height).clamp(1, WIDTH.min(width));
        let small_height = (height * small_width / width).clamp(1, HEIGHT);
        self.thumbnails.push((frame.index, imageops::thumbnail(&whole, small_width, small_height)));
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        let count = self.thumbnails.len() as u32;
        let (pitch_x, pitch_y) = (WIDTH + GAP, LABEL_HEIGHT + HEIGHT + GAP);
        let (columns, rows) = (count.min(COLUMNS), count.div_ceil(COLUMNS));
        let mut sheet = RgbImage::from_pixel(GAP + columns * pitch_x, GAP + rows * pitch_y, PAPER);
        for (place, (index, thumbnail)) in (0..).zip(&self.thumbnails) {
            let (left, top) = (GAP + place % COLUMNS * pitch_x, GAP + place / COLUMNS * pitch_y);
            write_number(&mut sheet, *index, left, top);
            imageops::replace(&mut sheet, thumbnail, left.into(), (top + LABEL_HEIGHT).into());
        }
        encode_png(sheet.width(), sheet.height(), &sheet)
    }
}

fn write_number(sheet: &mut RgbImage, number: u64, left: u32, top: u32) {
    for (place, digit) in (0..).zip(number.to_string().bytes()) {
        let dots = DIGITS[usize::from(digit - b'0')];
        for y in 0..5 * DOT {
            for x in (0..3 * DOT).filter(|x| dots >> (14 - 3 * (y / DOT) - x / DOT) & 1 == 1) {
                sheet.put_pixel(left + 4 * DOT * place + x, top + y, INK);
            }
        }
    }
}
