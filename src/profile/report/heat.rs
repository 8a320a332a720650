//! Where on the screen a frame's work lies.

use serde_json::{Value, json};

use super::embed;
use crate::chip::config::TileSize;
use crate::chip::{Activity, Picture, Tapped, kind_of};
use crate::error::Result;
use crate::replay::{Sample, share};

/// The FIFO that carries all that the rasterizer puts out.
pub const TAP: &str = "early_z";
/// Larger maps are thinned or merged to about these sides.
const MOST_PIXELS: u32 = 1024;
const MOST_TILES: u32 = 160;

/// Sums on a grid that grows to fit, since the target's size is known only when the frame ends. Row 0 is the bottom.
#[derive(Default)]
struct Grid<T>(Vec<Vec<T>>);

impl<T: Copy + Default> Grid<T> {
    fn at(&mut self, x: u32, y: u32) -> &mut T {
        let (x, y) = (x as usize, y as usize);
        if self.0.len() <= y {
            self.0.resize(y + 1, Vec::new());
        }
        if self.0[y].len() <= x {
            self.0[y].resize(x + 1, T::default());
        }
        &mut self.0[y][x]
    }

    fn get(&self, x: u32, y: u32) -> T {
        self.0.get(y as usize).and_then(|row| row.get(x as usize)).copied().unwrap_or_default()
    }
}

pub struct Heat {
    tile: TileSize,
    overdraw: Grid<u8>,
    fragments: u64,
    tile_cycles: Grid<u64>,
    rasterizers: Vec<Rasterizer>,
}

#[derive(Default)]
struct Rasterizer {
    /// The cycles that it has held work since its last quad. They go to the tile of its next.
    pending: u64,
    /// Clears, copies and resolves are left out: they say nothing of the scene.
    is_in_draw: bool,
}

impl Heat {
    pub fn new(tile: TileSize) -> Self {
        let (overdraw, tile_cycles) = Default::default();
        Self { tile, overdraw, fragments: 0, tile_cycles, rasterizers: Vec::new() }
    }

    pub fn observe(&mut self, sample: &Sample) {
        for (pipe, stage) in sample.stages.iter().filter(|stage| kind_of(stage.name) == "raster").enumerate() {
            self.rasterizers.resize_with(self.rasterizers.len().max(pipe + 1), Rasterizer::default);
            self.rasterizers[pipe].pending += if stage.activity == Activity::Starved { 0 } else { sample.length };
        }
        let packets = sample.packets_by_pipe(TAP).flat_map(|(pipe, packets)| packets.iter().map(move |it| (pipe, it)));
        for (pipe, packet) in packets {
            let rasterizer = &mut self.rasterizers[pipe];
            if let Tapped::Begin { kind, .. } = packet {
                rasterizer.is_in_draw = *kind == "draw";
            }
            let mut place = None;
            for (x, y) in rasterizer.is_in_draw.then(|| packet.covered_pixels()).into_iter().flatten() {
                let count = self.overdraw.at(x, y);
                *count = count.saturating_add(1);
                self.fragments += 1;
                place = Some((x / self.tile.width, y / self.tile.height));
            }
            let cycles = std::mem::take(&mut rasterizer.pending);
            if let Some((column, row)) = place {
                *self.tile_cycles.at(column, row) += cycles;
            }
        }
    }

    pub fn finish(self, [width, height]: [u32; 2]) -> Result<Value> {
        let mean = share(self.fragments, u64::from(width) * u64::from(height));
        let overdraw = embed::png(&self.overdraw_picture(width, height))?;
        Ok(json!({"size": [width, height], "overdraw": overdraw, "mean": mean, "tiles": self.tiles(width, height)}))
    }

    /// The counts as shades of grey, for the page to colour.
    fn overdraw_picture(&self, width: u32, height: u32) -> Picture {
        let step = width.max(height).div_ceil(MOST_PIXELS).max(1);
        let row = |y| (0..width).step_by(step as usize).flat_map(move |x| [self.overdraw.get(x, y); 3]);
        let rgb = (0..height).rev().step_by(step as usize).flat_map(row).collect();
        Picture { width: width.div_ceil(step), height: height.div_ceil(step), rgb }
    }

    fn tiles(&self, width: u32, height: u32) -> Value {
        let (columns, rows) = (width.div_ceil(self.tile.width), height.div_ceil(self.tile.height));
        let merged = columns.max(rows).div_ceil(MOST_TILES).max(1);
        let mut cycles = vec![vec![0; columns.div_ceil(merged) as usize]; rows.div_ceil(merged) as usize];
        for (x, y) in (0..rows).flat_map(|y| (0..columns).map(move |x| (x, y))) {
            cycles[(y / merged) as usize][(x / merged) as usize] += self.tile_cycles.get(x, y);
        }
        json!({"size": [self.tile.width * merged, self.tile.height * merged], "cycles": cycles})
    }
}
