//! The changes that `explain` tries: each resource doubled, or its latency halved.

use super::millionths;
use crate::chip::config::{Chip, Decimal, KEYS};

/// One resource: its name, what the change does, the keys to double, and the keys to halve.
type Resource = (&'static str, &'static str, &'static [&'static str], &'static [&'static str]);

/// Of changes that save the same, the earlier ranks first.
const RESOURCES: &[Resource] = &[
    ("host", "Doubling the host bus's bandwidth", &["host.rate"], &[]),
    ("command", "Doubling the command processor's rate", &["command.rate"], &[]),
    (
        "vertex",
        "Doubling the vertex stage's rate",
        &["vertex.rate", "vertex.index_rate"],
        &["vertex.light_cycles", "vertex.texgen_cycles"],
    ),
    ("clip", "Doubling the clipper's rate", &["clip.rate"], &["clip.plane_cycles"]),
    ("setup", "Doubling triangle setup's rate", &["setup.rate", "setup.cull_rate"], &["setup.gradient_cycles"]),
    ("binner", "Doubling the binner's rate", &["binner.rate"], &[]),
    ("raster", "Doubling the rasterizer's rate", &["raster.rate"], &["raster.skip_cycles", "raster.row_cycles"]),
    ("depth", "Doubling the depth units' rate", &["depth.rate"], &[]),
    ("stencil", "Doubling the stencil unit's rate", &["stencil.rate"], &[]),
    ("tile_store", "Doubling the rate into and out of tile buffers", &["binner.tile_rate"], &[]),
    ("fragment", "Doubling the combiners' rate", &["fragment.rate"], &[]),
    ("texture", "Doubling the texture filters' rate", &["texture.rate", "texture_cache.ports"], &[]),
    ("framebuffer", "Doubling the blender's rate", &["framebuffer.rate"], &[]),
    // These stages usually tie, so that no one of them gains anything alone.
    (
        "fill",
        "Doubling the fill rate, in every pixel stage,",
        &["raster.rate", "depth.rate", "stencil.rate", "fragment.rate", "framebuffer.rate"],
        &["raster.skip_cycles", "raster.row_cycles"],
    ),
    ("clear", "Doubling the rate of clears", &["framebuffer.clear_rate"], &[]),
    ("memory", "Doubling memory's bandwidth with a faster clock", &["memory.mhz"], &[]),
    ("memory", "Doubling memory's bandwidth with a wider bus", &["memory.bus_bits"], &[]),
    (
        "memory_rows",
        "Halving the time to change a row",
        &[],
        &["memory.activate", "memory.precharge", "memory.write_recovery"],
    ),
    (
        "memory_turnaround",
        "Halving the time between requests",
        &[],
        &["memory.read_to_write", "memory.write_to_read", "memory.read_overhead", "memory.write_overhead"],
    ),
    ("latency", "Halving memory's latency", &[], &["memory.latency"]),
    ("memory.banks", "Doubling memory's banks", &["memory.banks"], &[]),
    ("memory.queue", "Doubling memory's request queues", &["memory.queue", "memory.client_queue"], &[]),
    ("command.contexts", "Doubling the state contexts", &["command.contexts"], &[]),
    ("setup.primitives", "Doubling the primitives in flight", &["setup.primitives"], &[]),
    ("binner.list_blocks", "Doubling the list ends on chip", &["binner.list_blocks"], &[]),
    ("binner.read_ahead", "Doubling the blocks of lists that are read ahead", &["binner.read_ahead"], &[]),
    ("binner.tile_reads", "Doubling the reads under way for a tile", &["binner.tile_reads"], &[]),
    ("vertex.reuse", "Doubling the cache of transformed vertices", &["vertex.reuse"], &[]),
    ("binner.parameter_bytes", "Doubling the parameter buffer", &["binner.parameter_bytes"], &[]),
];

pub struct WhatIf {
    pub resource: String,
    /// The start of a sentence.
    pub change: String,
    /// The `KEY=VALUE` texts that make `chip`.
    pub set: Vec<String>,
    pub chip: Chip,
}

/// Every change that is possible on `base`. One whose keys are all at their limit, or unused, is left out.
pub fn what_ifs(base: &Chip) -> Vec<WhatIf> {
    let listed = RESOURCES.iter().map(|&(name, change, double, halve)| try_change(base, name, change, double, halve));
    let by_key = KEYS.iter().map(|key| {
        let (unit, field) = key.name.split_once('.')?;
        let words = unit.replace("_cache", " cache");
        let change = match (unit, field) {
            ("memory" | "scanout", _) => return None,
            ("fifo", _) => format!("Doubling the FIFO before the {field} stage"),
            (_, "size") => format!("Doubling the {words}"),
            (_, "misses") => format!("Doubling the misses that the {words} can have under way"),
            (_, "queue") => format!("Doubling the queue in which {unit} work waits for memory"),
            (_, "latency") => {
                return try_change(base, key.name, &format!("Halving the {unit} stage's latency"), &[], &[key.name]);
            }
            _ => return None,
        };
        try_change(base, key.name, &change, &[key.name], &[])
    });
    // FIFOs in a row can hold each other back, as stages do.
    let fifos: Vec<_> = KEYS.iter().map(|key| key.name).filter(|name| name.starts_with("fifo.")).collect();
    let all_fifos = try_change(base, "fifo.depth", "Doubling every FIFO", &fifos, &[]);
    listed.chain(by_key).chain([all_fifos]).flatten().collect()
}

fn try_change(base: &Chip, resource: &str, change: &str, double: &[&str], halve: &[&str]) -> Option<WhatIf> {
    let mut chip = base.clone();
    let mut set = Vec::new();
    for &key in double.iter().chain(halve) {
        if !base.uses(key) {
            continue;
        }
        let old = millionths::parse(&base.get(key)?)?;
        let new = if double.contains(&key) { old * 2 } else { old / 2 };
        // Half of an odd number of cycles is rounded down.
        let values = [new, new - new % Decimal::ONE].map(millionths::text);
        let value = values.into_iter().find(|value| new != old && chip.set(key, value).is_ok());
        set.extend(value.map(|value| format!("{key}={value}")));
    }
    let is_possible = !set.is_empty() && chip.check().is_ok();
    is_possible.then(|| WhatIf { resource: resource.into(), change: change.into(), set, chip })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_key_exists() {
        for key in RESOURCES.iter().flat_map(|(_, _, double, halve)| double.iter().chain(*halve)) {
            assert!(Chip::default().get(key).is_some(), "{key}");
        }
    }

    #[test]
    fn odd_latencies_round_down_and_keys_at_their_limit_stay() {
        let mut chip = Chip::default();
        chip.set("memory.latency", "21").unwrap();
        chip.set("texture.rate", "4096").unwrap();
        let changes = what_ifs(&chip);
        let set_of = |name| changes.iter().find(|change| change.resource == name).map(|change| change.set.join(" "));
        assert_eq!(set_of("latency").as_deref(), Some("memory.latency=10"));
        assert_eq!((set_of("texture"), set_of("binner")), (None, None));
    }
}
