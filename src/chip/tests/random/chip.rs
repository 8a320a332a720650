//! Random chips.

use super::Random;
use crate::chip::config::{Chip, KEYS};

impl Random {
    /// Every key that may not change pixels gets a value of its own. A new key is covered with no change here.
    pub fn chip(&mut self) -> Chip {
        const NUMBERS: &str = "0 0.3 1 1 2 2 3 4 7 8 16 32 64 256 1024 4096 4x4 6x10 32x8 256x256";
        let mut chip = Chip::default();
        let is_timing =
            |name: &str| !["precision.", "energy.", "memory.capacity"].iter().any(|it| name.starts_with(it));
        for key in KEYS.iter().filter(|key| is_timing(key.name)) {
            let expected = (key.expected)();
            let is_time = ["latency", "cycles", "passes"].iter().any(|word| key.name.ends_with(word))
                || key.doc.to_lowercase().contains("transfer times");
            let values = match expected.strip_prefix("one of ") {
                Some(names) => names,
                None if expected == "true or false" => "true false",
                None if key.name.ends_with("mhz") => "50 120 166.5",
                None if key.name == "pixel.pipes" => "1 1 1 2 3 4 16",
                None if key.name == "host.primitive_bytes" => "0 0 0 16 160",
                None if key.name == "memory.request_cycles" => "0 0 0 3",
                None if is_time => "0 0 1 2 5 19",
                None => NUMBERS,
            };
            let values: Vec<_> = values.split([' ', ',']).collect();
            // The keys so far may rule out every value but the default.
            let changed = std::iter::repeat_n(chip.clone(), 200).find_map(|mut tried| {
                (tried.set(key.name, self.pick(&values)).is_ok() && tried.check().is_ok()).then_some(tried)
            });
            chip = changed.unwrap_or(chip);
        }
        if self.one_in(3) {
            chip.set("fifo.depth", "1").unwrap();
        }
        chip
    }
}
