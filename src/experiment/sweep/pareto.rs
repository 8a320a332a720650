//! The points that no other beats in every chosen cost.

use super::folder::Measurement;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Cost {
    Cycles,
    Bits,
    Energy,
}

impl Cost {
    pub fn name(self) -> &'static str {
        ["cycles", "bits", "energy"][self as usize]
    }

    pub(super) fn of(self, measured: &Measurement) -> u64 {
        [measured.cycles, measured.storage_bits, measured.picojoules][self as usize]
    }
}

/// The front of `points`, sorted.
pub fn front(mut points: Vec<Vec<u64>>) -> Vec<Vec<u64>> {
    // Whatever beats a point sorts before it.
    points.sort_unstable();
    let mut front: Vec<Vec<u64>> = Vec::new();
    for point in points {
        if !front.iter().any(|earlier| earlier.iter().zip(&point).all(|(earlier, cost)| earlier <= cost)) {
            front.push(point);
        }
    }
    front
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_third_cost_keeps_a_point_that_two_would_drop() {
        let points = [[1, 9, 5], [2, 2, 5], [3, 3, 1], [3, 3, 2], [2, 2, 5]];
        assert_eq!(front(points.map(|point| point[..2].to_vec()).into()), [[1, 9], [2, 2]]);
        assert_eq!(front(points.map(Vec::from).into()), [[1, 9, 5], [2, 2, 5], [3, 3, 1]]);
    }
}
