//! The rasterizer. It walks a primitive's tiles, passes over the empty ones, and sends out the covered quads.

mod cover;
mod order;

use std::hint::cold_path;
use std::rc::Rc;

pub use cover::{Coverage, cover};
pub use order::{WHOLE_ROW, list_tiles};

use super::depth::BLOCK;
use super::pace::{PixelPace, duration};
use super::packet::{Spares, lane_count};
use super::setup::Primitive;
use super::shell::{Spec, Step};
use super::{Job, Machine, Marker, Packet, PixelPacket, Pixels, Quad, Unit, Wires, Work};
use crate::chip::clock::{Inlet, Time, counters};
use crate::chip::command::Rect;
use crate::chip::config::{Chip, RasterOrder, keys};
use crate::chip::memory::Accesses;

counters! {
    Counters {
        /// Quads sent out.
        quads,
        /// Pixels covered in those quads.
        pixels,
        /// Tiles that a primitive's box touched but the primitive did not.
        empty_tiles,
        /// Quads that hierarchical Z dropped.
        hidden_quads,
    }
}

impl Counters {
    #[inline(always)]
    pub fn count(&mut self, quad: &Quad) {
        self.quads += 1;
        self.pixels += u64::from(lane_count(quad.covered.into()));
    }
}

type Input = Packet<Rc<Primitive>>;

pub struct RasterUnit {
    keys: keys::Raster,
    pace: PixelPace,
    skip_time: Time,
    row_time: Time,
    job: Option<Rc<Job>>,
    /// The bin in hand, in tiled mode.
    bin: Option<Rect>,
    primitive: Option<Rc<Primitive>>,
    is_first_quad: bool,
    /// The primitive's tiles, or a clear's rows of blocks; the next is last.
    tiles: Vec<Rect>,
    /// The quads of the tile in hand, and how many have gone.
    quads: Vec<Coverage>,
    sent: usize,
    /// The blocks of a clear's row; the next is last.
    blocks: Vec<Rect>,
    /// The row of the last pixel, in scanline order.
    row: Option<i32>,
    markers: u64,
    /// Hierarchical Z may be too near until the late depth unit has taken this many markers.
    unsafe_until: u64,
}

impl RasterUnit {
    pub fn new(chip: &Chip) -> Self {
        let keys = chip.raster.clone();
        let (pace, skip_time, row_time) =
            (PixelPace::new(chip, keys.rate), duration(keys.skip_cycles), duration(keys.row_cycles));
        let (job, bin, primitive, tiles, quads, blocks, row) = Default::default();
        Self {
            keys,
            pace,
            skip_time,
            row_time,
            job,
            bin,
            primitive,
            is_first_quad: false,
            tiles,
            quads,
            sent: 0,
            blocks,
            row,
            markers: 0,
            unsafe_until: 0,
        }
    }

    fn is_scanline(&self) -> bool {
        self.keys.order == RasterOrder::Scanline
    }

    fn block_size(&self) -> [u32; 2] {
        if self.is_scanline() { [32, 1] } else { [BLOCK; 2] }
    }

    fn list_tiles(&mut self, order: RasterOrder, size: [u32; 2], area: Rect) {
        list_tiles(order, size, self.bin.map_or(area, |bin| bin.intersect(area)), &mut self.tiles);
        self.tiles.reverse();
        self.row = None;
    }

    fn begin_primitive(&mut self, primitive: Rc<Primitive>) {
        let size = if self.is_scanline() { [WHOLE_ROW, 2] } else { [self.keys.tile.width, self.keys.tile.height] };
        self.list_tiles(self.keys.order, size, primitive.bounds);
        (self.primitive, self.is_first_quad) = (Some(primitive), true);
    }

    fn take_marker(&mut self, marker: &Marker) {
        self.markers += 1;
        match marker {
            Marker::Begin(job) => {
                if job.may_move_depth_away() {
                    self.unsafe_until = self.markers + 1;
                }
                self.primitive = None;
                match &job.work {
                    Work::Draw(_) => {}
                    Work::Fill(fill) => {
                        self.list_tiles(RasterOrder::Rows, [WHOLE_ROW, self.block_size()[1]], fill.rect)
                    }
                    Work::Blit(blit) => self.begin_primitive(Rc::new(Primitive::rectangle(blit.rect))),
                }
                self.job = Some(job.clone());
            }
            Marker::TileBegin(tile) => self.bin = Some(tile.rect),
            _ => self.bin = None,
        }
    }

