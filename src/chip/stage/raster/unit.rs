//! What walking a primitive costs.

use std::rc::Rc;

use super::{Counters, cover};
use crate::chip::clock::{Counter, Cycle, Inlet, Signal, Time};
use crate::chip::command::Rect;
use crate::chip::config::{Chip, RasterOrder, keys};
use crate::chip::memory::Requests;
use crate::chip::number::lanes::Level;
use crate::chip::packet::{
    Coverage, Marker, Packet, PixelPacket, Pixels, Primitive, WHOLE_ROW, arrange_quads, bits, list_tiles,
};
use crate::chip::signal::{BLOCK, HierarchicalZ};
use crate::chip::state::{Job, Work, job};
use crate::chip::unit::{QuadRate, Spec, Step, Unit, duration};

pub struct Ports<'a> {
    pub vectors: &'a Level,
    pub hierarchical_z: &'a HierarchicalZ,
    pub late_markers: &'a Signal<u64>,
}

type Input = Packet<Rc<Primitive>>;

pub struct RasterUnit {
    keys: keys::Raster,
    rate: QuadRate,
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
    counters: Counters,
}

impl RasterUnit {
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
    fn walk(&mut self, now: Cycle, ports: &Ports) -> Time {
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
            cover(*ports.vectors, job, primitive, tile, &mut self.quads);
            self.sent = 0;
            let covered = self.quads.len();
            if covered == 0 {
                self.counters.empty_tiles += 1;
                skipped += self.skip_time;
            } else if ports.late_markers.get(now) >= self.unsafe_until && !self.keys.keep_masked {
                skipped += self.skip_time * ports.hierarchical_z.drop_hidden(job, primitive, tile, &mut self.quads);
                self.counters.hidden_quads += (covered - self.quads.len()) as u64;
            }
            arrange_quads(self.keys.order, &mut self.quads);
        }
        skipped
    }

    #[inline(always)]
    fn start_row(&mut self, row: i32) -> Time {
        if self.is_scanline() && self.row.replace(row) != Some(row) { self.row_time } else { Time::ZERO }
    }

    #[inline(always)]
    fn send_quad(&mut self, coverage: Coverage, primitive: Option<Rc<Primitive>>) -> (Time, PixelPacket) {
        self.sent += 1;
        self.counters.count(coverage);
        let lanes = crate::chip::packet::lanes_of(coverage.mask);
        let length = self.rate.lanes(lanes) + self.start_row(i32::from(coverage.y) + i32::from(lanes & 0b0011 == 0));
        (length, PixelPacket::quad(coverage, primitive))
    }

    /// The step after a tile's last quad.
    #[inline(never)]
    fn move_on(&mut self, now: Cycle, input: &mut impl Inlet<Input>, ports: &Ports) -> Step<PixelPacket> {
        if self.blocks.is_empty() && self.tiles.is_empty() {
            match input.pop() {
                None => return Step::Starved,
                Some(Packet::Marker(marker)) => {
                    self.take_marker(&marker);
                    return Step::Done(Time::CYCLE, Some(PixelPacket::new(Pixels::Marker(marker))));
                }
                Some(Packet::Data(primitive)) => self.begin_primitive(primitive),
            }
        }
        let skipped = self.walk(now, ports);
        if let Some(&coverage) = self.quads.get(self.sent) {
            let primitive = std::mem::take(&mut self.is_first_quad).then(|| self.primitive.clone()).flatten();
            let (length, packet) = self.send_quad(coverage, primitive);
            return Step::Done(skipped + length, Some(packet));
        }
        let Some(block) = self.blocks.pop() else { return Step::Done(skipped, None) };
        let length = self.rate.block(block) + self.start_row(block.y);
        Step::Done(skipped + length, Some(PixelPacket::new(Pixels::Block(block))))
    }
}

impl Unit for RasterUnit {
    type In = Input;
    type Out = PixelPacket;
    type Ports<'a> = Ports<'a>;

    fn new(chip: &Chip) -> (Self, Spec) {
        let keys = &chip.raster;
        let unit = Self {
            keys: keys.clone(),
            rate: QuadRate::new(chip, keys.rate),
            skip_time: duration(keys.skip_cycles),
            row_time: duration(keys.row_cycles),
            job: None,
            bin: None,
            primitive: None,
            is_first_quad: false,
            tiles: Vec::new(),
            quads: Vec::new(),
            sent: 0,
            blocks: Vec::new(),
            row: None,
            markers: 0,
            unsafe_until: 0,
            counters: Counters::default(),
        };
        let period = unit.rate.shortest();
        (
            unit,
            Spec {
                fifo: chip.fifo.raster,
                entry_bits: bits::PRIMITIVE,
                period,
                shortest: period,
                latency: keys.latency,
                memory: None,
            },
        )
    }

    #[inline(always)]
    fn step(
        &mut self,
        now: Cycle,
        input: &mut impl Inlet<Self::In>,
        ports: &mut Ports,
        _: &mut Requests,
    ) -> Step<Self::Out> {
        let Some(&coverage) = self.quads.get(self.sent) else { return self.move_on(now, input, ports) };
        let (length, packet) = self.send_quad(coverage, None);
        Step::Done(length, Some(packet))
    }

    #[inline(always)]
    fn has_more(&self) -> bool {
        true
    }

    fn job(&self) -> u32 {
        job::id_of(&self.job)
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.counters.list("raster", into);
    }
}
