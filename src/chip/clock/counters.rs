//! Event counters, each declared once with what it counts.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Counter {
    /// The unit, such as `stencil` or `texture_cache`.
    pub unit: &'static str,
    pub name: &'static str,
    pub doc: &'static str,
    pub value: u64,
}

/// Adds up the counters of one name, and keeps those of a unit together.
pub fn merge(counters: Vec<Counter>) -> Vec<Counter> {
    let mut merged: Vec<Counter> = Vec::new();
    for counter in counters {
        match merged.iter_mut().find(|known| (known.name, known.unit) == (counter.name, counter.unit)) {
            Some(known) => known.value += counter.value,
            None => {
                let place = merged.iter().rposition(|known| known.unit == counter.unit);
                merged.insert(place.map_or(merged.len(), |last| last + 1), counter);
            }
        }
    }
    merged
}

/// Declares a struct of counters. Reports and `docs/counters.md` take the names and the doc comments from here.
macro_rules! counters {
    ($name:ident { $($(#[doc = $doc:literal])+ $counter:ident,)* }) => {
        #[derive(Debug, Clone, Copy, Default)]
        pub struct $name { $($(#[doc = $doc])+ pub $counter: u64,)* }

        impl $name {
            pub fn list(&self, unit: &'static str, into: &mut Vec<$crate::chip::clock::Counter>) {
                into.extend([$($crate::chip::clock::Counter {
                    unit,
                    name: stringify!($counter),
                    doc: concat!($($doc),+).trim_ascii(),
                    value: self.$counter,
                }),*]);
            }
        }
    };
}
pub(crate) use counters;
