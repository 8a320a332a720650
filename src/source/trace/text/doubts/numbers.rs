//! Numbers in another order or another unit than their statement takes.

use super::super::objects::Layout;
use super::super::transforms::PERSPECTIVE_ORDER;
use super::super::words::Words;
use super::{Doubts, Mistake};
use crate::chip::command::{Attribute, RegisterId, registers as reg};
use crate::chip::number::Real;

/// A colour may pass 1 to make a material brighter, but hardly reaches this.
const BYTE_LIKE: f32 = 16.0;
/// Nor is a window this many times as wide as it is high.
const FAR_LIKE: f64 = 10.0;

const COLOR_RANGE: &str = "colours run from 0 to 1, not to 255";

impl Doubts {
    /// `words` are those after a matrix helper's keyword.
    pub fn note_matrix(&mut self, keyword: &str, mut words: Words) {
        self.note_helper();
        self.line = words.line.number;
        let numbers: Vec<f64> = std::iter::from_fn(|| words.float().ok()).take(4).collect();
        match (keyword, &numbers[..]) {
            ("perspective", &[_, near, far, ..]) if near > far => {
                let sentence = format_args!("near ({near}) lies beyond far ({far}); {PERSPECTIVE_ORDER}");
                self.add(Mistake::PerspectiveOrder, sentence);
            }
            ("perspective", &[_, _, _, aspect]) if aspect >= FAR_LIKE => {
                self.add(Mistake::PerspectiveOrder, format_args!("the aspect is {aspect}; {PERSPECTIVE_ORDER}"));
            }
            ("rotate", &[degrees, x, y, z])
                if [degrees, x, y].iter().all(|it| [0.0, 1.0].contains(it)) && z.abs() > 1.0 =>
            {
                self.add(Mistake::RotateOrder, "`rotate` takes the degrees first, and then the axis");
            }
            _ => {}
        }
    }

    /// `vertices` are the bytes of a block that starts at `line`.
    pub fn note_vertices(&mut self, line: u32, layout: &Layout, vertices: &[u8]) {
        self.note_helper();
        self.line = line;
        let of_vertex = layout.iter().flat_map(|&(attribute, size)| std::iter::repeat_n(attribute, size as usize));
        let numbers = vertices.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes));
        if of_vertex
            .cycle()
            .zip(numbers)
            .any(|(attribute, number)| attribute == Attribute::Color && number >= BYTE_LIKE)
        {
            self.add(Mistake::ColorOutOfRange, COLOR_RANGE);
        }
    }

    pub(super) fn note_numbers(&mut self, register: RegisterId, cells: &[i64]) {
        let number = |index: usize| Real::from_bits(cells[index]);
        let colors = [reg::CLEAR_COLOR.id, reg::FOG_COLOR.id, reg::VALUE.at(Attribute::Color as usize).id];
        if colors.contains(&register) && (0..cells.len()).any(|index| number(index) >= BYTE_LIKE) {
            self.add(Mistake::ColorOutOfRange, COLOR_RANGE);
        } else if register.number == reg::LIGHT_SPOT.id.number && number(0) > 1 {
            self.add(Mistake::SpotInDegrees, "a spot light takes the cosine of its angle, not degrees");
        } else if register == reg::VIEWPORT.id && number(2) < 0 && (number(0) != 0 || number(1) != 0) {
            self.add(Mistake::ViewportWithoutSize, "a viewport takes X Y WIDTH HEIGHT, and is ignored without a size");
        }
    }
}
