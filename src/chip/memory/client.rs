//! Who uses memory, and all that a stage sees of its timing: its own port.

use super::cache::Cache;
use super::endpoint::Endpoint;
use super::port::{Stall, Ticket};
use super::system::Arbiter;
use super::{Access, Accesses, CacheUser, LineSizes};
use crate::chip::clock::{Cycle, NEVER, Units};
use crate::chip::config::{CacheShape, Chip};

/// Those from `Texture` on stand once in each pixel pipe.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Client {
    Command,
    Vertex,
    Parameter,
    Scanout,
    SharedTexture,
    Texture,
    Depth,
    Color,
    /// A finished tile on its way out.
    TileStore,
    /// The primitives that deferred mode finds to be visible.
    Visible,
}

/// Each kind of traffic: its name in reports, and the unit of its counters.
pub const TRAFFIC: [(&str, &str); 8] = [
    ("command", "traffic_command"),
    ("vertex", "traffic_vertex"),
    ("parameter", "traffic_parameter"),
    ("texture", "traffic_texture"),
    ("depth", "traffic_depth"),
    ("tile_depth", "traffic_tile_depth"),
    ("color", "traffic_color"),
    ("scanout", "traffic_scanout"),
];

/// The places in [`TRAFFIC`].
enum TrafficKind {
    Command,
    Vertex,
    Parameter,
    Texture,
    Depth,
    TileDepth,
    Color,
    Scanout,
}

/// What the keys give a client.
pub struct Needs {
    pub is_used: bool,
    pub cache: Option<CacheShape>,
    /// The reads that may be under way, and the largest write.
    pub reads: u32,
    pub write_bytes: u32,
}

impl Client {
    pub const SHARED: [Client; 5] = [Self::Command, Self::Vertex, Self::Parameter, Self::Scanout, Self::SharedTexture];
    pub const OF_A_PIPE: [Client; 5] = [Self::Texture, Self::Depth, Self::Color, Self::TileStore, Self::Visible];
    /// Primitives are gathered into writes of this size.
    pub const PARAMETER_BYTES: u32 = 128;

    pub(super) fn needs(self, chip: &Chip) -> Needs {
        let direct = |is_used, reads, write_bytes| Needs { is_used, cache: None, reads, write_bytes };
        let cached = |is_used, shape: CacheShape| Needs {
            is_used,
            cache: Some(shape),
            reads: shape.misses,
            write_bytes: if shape.is_written { shape.line } else { 0 },
        };
        let is_tiled = chip.is_tiled();
        match self {
            Self::Command => direct(true, 1, chip.host.burst.0),
            Self::Vertex => cached(chip.uses("vertex_cache.size"), chip.vertex_cache()),
            Self::Parameter => {
                let is_used = is_tiled && !chip.has_host_geometry();
                Needs { write_bytes: Self::PARAMETER_BYTES, ..cached(is_used, chip.list_cache()) }
            }
            Self::Scanout => direct(chip.scanout.hz > 0, chip.scanout.queue, 0),
            Self::SharedTexture => chip.shared_cache().map_or(direct(false, 1, 0), |shape| cached(true, shape)),
            Self::Texture => cached(true, chip.texture_cache()),
            Self::Depth | Self::Color if is_tiled => direct(true, chip.binner.tile_reads, 0),
            Self::Depth => cached(chip.has_depth_cache(), chip.depth_cache()),
            Self::Color => cached(true, chip.color_cache()),
            Self::TileStore => direct(is_tiled, 1, chip.color_cache.line.0.max(chip.depth_cache.line.0)),
            Self::Visible => direct(chip.is_deferred(), chip.binner.queue, 0),
        }
    }

    /// The client at a port, and its pipe.
    pub(super) fn of_port(index: u8) -> (Client, usize) {
        match usize::from(index).checked_sub(Self::SHARED.len()) {
            None => (Self::SHARED[usize::from(index)], 0),
            Some(place) => (Self::OF_A_PIPE[place % Self::OF_A_PIPE.len()], place / Self::OF_A_PIPE.len()),
        }
    }

    /// The place in [`TRAFFIC`] of its own bytes, or of the depth that it moves besides.
    pub(super) fn traffic(self, is_depth: bool) -> usize {
        let kind = match (self, is_depth) {
            (Self::Command, _) => TrafficKind::Command,
            (Self::Vertex, _) => TrafficKind::Vertex,
            (Self::Parameter | Self::Visible, _) => TrafficKind::Parameter,
            (Self::Texture | Self::SharedTexture, _) => TrafficKind::Texture,
            (Self::Depth, _) | (Self::Color, true) => TrafficKind::Depth,
            (Self::TileStore, true) => TrafficKind::TileDepth,
            (Self::Color | Self::TileStore, false) => TrafficKind::Color,
            (Self::Scanout, _) => TrafficKind::Scanout,
        };
        kind as usize
    }

