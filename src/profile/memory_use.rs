//! What memory did in the cycles of one sample: the source of every view of memory over time.

use std::collections::VecDeque;

use crate::chip::clock::Time;
use crate::chip::config::Chip;
use crate::chip::memory::{CACHES, Served, TRAFFIC};
use crate::replay::{Events, Sample};

/// Times are in 256ths of a cycle.
#[derive(Clone)]
pub struct ChannelUse {
    /// As [`Served::PARTS`] lists them, and then idle.
    pub parts: [u64; 5],
    /// The time in which the channel changed a bank's row or moved its data.
    pub banks: Vec<u64>,
    /// The requests that are not wholly past.
    served: VecDeque<Served>,
}

pub struct MemoryUse {
    /// Those that each client asked for.
    pub bytes: [u64; TRAFFIC.len()],
    pub misses: [u64; CACHES.len()],
    pub channels: Vec<ChannelUse>,
    /// The places among a sample's counters of those that add to `bytes`, and to `misses`.
    sources: Option<[Vec<(usize, usize)>; 2]>,
}

pub fn part_names() -> impl Iterator<Item = &'static str> {
    Served::PARTS.into_iter().chain(["idle"])
}

impl MemoryUse {
    pub fn new(chip: &Chip) -> Self {
        let keys = &chip.memory;
        let channel = ChannelUse { parts: [0; 5], banks: vec![0; keys.banks.0 as usize], served: VecDeque::new() };
        let channels = vec![channel; (keys.channels.0 << u32::from(keys.separate_textures)) as usize];
        Self { bytes: Default::default(), misses: Default::default(), channels, sources: None }
    }

    pub fn notice(&mut self, events: &Events) {
        events.memory.served.iter().for_each(|served| self.channels[served.channel].served.push_back(*served));
    }

    /// Each frame counts its cycles from 0.
    pub fn end_frame(&mut self) {
        self.channels.iter_mut().for_each(|channel| channel.served.clear());
    }

    pub fn read(&mut self, sample: &Sample) {
        let counters = &sample.change.counters;
        let [bytes, misses] = self.sources.get_or_insert_with(|| {
            let places = |find: &dyn Fn(&str, &str) -> Option<usize>| {
                counters.iter().enumerate().filter_map(|(at, it)| Some((at, find(it.unit, it.name)?))).collect()
            };
            [
                places(&|unit, _| TRAFFIC.iter().position(|(_, known)| *known == unit)),
                places(&|unit, name| CACHES.iter().position(|known| *known == unit && name == "misses")),
            ]
        });
        for (sums, sources) in [(&mut self.bytes[..], bytes), (&mut self.misses[..], misses)] {
            sums.fill(0);
            sources.iter().for_each(|&(from, to)| sums[to] += counters[from].value);
        }
        let (start, end) = (sample.cycles.start * Time::FINE, sample.cycles.end * Time::FINE);
        self.channels.iter_mut().for_each(|channel| channel.read(start, end));
    }

    /// Those of [`Self::values`].
    pub fn names(&self) -> Vec<String> {
        let bytes = TRAFFIC.iter().map(|(client, _)| format!("bytes.{client}"));
        let misses = CACHES.iter().map(|cache| format!("misses.{cache}"));
        let channels = self.channels.iter().enumerate().flat_map(|(index, channel)| {
            let banks = (0..channel.banks.len()).map(|bank| format!("bank{bank}"));
            part_names().map(String::from).chain(banks).map(move |name| format!("channel{index}.{name}"))
        });
        bytes.chain(misses).chain(channels).collect()
    }

    /// Adds every figure, in 256ths.
    pub fn values(&self, into: &mut Vec<u64>) {
        into.extend(self.bytes.iter().chain(&self.misses).map(|count| count * Time::FINE));
        self.channels.iter().for_each(|channel| into.extend(channel.parts.iter().chain(&channel.banks)));
    }
}

impl ChannelUse {
    fn read(&mut self, start: u64, end: u64) {
        self.parts.fill(0);
        self.banks.fill(0);
        while let Some(served) = self.served.front() {
            let bounds = served.bounds.map(|time| time.fine().clamp(start, end));
            (0..Served::PARTS.len()).for_each(|part| self.parts[part] += bounds[part + 1] - bounds[part]);
            self.banks[served.bank] += bounds[4] - bounds[2];
            if served.bounds[4].fine() > end {
                break;
            }
            self.served.pop_front();
        }
        self.parts[4] = (end - start).saturating_sub(self.parts.iter().sum());
    }
}
