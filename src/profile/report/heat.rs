//! Where on the screen a frame's work lies.

use serde_json::{Value, json};

use super::embed;
use crate::chip::config::TileSize;
use crate::chip::packet::{Coverage, Payload, Quad};
use crate::chip::{Activity, Picture, kind_of, pipe_of};
use crate::error::Result;
use crate::replay::{Events, Sample, share};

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
    /// The packets of this interval: each one's cycle, and its tile if it is a quad of a draw.
    packets: Vec<(u64, Option<[u32; 2]>)>,
    last_cycle: u64,
    /// The cycles since then in which it had no input.
    starved: u64,
}

impl Heat {
    pub fn new(tile: TileSize) -> Self {
        Self { tile, overdraw: Grid::default(), fragments: 0, tile_cycles: Grid::default(), rasterizers: Vec::new() }
    }

    pub fn notice(&mut self, events: &Events) {
        for (name, packets) in events.taps.iter().filter(|(name, _)| kind_of(name) == "early_z") {
            self.rasterizers.resize_with(self.rasterizers.len().max(pipe_of(name) + 1), Rasterizer::default);
            let rasterizer = &mut self.rasterizers[pipe_of(name)];
            for packet in packets {
                let mut tile = None;
                // Clears, copies and resolves are left out: they say nothing of the scene.
                if let Payload::Quad(Quad { x, y, mask, .. }) = packet.payload
                    && packet.job.as_ref().is_some_and(|job| job.draw().is_some())
                {
                    for (x, y) in (Coverage { x, y, mask }).pixels() {
                        let count = self.overdraw.at(x, y);
                        *count = count.saturating_add(1);
                        self.fragments += 1;
                    }
                    tile = Some([u32::from(x) / self.tile.width, u32::from(y) / self.tile.height]);
                }
                rasterizer.packets.push((packet.cycle, tile));
            }
        }
    }

    /// Gives the cycles between two packets to the tile of the second, less those without input.
    pub fn measure(&mut self, interval: &Sample) {
        let stages = interval.change.stages.iter().filter(|stage| kind_of(stage.name) == "raster");
        for (rasterizer, stage) in self.rasterizers.iter_mut().zip(stages) {
            rasterizer.starved += stage.cycles[Activity::Starved as usize];
            for (cycle, tile) in rasterizer.packets.drain(..) {
                let gap = cycle - std::mem::replace(&mut rasterizer.last_cycle, cycle);
                let idle = rasterizer.starved.min(gap.saturating_sub(1));
                rasterizer.starved -= idle;
                if let Some([column, row]) = tile {
                    *self.tile_cycles.at(column, row) += gap - idle;
                }
            }
            rasterizer.starved = rasterizer.starved.min(interval.cycles.end - rasterizer.last_cycle);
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
