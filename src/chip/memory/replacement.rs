//! The policies that choose a victim with no stamp on each line.

/// A linear-feedback shift register, which moves on with each replacement.
pub struct Random(u16);

impl Random {
    /// Any but 0 would do.
    const SEED: u16 = 0xace1;
    /// x¹⁶ + x¹⁴ + x¹³ + x¹¹ + 1, which has the longest period.
    const TAPS: u16 = 0xb400;

    pub fn new() -> Self {
        Self(Self::SEED)
    }

    pub fn way(&self, ways: usize) -> usize {
        usize::from(self.0) % ways
    }

    pub fn advance(&mut self, ways: usize) {
        for _ in 0..ways.ilog2() {
            self.0 = (self.0 >> 1) ^ ((self.0 & 1) * Self::TAPS);
        }
    }
}

/// Pseudo-LRU for one set: a binary tree, with node 1 as its root, whose bits point away from the last use.
#[derive(Clone, Copy, Default)]
pub struct Tree(u64);

impl Tree {
    pub fn way(self, ways: usize) -> usize {
        let mut node = 1;
        while node < ways {
            node = 2 * node + (self.0 >> node & 1) as usize;
        }
        node - ways
    }

    pub fn note_use(&mut self, way: usize, ways: usize) {
        let mut node = ways + way;
        while node > 1 {
            let other_side = (node as u64 & 1) ^ 1;
            node /= 2;
            self.0 = self.0 & !(1 << node) | other_side << node;
        }
    }
}
