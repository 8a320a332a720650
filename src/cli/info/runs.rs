//! Groups consecutive frames that do about the same work.

use super::survey::Frame;

/// About a screen.
const MOST_ROWS: usize = 30;
/// How many quarters the largest count of a run may be of its smallest. The least that gives few enough rows is taken.
const QUARTERS: [u64; 8] = [4, 5, 6, 8, 12, 20, 64, 4096];
/// Added to each of [`Frame::counts`] before they are compared, since 1 triangle is like 3.
const CUSHIONS: [u64; 5] = [8, 200, 200, 200, 64 << 10];

#[derive(Clone)]
pub struct Run {
    frames: [u64; 2],
    size: [u32; 2],
    numbers: [u64; 2],
    /// The least and the most of each count.
    counts: [[u64; 2]; 5],
}

fn range([least, most]: [u64; 2]) -> String {
    if least == most { least.to_string() } else { format!("{least}-{most}") }
}

impl Run {
    pub fn each(frames: &[Frame]) -> Vec<Self> {
        let alone = |(index, frame): (u64, &Frame)| Self {
            frames: [index; 2],
            size: frame.size,
            numbers: frame.numbers.unwrap_or_default(),
            counts: frame.counts().map(|count| [count; 2]),
        };
        (0..).zip(frames).map(alone).collect()
    }

    pub fn like(frames: &[Frame]) -> Vec<Self> {
        let mut runs = Vec::new();
        for quarters in QUARTERS {
            runs = Self::each(frames);
            runs.dedup_by(|next, run| run.joined(next, quarters).map(|longer| *run = longer).is_some());
            if runs.len() <= MOST_ROWS {
                break;
            }
        }
        runs
    }

    fn joined(&self, next: &Self, quarters: u64) -> Option<Self> {
        let mut longer = self.clone();
        longer.frames[1] = next.frames[1];
        longer.numbers[1] = next.numbers[1];
        for (count, [least, most]) in longer.counts.iter_mut().zip(next.counts) {
            *count = [count[0].min(least), count[1].max(most)];
        }
        let is_near = |([least, most], cushion): (&[u64; 2], u64)| 4 * (most + cushion) <= quarters * (least + cushion);
        (self.size == next.size && longer.counts.iter().zip(CUSHIONS).all(is_near)).then_some(longer)
    }

    pub fn cells(&self) -> Vec<String> {
        let [width, height] = self.size;
        let [first, last] = self.numbers;
        let start = [range(self.frames), format!("{width}x{height}"), format!("{first}-{last}")];
        start.into_iter().chain(self.counts.map(range)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::info::survey::Survey;
    use crate::source::trace::text::Reader;

    fn rows(statements: &str) -> Vec<String> {
        let mut survey = Survey::default();
        survey.read(&mut Reader::from_text(&format!("fillrate 1\nwindow 8x8\n{statements}")).unwrap()).unwrap();
        let row = |run: &Run| [0, 1, 4].map(|column| run.cells()[column].clone()).join(" ");
        Run::like(&survey.frames).iter().map(row).collect()
    }

    #[test]
    fn a_short_list_joins_only_equal_frames() {
        let rows = rows(
            "repeat 3\ndraw triangles 0 30\nswap\nend\ndraw triangles 0 33\nswap\nwindow 4x4\ndraw triangles 0 33",
        );
        assert_eq!(rows, ["0-2 8x8 10", "3 8x8 11", "4 4x4 11"]);
    }

    #[test]
    fn a_long_list_joins_like_frames_and_keeps_a_change_of_scene() {
        let scene =
            |size| format!("repeat 50\ndraw triangles 0 {size}\nswap\ndraw triangles 0 {}\nswap\nend\n", size + 30);
        assert_eq!(rows(&(scene(300) + &scene(9000))), ["0-99 8x8 100-110", "100-199 8x8 3000-3010"]);
    }
}
