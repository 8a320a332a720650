//! A replacement policy of one's own, against the built-in ones: `cargo run --release --example policy`.
//!
//! Layers of one texture that is a little too large for the cache are the worst case of LRU, which always drops the
//! line that is needed next. Never dropping half of the lines keeps a part of the texture for the next layer.

use fillrate::policy::ReplacementPolicy;
use fillrate::state::{Filter, Topology};
use fillrate::{Chip, Commands, Mesh, Result, Texture};

/// The lower half of each set's ways keep their first lines, and the upper half are replaced in turn.
struct KeepHalf {
    newest: Vec<usize>,
    ways: usize,
}

impl ReplacementPolicy for KeepHalf {
    fn used(&mut self, set: usize, way: usize, _address: u32, is_miss: bool) {
        if is_miss {
            self.newest[set] = way;
        }
    }

    fn victim(&self, set: usize) -> usize {
        ((self.newest[set] + 1) % self.ways).max(self.ways / 2)
    }

    fn bits(&self) -> u64 {
        self.newest.len() as u64 * u64::from(self.ways.ilog2())
    }
}

/// The name, the texture misses and the cycles of each policy, with ours last.
fn compare() -> Result<Vec<(&'static str, u64, u64)>> {
    let texels: Vec<_> = (0..64 * 48).map(|at| [at as u8, (at / 16) as u8, 128, 255]).collect();
    let square = Mesh::new(Topology::Quads, &[[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]);
    let square = square.tex_coords(0, &[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]);
    let mut commands = Commands::new(64, 48);
    commands.clear([0.0; 4]).texture(0, Some(&Texture::new(64, 48, &texels).filter(Filter::Nearest)));
    for _ in 0..20 {
        commands.draw(&square);
    }

    let policies = ["lru", "fifo", "random", "pseudo_lru", "keep_half"].into_iter().map(|name| {
        let mut chip = Chip::default();
        // On the default bus, misses cost this frame almost no time.
        chip.set("memory.bus_bits", "32")?;
        match name {
            "keep_half" => {
                chip.set_replacement("texture_cache", |sets, ways| KeepHalf { newest: vec![0; sets], ways })?
            }
            _ => chip.set("texture_cache.replacement", name)?,
        }
        let stats = commands.trace().frame(&chip)?.stats;
        Ok((name, stats.counter("texture_cache.misses").unwrap_or(0), stats.cycles()))
    });
    policies.collect()
}

fn main() -> Result<()> {
    for (name, misses, cycles) in compare()? {
        println!("{name:<10} {misses:>6} misses {cycles:>7} cycles");
    }
    Ok(())
}

#[test]
fn ours_beats_the_default() -> Result<()> {
    let results = compare()?;
    let ((_, misses, cycles), (_, our_misses, our_cycles)) = (results[0], results[4]);
    assert!(our_misses < misses && our_cycles < cycles, "{results:?}");
    Ok(())
}