    /// Walks on until there is something to send. Returns the time spent on what yielded nothing.
    fn walk(&mut self, machine: &mut Machine, wires: &Wires) -> Time {
        let mut skipped = Time::ZERO;
        while self.sent == self.quads.len()
            && self.blocks.is_empty()
            && let Some(tile) = self.tiles.pop()
        {
            let (Some(job), Some(primitive)) = (&self.job, &self.primitive) else {
                tile.split(self.block_size(), |block| self.blocks.push(block));
                self.blocks.reverse();
                break;
            };
            cover(machine.vectors, job, primitive, tile, &mut self.quads);
            self.sent = 0;
            let covered = self.quads.len();
            if covered == 0 {
                machine.counters.raster.empty_tiles += 1;
                skipped += self.skip_time;
            } else if wires.progress.get().late_markers >= self.unsafe_until && !self.keys.keep_masked {
                skipped += self.skip_time * wires.depth_summary.drop_hidden(job, primitive, tile, &mut self.quads);
                machine.counters.raster.hidden_quads += (covered - self.quads.len()) as u64;
            }
            order::arrange_quads(self.keys.order, &mut self.quads);
        }
        skipped
    }

    #[inline(always)]
    fn start_row(&mut self, row: i32) -> Time {
        if self.is_scanline() && self.row.replace(row) != Some(row) { self.row_time } else { Time::ZERO }
    }

    #[inline(always)]
    fn send_quad(&mut self, coverage: Coverage, counters: &mut Counters, spares: &mut Spares) -> (Time, PixelPacket) {
        let mut packet = spares.take();
        if !matches!(*packet, Pixels::Quad(Quad { primitive: None, .. })) {
            cold_path();
            *packet = Pixels::Quad(Quad::default());
        }
        let Pixels::Quad(quad) = &mut *packet else { unreachable!("it was just made a quad") };
        coverage.place(quad);
        self.sent += 1;
        counters.count(quad);
        let mut length = self.pace.quad(quad);
        if self.is_scanline() {
            cold_path();
            length += self.start_row(i32::from(quad.y) + i32::from(quad.covered & 0b0011 == 0));
        }
        (length, packet)
    }

    /// The step after a tile's last quad.
    #[inline(never)]
    fn move_on(
        &mut self,
        input: &mut impl Inlet<Input>,
        machine: &mut Machine,
        wires: &mut Wires,
    ) -> Step<PixelPacket> {
        if self.blocks.is_empty() && self.tiles.is_empty() {
            match input.pop() {
                None => return Step::Starved,
                Some(Packet::Marker(marker)) => {
                    self.take_marker(&marker);
                    return Step::Done(Time::CYCLE, Some(wires.spares.boxed(Pixels::Marker(marker))));
                }
                Some(Packet::Data(primitive)) => self.begin_primitive(primitive),
            }
        }
        let skipped = self.walk(machine, wires);
        if let Some(&coverage) = self.quads.get(self.sent) {
            let (length, mut packet) = self.send_quad(coverage, &mut machine.counters.raster, &mut wires.spares);
            if let (Pixels::Quad(quad), true) = (&mut *packet, std::mem::take(&mut self.is_first_quad)) {
                quad.primitive = self.primitive.clone();
            }
            return Step::Done(skipped + length, Some(packet));
        }
        let Some(block) = self.blocks.pop() else { return Step::Done(skipped, None) };
        let length = self.pace.block(block) + self.start_row(block.y);
        Step::Done(skipped + length, Some(wires.spares.boxed(Pixels::Block(block))))
    }
}

impl Unit for RasterUnit {
    type In = Input;
    type Out = PixelPacket;
    const USES_MEMORY: bool = false;

    fn spec(&self) -> Spec {
        Spec { period: self.pace.shortest(), shortest: self.pace.shortest(), latency: self.keys.latency, memory: None }
    }

    #[inline(always)]
    fn step(
        &mut self,
        input: &mut impl Inlet<Self::In>,
        machine: &mut Machine,
        wires: &mut Wires,
        _: &mut Accesses,
    ) -> Step<Self::Out> {
        let Some(&coverage) = self.quads.get(self.sent) else { return self.move_on(input, machine, wires) };
        let (length, packet) = self.send_quad(coverage, &mut machine.counters.raster, &mut wires.spares);
        Step::Done(length, Some(packet))
    }

    fn job(&self) -> u32 {
        self.job.as_ref().map_or(0, |job| job.id)
    }
}
