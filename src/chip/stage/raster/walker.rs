//! The order in which a primitive is searched, a piece at a time, and what the search costs besides the quads it visits.

use super::datapath::is_inside;
use super::{Counters, Visit, cover, serpentine};
use crate::chip::clock::Time;
use crate::chip::command::Rect;
use crate::chip::config::{self, Chip, RasterOrder};
use crate::chip::number::lanes::Level;
use crate::chip::packet::{Coverage, Dealing, Primitive, WHOLE_ROW, arrange_quads, lane_count, lanes_of, list_tiles};
use crate::chip::signal::BLOCK;
use crate::chip::state::Job;
use crate::chip::unit::{QuadRate, duration};

/// The pixels of a piece of a clear, on a chip that walks rows.
const CLEARED_SPAN: u32 = 32;

pub struct Walker {
    kind: config::Walker,
    order: RasterOrder,
    walks_rows: bool,
    tile: [u32; 2],
    /// Who owns which tile, and this pipe; `None` if it draws all that it is sent.
    dealing: Option<(Dealing, usize)>,
    rate: QuadRate,
    skip_time: Time,
    row_time: Time,
    /// The parts of the box that are this pipe's, and the tiles or rows of the one in hand. The next is last.
    regions: Vec<Rect>,
    pieces: Vec<Rect>,
    /// A serpentine's steps in each of those rows.
    row_steps: Vec<u32>,
    /// Whether the box is all of the primitive's, so that the walk can start at a vertex.
    is_whole: bool,
}

/// The blocks that a hierarchical walker tests on its way down from a rectangle to its quads.
fn blocks_tested(primitive: &Primitive, rect: Rect) -> u32 {
    let side = |low: i32, high: i32| ((high + 1) / 2 - low / 2) as u32;
    let (across, up) = (side(rect.x, rect.right()), side(rect.y, rect.top()));
    if rect.is_empty() || across * up == 1 || !primitive.may_cover(rect, true) || is_inside(&primitive.edges, rect) {
        return 0;
    }
    let middle = |low: i32, quads: u32, high: i32| ((low & !1) + 2 * quads.div_ceil(2) as i32).min(high);
    let columns = [rect.x, middle(rect.x, across, rect.right()), rect.right()];
    let rows = [rect.y, middle(rect.y, up, rect.top()), rect.top()];
    let quarter = |at: usize| Rect::between([columns[at % 2], rows[at / 2]], [columns[at % 2 + 1], rows[at / 2 + 1]]);
    1 + (0..4).map(|at| blocks_tested(primitive, quarter(at))).sum::<u32>()
}

impl Walker {
    pub fn new(chip: &Chip, pipe: usize) -> Self {
        let keys = &chip.raster;
        Self {
            kind: keys.walker,
            order: if chip.walks_rows() { RasterOrder::Rows } else { keys.order },
            walks_rows: chip.walks_rows(),
            tile: [keys.tile.width, keys.tile.height],
            dealing: (chip.pixel.pipes > 1 && !chip.is_tiled()).then(|| (Dealing::new(chip), pipe)),
            rate: QuadRate::new(chip, keys.rate),
            skip_time: duration(keys.skip_cycles),
            row_time: duration(keys.row_cycles),
            regions: Vec::new(),
            pieces: Vec::new(),
            row_steps: Vec::new(),
            is_whole: false,
        }
    }

    pub fn start(&mut self, area: Rect, is_whole: bool) {
        self.regions.clear();
        self.is_whole = is_whole;
        match &self.dealing {
            Some((dealing, pipe)) => {
                list_tiles(self.order, self.tile, area, &mut self.regions);
                self.is_whole &= self.regions.len() == 1;
                self.regions.retain(|&tile| dealing.owner(tile) == *pipe);
                self.regions.reverse();
            }
            None => self.regions.extend((!area.is_empty()).then_some(area)),
        }
    }

    pub fn is_done(&self) -> bool {
        self.pieces.is_empty() && self.regions.is_empty()
    }

