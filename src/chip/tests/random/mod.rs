//! Seeded random numbers, and the chips and scenes that are made from them.

mod chip;
mod draw;
mod scene;

use proptest::prelude::{ProptestConfig, prop::test_runner::RngSeed};

pub fn seeded(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(cases);
    // A seed has no simpler form to shrink to.
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(7),
        max_shrink_iters: 0,
        max_global_rejects: 10 * cases,
        failure_persistence: None,
        ..Default::default()
    }
}

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: u32) -> u32 {
        self.0 = xxhash_rust::xxh3::xxh3_64(&self.0.to_le_bytes());
        (self.0 % u64::from(bound)) as u32
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * f64::from(self.below(1 << 30)) / f64::from(1 << 30)
    }

    pub fn one_in(&mut self, count: u32) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).rev().for_each(|last| items.swap(last, self.below(last as u32 + 1) as usize));
    }

    fn bytes(&mut self, count: u64) -> Vec<u8> {
        (0..count).map(|_| self.below(256) as u8).collect()
    }

    fn vectors<const N: usize>(&mut self, count: usize, low: f64, high: f64) -> Vec<[f64; N]> {
        (0..count).map(|_| std::array::from_fn(|_| self.between(low, high))).collect()
    }

    /// Each bit is set one time in `count`.
    fn bits(&mut self, count: u32) -> u32 {
        (0..16).map(|bit| u32::from(self.one_in(count)) << bit).sum()
    }
}
