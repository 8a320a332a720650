//! The count of all that the picture may lack.

use std::collections::BTreeMap;

use crate::source::Caveats;

/// Past this many kinds, further unknown enums are counted under their call alone.
const MAX_UNKNOWN_KINDS: usize = 256;

#[derive(Default)]
pub struct Omissions {
    /// By what was left out, and the enum in it that the driver does not know.
    counts: BTreeMap<(String, Option<u32>), u64>,
    /// What may well be drawn right: the first warning on each subject.
    doubts: BTreeMap<&'static str, String>,
}

impl Omissions {
    pub fn count(&mut self, what: &str, detail: &str) {
        let what = if detail.is_empty() { what.to_owned() } else { format!("{what} ({detail})") };
        *self.counts.entry((what, None)).or_default() += 1;
    }

    pub fn count_unknown(&mut self, call: &str, value: u32) {
        let mut key = (call.to_owned(), Some(value));
        if self.counts.len() >= MAX_UNKNOWN_KINDS && !self.counts.contains_key(&key) {
            key.1 = None;
        }
        *self.counts.entry(key).or_default() += 1;
    }

    pub fn doubt(&mut self, subject: &'static str, warning: impl FnOnce() -> String) {
        self.doubts.entry(subject).or_insert_with(warning);
    }

    pub fn caveats<'a>(&self, enum_name: impl Fn(u32) -> Option<&'a str>) -> Caveats {
        let describe = |(what, value): &(String, Option<u32>)| match value.map(|value| (value, enum_name(value))) {
            None => what.clone(),
            Some((_, Some(name))) => format!("{what} ({name})"),
            Some((value, None)) => format!("{what} ({value:#06x})"),
        };
        let unsupported = self.counts.iter().map(|(key, &count)| (describe(key), count)).collect();
        Caveats { unsupported, doubts: self.doubts.values().cloned().collect(), ..Caveats::default() }
    }
}
