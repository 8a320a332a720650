//! The counts of occlusion queries.

use std::collections::BTreeMap;

/// The samples that passed, by query.
#[derive(Default)]
pub struct Queries(pub BTreeMap<u32, u64>);

impl Queries {
    /// `mask` has a bit for each sample that passed. Query 0 is none.
    #[inline(always)]
    pub fn count(&mut self, query: u32, mask: u32) {
        if query != 0 {
            self.add(query, mask);
        }
    }

    #[cold]
    fn add(&mut self, query: u32, mask: u32) {
        *self.0.entry(query).or_default() += u64::from(mask.count_ones());
    }
}