    /// Goes on to the next region if need be, and returns it.
    fn next_region(&mut self, order: RasterOrder, piece: [u32; 2]) -> Option<Rect> {
        let region = self.regions.pop_if(|_| self.pieces.is_empty())?;
        list_tiles(order, piece, region, &mut self.pieces);
        self.pieces.reverse();
        Some(region)
    }

    /// Sets `blocks` to the next row of a clear's blocks, the first last. Returns the time to start it.
    pub fn next_blocks(&mut self, blocks: &mut Vec<Rect>) -> Time {
        let size = if self.walks_rows { [CLEARED_SPAN, 1] } else { [BLOCK; 2] };
        self.next_region(RasterOrder::Rows, [WHOLE_ROW, size[1]]);
        if let Some(row) = self.pieces.pop() {
            list_tiles(RasterOrder::Rows, size, row, blocks);
        }
        blocks.reverse();
        if self.walks_rows { self.row_time } else { Time::ZERO }
    }

    /// Sets `quads` to those visited in the next tile or row. Returns that piece, and the time that the search takes.
    pub fn next_quads(
        &mut self,
        vectors: Level,
        job: &Job,
        primitive: &Primitive,
        quads: &mut Vec<Coverage>,
        counters: &mut Counters,
    ) -> (Rect, Time) {
        let region = self.next_region(self.order, if self.walks_rows { [WHOLE_ROW, 1] } else { self.tile });
        let Some(piece) = self.pieces.pop() else { return (Rect::EMPTY, Time::ZERO) };
        let visit = match self.kind {
            _ if self.walks_rows => Visit::Covered,
            config::Walker::Box => Visit::All,
            _ => Visit::Touched,
        };
        let within = piece.intersect(primitive.bounds);
        if within.is_empty() {
            quads.clear();
        } else {
            cover(vectors, job, primitive, within, visit, quads);
        }
        let (idle_steps, time) = if self.walks_rows {
            self.search_row(primitive, region, piece, quads)
        } else {
            self.search_tile(primitive, region, piece)
        };
        counters.empty_tiles += u64::from(quads.iter().all(|quad| quad.mask == 0));
        counters.idle_steps += u64::from(idle_steps);
        arrange_quads(self.order, quads);
        (within, time + self.rate.steps(idle_steps))
    }

    fn search_row(
        &mut self,
        primitive: &Primitive,
        region: Option<Rect>,
        row: Rect,
        quads: &mut Vec<Coverage>,
    ) -> (u32, Time) {
        quads.retain(|quad| quad.mask != 0);
        let pixels = || quads.iter().map(|quad| lane_count(lanes_of(quad.mask))).sum::<u32>();
        match self.kind {
            config::Walker::Serpentine => {
                if let Some(region) = region {
                    serpentine::count_steps(primitive, region, &mut self.row_steps);
                    self.row_steps.reverse();
                }
                (self.row_steps.pop().unwrap_or(0).saturating_sub(pixels()), self.row_time)
            }
            config::Walker::Box => (row.width - pixels(), self.row_time),
            // The ends of each span follow from the edges' slopes.
            _ => (0, if quads.is_empty() { self.skip_time } else { self.row_time }),
        }
    }

    fn search_tile(&self, primitive: &Primitive, region: Option<Rect>, tile: Rect) -> (u32, Time) {
        match (self.kind, region) {
            (config::Walker::Hierarchical, _) => (blocks_tested(primitive, tile), self.skip_time),
            (config::Walker::Edges, Some(region)) if !primitive.may_cover(region, true) => (0, self.skip_time),
            // With no vertex to start from, it finds the primitive by halving the rows and then the columns.
            (config::Walker::Edges, Some(region))
                if !self.is_whole && !primitive.may_cover(Rect { width: 2, height: 2, ..region }, true) =>
            {
                let halvings = |pixels: u32| pixels.div_ceil(2).next_power_of_two().ilog2();
                (halvings(region.width) + halvings(region.height), Time::ZERO)
            }
            _ => (0, Time::ZERO),
        }
    }
}
