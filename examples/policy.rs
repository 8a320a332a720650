//! A replacement policy of one's own, against the built-in ones: `cargo run --release --example policy`.
//!
//! Layers of one texture that is a little too large for the cache are the worst case of LRU, which always drops the
//! line that is needed next. Dropping the newest line instead keeps most of the texture for the next layer.

use fillrate::policy::ReplacementPolicy;
use fillrate::state::{Filter, Topology};
use fillrate::{Chip, Commands, Mesh, Result, Texture};

/// Gives up the line that was loaded last.
struct Newest {
    newest: Vec<usize>,
    ways: usize,
}

impl ReplacementPolicy for Newest {
    fn used(&mut self, set: usize, way: usize, _address: u32, is_miss: bool) {
        if is_miss {
            self.newest[set] = way;
        }
    }

    fn victim(&self, set: usize) -> usize {
        self.newest[set]
    }

    fn bits(&self) -> u64 {
        self.newest.len() as u64 * u64::from(self.ways.next_power_of_two().ilog2())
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

    let policies = ["lru", "fifo", "random", "pseudo_lru", "newest"].into_iter().map(|name| {
        let mut chip = Chip::default();
        match name {
            "newest" => chip.set_replacement("texture_cache", |sets, ways| Newest { newest: vec![0; sets], ways })?,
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
