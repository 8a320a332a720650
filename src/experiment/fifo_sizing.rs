//! Searches for the least storage in FIFOs, queues and the table of primitives that keeps a chip's speed.
//!
//! Buffers in a row stand in for each other, so they cannot be sized one by one. The search starts deep, and keeps
//! making the cut that costs the fewest cycles for each bit that it saves. It ends at a local optimum.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::chip::config::{Chip, KEYS};
use crate::error::Result;
use crate::replay::{Stats, Workload};

/// The depth of every FIFO in the chip that sets the speed to keep.
pub const DEEP: u32 = 1024;

/// Sized along with the FIFOs, from what the chip has downward.
const QUEUES: [&str; 6] =
    ["vertex.queue", "setup.primitives", "binner.queue", "depth.queue", "texture.queue", "framebuffer.queue"];

/// A depth for each buffer.
type Depths = Vec<u32>;

pub struct Buffer {
    pub key: &'static str,
    /// The bits that an entry adds to the chip, in all its pipes.
    pub width: u32,
    /// The most entries of a queue; `None` for a FIFO.
    pub most: Option<u32>,
}

#[derive(Clone)]
pub struct Design {
    pub depths: Depths,
    pub bits: u64,
    pub cycles: u64,
}

pub struct Sizing {
    /// With the widths that they have in the sized chip.
    pub buffers: Vec<Buffer>,
    pub deep: Design,
    /// The chip as the user gave it.
    pub given: Design,
    /// The least single depth of the FIFOs that meets the bound, as far as bisection can tell.
    pub uniform: Design,
    pub sized: Design,
    pub chip: Chip,
    /// All of the sized chip's.
    pub storage_bits: u64,
}

/// `within` is the share of cycles that may be added.
pub fn size_fifos(workload: &Workload, chip: &Chip, within: f64, on_run: impl Fn() + Sync) -> Result<Sizing> {
    let deep_stats = workload.run(&with_depth(chip, "fifo.depth", DEEP)?)?;
    let fifos = KEYS.iter().map(|key| key.name).filter(|key| key.starts_with("fifo."));
    let mut buffers = Vec::new();
    let mut on_host = Vec::new();
    for key in fifos.chain(QUEUES).filter(|key| chip.uses(key)) {
        let width = entry_bits(&deep_stats, chip, key)?;
        let most = chip.get(key).and_then(|depth| depth.parse().ok()).filter(|_| QUEUES.contains(&key));
        if width > 0 {
            buffers.push(Buffer { key, width, most });
        } else if most.is_none() {
            on_host.push(key);
        }
    }
    let with_depths = |depths: &Depths| -> Result<Chip> {
        let mut chip = chip.clone();
        // A FIFO on the host costs the chip nothing.
        for key in &on_host {
            chip.set(key, &DEEP.to_string())?;
        }
        for (buffer, depth) in buffers.iter().zip(depths) {
            chip.set(buffer.key, &depth.to_string())?;
        }
        Ok(chip)
    };
    let measure = |depths: &Depths| Ok(workload.run(&with_depths(depths)?).inspect(|_| on_run())?.cycles());
    let mut search = Search::new(&measure, &buffers, deep_stats.cycles(), within);
    let (uniform, mut sized) = search.run()?;
    let deep = search.uniform(DEEP)?;
    let depths: Depths = buffers.iter().filter_map(|buffer| chip.get(buffer.key)?.parse().ok()).collect();
    let given = Design { bits: design_bits(&buffers, &depths), cycles: workload.run(chip)?.cycles(), depths };
    let sized_chip = with_depths(&sized.depths)?;

    // A quad names its primitive by a place in the table, so a smaller table makes every buffer of quads narrower.
    for buffer in &mut buffers {
        buffer.width = entry_bits(&deep_stats, &sized_chip, buffer.key)?;
    }
    sized.bits = design_bits(&buffers, &sized.depths);
    Ok(Sizing {
        buffers,
        deep,
        given,
        uniform,
        sized,
        storage_bits: deep_stats.total_bits(&sized_chip),
        chip: sized_chip,
    })
}

