//! On random chips: every capacity costs bits, and no run beats the bounds that follow from its own counters.

use proptest::prelude::*;

use super::random::{Random, seeded};
use super::*;
use crate::chip::config::{CacheShape, Decimal, KEYS, Setting};
use crate::chip::{Activity, storage_bits};

/// Whether a key counts entries or bytes on the chip. The parameter buffer lies in memory.
fn is_capacity(key: &str) -> bool {
    let names = [
        "queue",
        "client_queue",
        "size",
        "misses",
        "contexts",
        "reuse",
        "primitives",
        "list_blocks",
        "read_ahead",
        "tile_reads",
        "tags",
    ];
    let others = ["pixel.pipes", "texture.memories", "texture.memory_bytes"];
    key.starts_with("fifo.")
        || key.split_once('.').is_some_and(|(_, name)| names.contains(&name))
        || others.contains(&key)
}

fn number(chip: &Chip, key: &str) -> f64 {
    Decimal::parse(&chip.get(key).unwrap(), &(0..=u32::MAX)).unwrap().millionths as f64 / 1e6
}

/// Each bound's name, and the least cycles that it allows.
fn bounds(chip: &Chip, counts: &Counts) -> Vec<(&'static str, f64)> {
    let key = |key: &str| number(chip, key);
    let count = |unit: &str, name: &str| counts.counter(unit, name) as f64;
    let pipes = key("pixel.pipes");
    let quads = |unit| if chip.walks_rows() { count(unit, "pixels") / 4.0 } else { count(unit, "quads") } / pipes;
    let lookups = |cache: &str| count(cache, "hits") + count(cache, "misses");
    let set_up = if chip.is_tiled() && !chip.binner.store_planes { count("binner", "entries") } else { 0.0 };
    let setup_units = if chip.setup.overlap { 1.0 } else { pipes };
    let mut bounds = vec![
        // A host's primitives do not compete with its uploads; docs/timing.md lists that as left out.
        ("uploads", count("host", "bytes") / key("host.rate")),
        ("the host's primitives", count("host", "primitive_bytes") / key("host.rate") / setup_units),
        ("vertices", count("vertex", "shaded") / key("vertex.rate")),
        ("setup", set_up / key("setup.rate") / setup_units),
        ("list entries", 2.0 * count("binner", "entries") / key("binner.rate")),
        ("walker", (quads("raster") + count("raster", "idle_steps") / pipes / 4.0) / key("raster.rate")),
        ("combiners", quads("fragment") / key("fragment.rate")),
        (
            "filters",
            count("texture", "texels") / key("texture.rate") / pipes / if chip.walks_rows() { 4.0 } else { 1.0 },
        ),
        ("texture ports", lookups("texture_cache") / f64::from(chip.texture_cache().ports) / pipes),
        ("depth ports", lookups("depth_cache") / f64::from(chip.depth_cache().ports) / pipes),
        ("colour ports", lookups("color_cache") / f64::from(chip.color_cache().ports) / pipes),
        ("shared ports", lookups("shared_cache") / key("shared_cache.ports")),
    ];
    bounds.extend(counts.stages.iter().map(|stage| (stage.name, stage.work as f64)));
    if !chip.memory.perfect {
        let memories = if chip.memory.separate_textures { 2.0 } else { 1.0 };
        let bandwidth = memories * key("memory.bus_bits") / 8.0 * key("memory.mhz") / key("clock.mhz");
        let bytes = counts.traffic() as f64 - count("traffic_scanout", "read_bytes");
        let in_flight = |cache: CacheShape| f64::from(cache.misses.min(cache.size / cache.line));
        let latency = key("memory.latency");
        let texture = chip.shared_cache().unwrap_or(chip.texture_cache());
        let texture_caches = if chip.shared_cache().is_some() { 1.0 } else { pipes };
        let color_fills =
            if chip.is_tiled() { 0.0 } else { count("traffic_color", "read_bytes") / key("color_cache.line") };
        bounds.extend([
            ("bandwidth", bytes / bandwidth),
            ("vertex misses", count("vertex_cache", "misses") * latency / in_flight(chip.vertex_cache())),
            ("texture misses", count(texture.name, "misses") * latency / in_flight(texture) / texture_caches),
            ("colour misses", color_fills * latency / in_flight(chip.color_cache()) / pipes),
        ]);
    }
    bounds
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn no_run_beats_the_bounds_of_its_own_counters(seed: u64) {
        let mut random = Random(seed);
        let scene = random.scene();
        let chip = random.chip();
        for Frame { counts, .. } in frames(gpu(&chip), &scene) {
            for (name, least) in bounds(&chip, &counts) {
                prop_assert!(counts.cycles as f64 >= least * 0.999_999, "{name}: {} cycles, but at least {least}", counts.cycles);
            }
        }
    }

    #[test]
    fn raising_any_capacity_that_the_chip_uses_raises_its_storage(seed: u64) {
        let mut random = Random(seed);
        let scene = random.scene();
        let mut chip = random.chip();
        // A host's own stages cost the chip nothing.
        chip.set("host.primitive_bytes", "0").unwrap();
        let demands = untimed(&chip, &scene)[0].counts.demands;
        let total = |chip: &Chip| storage_bits(chip, demands).iter().map(|(_, bits)| bits).sum::<u64>();
        let before = total(&chip);
        for key in KEYS.iter().map(|key| key.name).filter(|key| is_capacity(key)) {
            let mut raised = chip.clone();
            let trades_a_cache = key == "texture.memories" && chip.shared_cache().is_some();
            if raised.set(key, &(2.0 * number(&chip, key)).max(1.0).to_string()).is_ok() && !trades_a_cache {
                let after = total(&raised);
                prop_assert!(if chip.uses(key) { after > before } else { after == before }, "{key}: {before} and {after}");
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn no_stage_does_more_work_than_fits_its_busy_cycles(seed: u64) {
        let mut random = Random(seed);
        let scene = random.scene();
        let chip = random.chip();
        for Frame { counts, .. } in frames(gpu(&chip), &scene) {
            for stage in &counts.stages {
                let busy = stage.cycles[Activity::Busy as usize];
                prop_assert!(stage.work <= busy, "{}: {} cycles of work in {busy}", stage.name, stage.work);
            }
        }
    }
}
