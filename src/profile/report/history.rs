//! A frame's cycles in a few hundred bins, which widen as the frame goes on.

use serde_json::{Value, json};

use crate::replay::{Sample, share};

const MOST_BINS: usize = 512;
const ACTIVITIES: usize = 5;

#[derive(Default)]
pub struct History {
    /// A bin is 2 to this power cycles wide.
    shift: u32,
    /// Each has the cycles of every stage in every activity, then the sum of every FIFO's level.
    bins: Vec<Vec<u64>>,
    stage_count: usize,
}

impl History {
    pub fn observe(&mut self, sample: &Sample) {
        self.stage_count = sample.stages.len();
        let fifos_start = self.stage_count * ACTIVITIES;
        let (mut cycle, end) = (sample.cycle, sample.cycle + sample.length);
        while (end - 1) >> self.shift >= MOST_BINS as u64 {
            self.widen();
        }
        while cycle < end {
            let place = cycle >> self.shift;
            let length = ((place + 1) << self.shift).min(end) - cycle;
            if self.bins.len() <= place as usize {
                self.bins.resize(place as usize + 1, vec![0; fifos_start + sample.fifos.len()]);
            }
            let (stages, fifos) = self.bins[place as usize].split_at_mut(fifos_start);
            for (sums, stage) in stages.chunks_mut(ACTIVITIES).zip(&sample.stages) {
                sums[stage.activity as usize] += length;
            }
            fifos.iter_mut().zip(&sample.fifos).for_each(|(sum, fifo)| *sum += u64::from(fifo.level) * length);
            cycle += length;
        }
    }

    fn widen(&mut self) {
        let merged = |pair: &[Vec<u64>]| (0..pair[0].len()).map(|at| pair.iter().map(|bin| bin[at]).sum()).collect();
        self.bins = self.bins.chunks(2).map(merged).collect();
        self.shift += 1;
    }

    /// For each bin, the means times 100.
    pub fn finish(self) -> Value {
        let bins = self.bins.iter().map(|bin| {
            let cycles = bin[..ACTIVITIES].iter().sum();
            bin.iter().map(|&sum| (share(sum, cycles) * 100.0).round() as u64).collect::<Value>()
        });
        json!({"width": 1u64 << self.shift, "bins": bins.collect::<Value>()})
    }
}
