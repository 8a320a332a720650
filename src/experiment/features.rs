//! The other changes that `explain` tries: mechanisms switched on or off, and other shapes for the same resources.

use super::what_ifs::WhatIf;
use crate::chip::config::Chip;

/// Its name, the start of a sentence, and its settings. The first setting is the one that it is about.
type Feature<'a> = (&'static str, &'static str, &'a str);

const ANYWHERE: &[Feature] = &[
    ("deferred", "Deferred shading in tiles", "binner.deferred=true raster.mode=tiled"),
    ("early_z", "Testing depth before shading", "depth.early=true"),
    ("hierarchical_z", "Hierarchical Z", "depth.hierarchical=true"),
    (
        "forwarding",
        "Forwarding in the depth units and the blender",
        "depth.forwarding=true framebuffer.forwarding=true",
    ),
    ("framebuffer_layout", "A tiled layout of the framebuffer", "framebuffer.layout=tiled"),
    ("framebuffer_layout", "A linear layout of the framebuffer", "framebuffer.layout=linear"),
    ("texture_layout", "A tiled layout of textures", "texture.layout=tiled"),
    ("texture_layout", "A linear layout of textures", "texture.layout=linear"),
    ("screen_pages", "Laying DRAM rows over rectangles of the screen", "memory.screen_pages=true"),
    ("scheduler", "Serving open DRAM rows first", "memory.scheduler=row_hit_first"),
    ("shared_cache", "A second-level texture cache", "texture.shared_cache=true"),
    ("raster_order", "Walking in Morton order", "raster.order=morton"),
    ("walker", "A walker that follows the edges", "raster.walker=edges"),
];
const IMMEDIATE: &[Feature] = &[
    ("tiled", "Drawing in tiles on chip", "raster.mode=tiled"),
    ("compression", "Compressing depth", "depth.compression=true"),
    ("fast_clear", "Fast clearing of depth", "depth.fast_clear=true"),
    (
        "depth_savers",
        "Combining compression, fast clears and hierarchical Z",
        "depth.compression=true depth.fast_clear=true depth.hierarchical=true",
    ),
];
const TILED: &[Feature] = &[
    ("immediate", "Drawing straight to memory", "raster.mode=immediate"),
    ("deferred", "Shading without deferring", "binner.deferred=false"),
    ("store_planes", "Storing planes in the parameter buffer", "binner.store_planes=true"),
    ("double_buffer", "A second tile buffer", "binner.double_buffer=true"),
];
/// A tile that only sets the order of the walk may be too small to bin by.
const LEAST_BIN: u32 = 32;

/// Every feature that `base` can have and has not.
pub fn features(base: &Chip) -> Vec<WhatIf> {
    let tile = base.raster.tile;
    let pipes = base.pixel.pipes;
    let channels = base.memory.channels.0;
    let sized = [
        ("pipes", "Doubling the pixel pipes", format!("pixel.pipes={}", 2 * pipes)),
        ("channels", "Splitting the bus into twice the channels", format!("memory.channels={}", 2 * channels)),
        ("tile", "Doubling the side of a tile", format!("raster.tile={}x{}", 2 * tile.width, 2 * tile.height)),
        ("tile", "Halving the side of a tile", format!("raster.tile={}x{}", tile.width / 2, tile.height / 2)),
    ];
    let listed = ANYWHERE.iter().chain(if base.is_tiled() { TILED } else { IMMEDIATE }).copied();
    let all = listed.chain(sized.iter().map(|(name, change, settings)| (*name, *change, settings.as_str())));
    all.filter_map(|feature| try_feature(base, feature)).collect()
}

fn try_feature(base: &Chip, (name, change, settings): Feature) -> Option<WhatIf> {
    let mut chip = base.clone();
    let mut set = Vec::new();
    let tile = base.raster.tile;
    let needs_bins =
        !base.is_tiled() && settings.contains("raster.mode=tiled") && tile.width.min(tile.height) < LEAST_BIN;
    let bins = needs_bins.then(|| format!("raster.tile={LEAST_BIN}x{LEAST_BIN}"));
    for setting in settings.split(' ').chain(bins.as_deref()) {
        let (key, value) = setting.split_once('=')?;
        let before = chip.clone();
        chip.set(key, value).ok()?;
        match chip == before {
            true if set.is_empty() => return None,
            true => {}
            false => set.push(setting.into()),
        }
    }
    chip.check().is_ok().then(|| WhatIf { resource: name.into(), change: change.into(), set, chip })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_setting_exists_and_a_chip_is_not_offered_what_it_has() {
        for setting in [ANYWHERE, IMMEDIATE, TILED].concat().iter().flat_map(|(.., settings)| settings.split(' ')) {
            let (key, value) = setting.split_once('=').unwrap();
            Chip::default().set(key, value).unwrap();
        }
        let names =
            |chip| features(&Chip::load(chip).unwrap()).into_iter().map(|it| it.set.join(" ")).collect::<Vec<_>>();
        assert!(names("default").contains(&"raster.mode=tiled raster.tile=32x32".into()));
        assert!(names("tiler").contains(&"binner.deferred=true".into()));
        assert!(!names("deferred").iter().any(|set| set.contains("deferred=true") || set.contains("compression")));
    }
}