    pub fn port(self, pipe: usize) -> PortId {
        let is_shared = (self as usize) < Self::SHARED.len();
        PortId(self as usize + if is_shared { 0 } else { pipe * Self::OF_A_PIPE.len() })
    }
}

#[derive(Clone, Copy)]
pub struct PortId(pub(super) usize);

/// A client's port, for one tick of its stage.
pub struct MemoryPort<'a> {
    pub(super) endpoint: &'a mut Endpoint,
    pub(super) arbiter: &'a mut Arbiter,
    pub(super) index: usize,
}

impl MemoryPort<'_> {
    #[inline(always)]
    pub fn requests<'a>(&'a mut self, accesses: &'a mut Accesses) -> Requests<'a> {
        Requests { cache: self.endpoint.cache.as_deref_mut(), issued: self.endpoint.port.issued, accesses }
    }

    /// Whether what held up the accesses is over.
    #[inline(always)]
    pub fn is_worth_a_try(&mut self, now: Cycle, accesses: &Accesses) -> bool {
        self.endpoint.is_past(now, accesses.stall)
    }

    /// Issues as many of the accesses as there is room for. Returns whether all are out.
    #[inline(never)]
    pub fn issue(&mut self, now: Cycle, accesses: &mut Accesses) -> bool {
        let outcome = self.endpoint.issue(now, accesses);
        if let Err(stall) = outcome {
            accesses.stall = stall;
        }
        self.arbiter.note_requests(now, self.index, self.endpoint);
        outcome.is_ok()
    }

    /// The first cycle that the paced transfers so far do not reach into.
    pub fn paced_until(&self) -> Cycle {
        self.endpoint.paced_until.ceil()
    }

    /// The operation in hand has looked up all its lines.
    #[inline(always)]
    pub fn end_lookups(&mut self) {
        if let Some(cache) = &mut self.endpoint.cache {
            cache.leases.current += 1;
        }
    }

    /// The oldest operation that looked up lines needs them no more from cycle `end`.
    #[inline(always)]
    pub fn release_lines(&mut self, end: Cycle) {
        if let Some(cache) = &mut self.endpoint.cache {
            cache.leases.release(end);
        }
    }

    #[inline(always)]
    pub fn ready_through(&mut self, now: Cycle) -> Ticket {
        self.endpoint.port.ready_through(now)
    }

    /// When the next read comes back. If that is not known yet, the port will wake `unit` then.
    #[inline(always)]
    pub fn wake_on_read(&mut self, now: Cycle, unit: Units) -> Cycle {
        let arrival = self.endpoint.port.arrival_after(now);
        self.endpoint.port.awaiting_read |= if arrival == NEVER { unit } else { 0 };
        arrival
    }

    /// The same for whatever holds up the accesses.
    #[inline(always)]
    pub fn wake_after_stall(&mut self, now: Cycle, accesses: &Accesses, unit: Units) -> Cycle {
        match accesses.stall {
            Stall::Read(ticket) if ticket <= self.ready_through(now) => now + 1,
            Stall::Read(_) => self.wake_on_read(now, unit),
            Stall::Full | Stall::Drain => {
                self.endpoint.port.awaiting_room |= unit;
                NEVER
            }
            // The stage itself will start that operation.
            Stall::Lease(lease) => {
                let end = self.endpoint.cache.as_ref().and_then(|cache| cache.leases.end(lease));
                end.map_or(NEVER, |end| end.max(now + 1))
            }
            Stall::Until(cycle) => cycle,
        }
    }
}

/// Where a unit lists what one operation needs of memory.
pub struct Requests<'a> {
    cache: Option<&'a mut Cache>,
    issued: Ticket,
    pub accesses: &'a mut Accesses,
}

impl Requests<'_> {
    #[inline(always)]
    pub fn push(&mut self, access: Access) {
        self.accesses.push(access);
    }

    /// For a packet that uses lines of the client's cache.
    #[inline(always)]
    pub fn cache(&mut self) -> CacheUser<'_> {
        self.accesses.ticket = self.issued;
        CacheUser { cache: self.cache.as_mut().expect("the client has a cache"), accesses: self.accesses }
    }

    /// How the lines of each image that the client has used are stored.
    pub fn line_sizes(&mut self) -> &mut Vec<LineSizes> {
        &mut self.cache.as_mut().expect("the client has a cache").sizes
    }
}
