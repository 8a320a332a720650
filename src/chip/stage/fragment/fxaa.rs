//! The display's edge filter, in the manner of FXAA.
//!
//! It follows a sharp step in brightness to both its ends, and blends across it by the coverage that a straight edge
//! with such a stair would have.

use super::blit::{Pixel, weighted_mean};

/// The pixels along a step that are searched each way.
const LONGEST_SEARCH: i32 = 8;
/// A step is an edge if it is an eighth of the pixel's brightness, and at least this much.
const LEAST_STEP: i32 = 12;

/// Brightness, by the weights of BT.601 in 256ths.
fn luma([red, green, blue, _]: Pixel) -> i32 {
    (77 * red + 150 * green + 29 * blue) >> 8
}

/// How far three values in a row are from a straight ramp.
fn bend(before: i32, middle: i32, after: i32) -> i32 {
    (before + after - 2 * middle).abs()
}

/// The filtered pixel at (x, y) of the picture that `pixel` reads.
pub fn smooth_edge(x: i32, y: i32, mut pixel: impl FnMut(i32, i32) -> Pixel) -> Pixel {
    let centre = pixel(x, y);
    let own = luma(centre);
    let sides = [(0, -1), (0, 1), (-1, 0), (1, 0)].map(|(right, up)| pixel(x + right, y + up));
    let steps = sides.map(|side| luma(side) - own);
    if steps.iter().all(|step| step.abs() < (own / 8).max(LEAST_STEP)) {
        return centre;
    }

    let [low, high, left, right] = steps;
    let [low_left, low_right, high_left, high_right] =
        [(-1, -1), (1, -1), (-1, 1), (1, 1)].map(|(right, up)| luma(pixel(x + right, y + up)) - own);
    let in_columns = bend(low_left, left, high_left) + 2 * bend(low, 0, high) + bend(low_right, right, high_right);
    let in_rows = bend(low_left, low, low_right) + 2 * bend(left, 0, right) + bend(high_left, high, high_right);
    let is_level = in_columns >= in_rows;
    let first = if is_level { 0 } else { 2 };
    let (side, across) = if steps[first].abs() > steps[first + 1].abs() { (first, -1) } else { (first + 1, 1) };
    let step = steps[side];

    let mut read =
        |along, across| luma(if is_level { pixel(x + along, y + across) } else { pixel(x + across, y + along) });
    // For each end: its distance in half pixels, and whether the other side's colour takes over there.
    let ends = [-1, 1].map(|way| {
        let end = (1..=LONGEST_SEARCH).find_map(|distance| {
            let change = read(way * distance, 0) + read(way * distance, across) - 2 * own - step;
            (2 * change.abs() >= step.abs()).then_some((2 * distance - 1, change * step > 0))
        });
        end.unwrap_or((2 * LONGEST_SEARCH + 1, false))
    });
    let length = ends[0].0 + ends[1].0;
    let (nearest, is_covered) = ends[0].min(ends[1]);
    let share = if is_covered { length - 2 * nearest } else { 0 };
    weighted_mean([(centre, 2 * length - share), (sides[side], share)].into_iter())
}
