//! The walker that small chips for FPGAs have: one position a cycle, with no saved contexts and no test of whole rows.
//!
//! It goes along a row until it leaves the primitive, steps up, turns, and seeks the primitive's edge again. It finds that
//! a row is empty only by running to both sides of the box. It steers by the pixels' corners.

use crate::chip::command::Rect;
use crate::chip::packet::Primitive;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Searches for the first position inside.
    Seek,
    Draw,
    /// Has just stepped up, and does not move.
    Look,
    /// Came up inside, and runs on until it is outside.
    Leave,
}

/// Sets `steps` to the cycles spent in each row of `area`.
pub fn count_steps(primitive: &Primitive, area: Rect, steps: &mut Vec<u32>) {
    let (start, end) = (area.x, area.right());
    let mut x = start;
    let mut heading = 1;
    let mut state = None;
    let mut has_turned = false;
    steps.clear();
    for y in area.y..area.top() {
        // At x = 0, with a tie counted as inside.
        let edges = primitive.edges.map(|edge| {
            let [dx, dy, _] = edge.to_bits();
            (edge.at(0, y) - (dx + dy) / 2 + 1, dx)
        });
        let mut count = 0;
        loop {
            count += 1;
            let is_inside = edges.iter().all(|(value, dx)| value + dx * i64::from(x) >= 0);
            let draws = is_inside && (start..end).contains(&x);
            let is_at_side = x <= start || x >= end;
            let inward = if x >= end { -1 } else { 1 };
            // A turn takes effect only from the step after this one.
            let next_x = x + heading;
            state = Some(match state {
                None | Some(State::Draw | State::Seek) if draws => {
                    has_turned = false;
                    State::Draw
                }
                Some(State::Draw) => break,
                Some(State::Look) => {
                    heading = if is_inside { heading } else { -heading };
                    state = Some(if is_inside { State::Leave } else { State::Seek });
                    continue;
                }
                Some(State::Leave) if is_inside && !is_at_side => State::Leave,
                Some(State::Leave) => {
                    heading = -heading;
                    State::Seek
                }
                Some(State::Seek) if is_at_side && has_turned && heading != inward => {
                    has_turned = false;
                    State::Draw
                }
                Some(State::Seek) if is_at_side => {
                    has_turned = true;
                    heading = inward;
                    State::Seek
                }
                None | Some(State::Seek) => State::Seek,
            });
            x = next_x;
        }
        state = Some(State::Look);
        steps.push(count);
    }
}