fn with_depth(chip: &Chip, key: &str, depth: u32) -> Result<Chip> {
    let mut chip = chip.clone();
    chip.set(key, &depth.to_string())?;
    Ok(chip)
}

/// The bits that one more entry of a buffer adds to `chip`, for the frames of `stats`.
fn entry_bits(stats: &Stats, chip: &Chip, key: &str) -> Result<u32> {
    // Tables of 3 and of 4 need numbers of the same length to name an entry.
    let bits_at = |depth| with_depth(chip, key, depth).map(|chip| stats.total_bits(&chip));
    Ok((bits_at(4)? - bits_at(3)?) as u32)
}

fn design_bits(buffers: &[Buffer], depths: &[u32]) -> u64 {
    buffers.iter().zip(depths).map(|(buffer, &depth)| u64::from(depth) * u64::from(buffer.width)).sum()
}

fn uniform_depths(buffers: &[Buffer], depth: u32) -> Depths {
    buffers.iter().map(|buffer| buffer.most.unwrap_or(depth)).collect()
}

struct Search<'a> {
    measure: &'a (dyn Fn(&Depths) -> Result<u64> + Sync),
    buffers: &'a [Buffer],
    widths: Vec<u32>,
    most_cycles: u64,
    known: BTreeMap<Depths, u64>,
}

impl<'a> Search<'a> {
    fn new(
        measure: &'a (dyn Fn(&Depths) -> Result<u64> + Sync),
        buffers: &'a [Buffer],
        deep: u64,
        within: f64,
    ) -> Self {
        let known = BTreeMap::from([(uniform_depths(buffers, DEEP), deep)]);
        let widths = buffers.iter().map(|buffer| buffer.width).collect();
        Self { measure, buffers, widths, most_cycles: deep + (deep as f64 * within) as u64, known }
    }

    /// The best uniform design, and the best of all.
    fn run(&mut self) -> Result<(Design, Design)> {
        let uniform = self.best_uniform()?;
        // From above the uniform depth, a narrow FIFO can stay deep to let the wide ones shrink.
        let roomy = self.uniform((uniform.depths[0] * 4).next_power_of_two().min(DEEP))?;
        let start = if roomy.cycles <= self.most_cycles { roomy } else { self.uniform(DEEP)? };
        let mut sized = self.descend(start)?;
        if sized.bits >= uniform.bits {
            sized = self.descend(uniform.clone())?;
        }
        Ok((uniform, sized))
    }

    fn measure_all(&mut self, mut trials: Vec<Depths>) -> Result<()> {
        trials.retain(|depths| !self.known.contains_key(depths));
        let cycles: Vec<_> = trials.par_iter().with_max_len(1).map(self.measure).collect::<Result<_>>()?;
        self.known.extend(trials.into_iter().zip(cycles));
        Ok(())
    }

    fn design(&mut self, depths: Depths) -> Result<Design> {
        self.measure_all(vec![depths.clone()])?;
        Ok(Design { cycles: self.known[&depths], bits: design_bits(self.buffers, &depths), depths })
    }

    fn uniform(&mut self, depth: u32) -> Result<Design> {
        self.design(uniform_depths(self.buffers, depth))
    }

    fn best_uniform(&mut self) -> Result<Design> {
        let mut enough = 1;
        while self.uniform(enough)?.cycles > self.most_cycles {
            enough *= 2;
        }
        let mut too_little = enough / 2;
        while enough - too_little > 1 {
            let middle = enough.midpoint(too_little);
            if self.uniform(middle)?.cycles <= self.most_cycles {
                enough = middle;
            } else {
                too_little = middle;
            }
        }
        self.uniform(enough)
    }

    fn descend(&mut self, start: Design) -> Result<Design> {
        let cuts = start.depths.iter().map(|depth| Cut { entries: depth / 2, price: 0.0 }).collect();
        let mut descent = Descent { depths: start.depths, cycles: start.cycles, cuts };
        while let Some((fifo, trial)) = descent.next_trial(&self.widths) {
            if !self.known.contains_key(&trial) {
                self.measure_all(self.likely_trials(descent.clone()))?;
            }
            descent.learn(fifo, self.known[&trial], &self.widths, self.most_cycles);
        }
        self.design(descent.depths)
    }

    /// The next trial and, to use every thread, those that follow if prices stay as they are. A wrong guess wastes a
    /// run but decides nothing, so the result does not depend on the number of threads.
    fn likely_trials(&self, mut descent: Descent) -> Vec<Depths> {
        let mut trials = Vec::new();
        while trials.len() < rayon::current_num_threads()
            && let Some((fifo, trial)) = descent.next_trial(&self.widths)
        {
            let guess = descent.cycles + (descent.cuts[fifo].price * descent.bits_saved(fifo, &self.widths)) as u64;
            descent.learn(fifo, self.known.get(&trial).copied().unwrap_or(guess), &self.widths, self.most_cycles);
            if !self.known.contains_key(&trial) && !trials.contains(&trial) {
                trials.push(trial);
            }
        }
        trials
    }
}

/// The next cut to try on one FIFO.
#[derive(Clone)]
struct Cut {
    /// 0 once the FIFO is final.
    entries: u32,
    /// Cycles lost for each bit saved, when last tried.
    price: f64,
}

#[derive(Clone)]
struct Descent {
    depths: Depths,
    cycles: u64,
    cuts: Vec<Cut>,
}

impl Descent {
    fn bits_saved(&self, fifo: usize, widths: &[u32]) -> f64 {
        f64::from(self.cuts[fifo].entries) * f64::from(widths[fifo].max(1))
    }

    fn open_fifos(&self) -> impl Iterator<Item = usize> {
        (0..self.cuts.len()).filter(|&fifo| self.cuts[fifo].entries > 0)
    }

    /// The cheapest cut, and of equals the largest.
    fn next_trial(&self, widths: &[u32]) -> Option<(usize, Depths)> {
        let fifo = self.open_fifos().min_by(|&a, &b| {
            let larger = self.bits_saved(b, widths).total_cmp(&self.bits_saved(a, widths));
            self.cuts[a].price.total_cmp(&self.cuts[b].price).then(larger)
        })?;
        let mut trial = self.depths.clone();
        trial[fifo] -= self.cuts[fifo].entries;
        Some((fifo, trial))
    }

    fn learn(&mut self, fifo: usize, cycles: u64, widths: &[u32], most_cycles: u64) {
        let price = cycles.saturating_sub(self.cycles) as f64 / self.bits_saved(fifo, widths);
        // Other prices are old, and have likely risen: a cut near the cheapest is taken rather than tried again.
        let is_cheap = self.open_fifos().all(|other| other == fifo || price <= 2.0 * self.cuts[other].price);
        let depth = &mut self.depths[fifo];
        let cut = &mut self.cuts[fifo];
        cut.price = price;
        if cycles > most_cycles {
            // Cuts below a sixteenth of the depth are not worth their runs.
            cut.entries = if cut.entries * 8 < *depth { 0 } else { cut.entries / 2 };
        } else if is_cheap {
            *depth -= cut.entries;
            cut.entries = cut.entries.min(*depth / 2);
            self.cycles = cycles;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::with_jobs;

    #[test]
    fn slack_goes_to_the_narrow_fifo_however_many_threads_search() {
        // The first two stand in for each other, and the third needs 3 entries.
        let measure = |depths: &Depths| {
            let missing = 40u32.saturating_sub(depths[0] + depths[1]) + 3u32.saturating_sub(depths[2]) * 100;
            Ok(10_000 + u64::from(missing) * 25)
        };
        let buffers = [500, 10, 100].map(|width| Buffer { key: "", width, most: None });
        let search = |jobs| with_jobs(jobs, || Search::new(&measure, &buffers, 10_000, 0.01).run()).unwrap();
        let (uniform, sized) = search(1);
        assert_eq!(uniform.depths, [18; 3]);
        assert!(sized.cycles <= 10_100);
        assert_eq!((sized.depths[0], sized.depths[2]), (1, 3));
        assert!((35..=40).contains(&sized.depths[1]), "{:?}", sized.depths);
        assert_eq!(search(5).1.depths, sized.depths);
    }
}
