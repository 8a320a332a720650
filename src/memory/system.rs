//! Caches, ports and DRAM channels, as the stages see them.

use super::cache::{Cache, LineSizes};
use super::dram::{Channel, Timing};
use super::port::{Port, Ticket};
use super::{Address, Layout};
use crate::clock::{Counter, Cycle, NEVER, Time, counters};
use crate::command::Rect;
use crate::config::{CacheShape, Chip};

counters! {
    DramCounters {
        /// Cycles in which the busiest channel moved data, changed a row or turned its bus around.
        busy_cycles,
        /// Requests whose row was open.
        row_hits,
        /// Requests that had to open their row.
        row_misses,
        /// Changes between reading and writing.
        turnarounds,
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Client {
    Command,
    Vertex,
    Parameter,
    Texture,
    Depth,
    /// The tile buffer's depth on its way out, while the early unit may be loading the next tile's.
    DepthOut,
    Color,
    Scanout,
}

pub const CLIENTS: usize = Client::Scanout as usize + 1;
const TRAFFIC_NAMES: [&str; CLIENTS] = [
    "traffic_command",
    "traffic_vertex",
    "traffic_parameter",
    "traffic_texture",
    "traffic_depth",
    "traffic_tile_depth",
    "traffic_color",
    "traffic_scanout",
];

/// One thing that a packet needs of memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// Uses the line at `address`, through the client's cache.
    Line { address: Address, read: bool, write: bool },
    /// Drops a line from the cache.
    Discard(Address),
    /// Writes the cache back and empties it.
    Flush,
    /// Reads past the cache.
    Load { address: Address, bytes: u32 },
    /// Writes past the cache.
    Store { address: Address, bytes: u32, is_texture: bool },
    /// Writes from a tile buffer, which holds the data until the port takes it.
    Post { address: Address, bytes: u32 },
    /// Waits until the port has passed on every request.
    Drain,
}

/// What the packet in hand still needs, in order.
#[derive(Default)]
pub struct Accesses {
    list: Vec<Access>,
    issued: usize,
    pub line_shift: u32,
    /// What the lines that were filled for it cost the stage.
    pub fill_time: Time,
}

impl Accesses {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    #[inline(always)]
    pub fn push(&mut self, access: Access) {
        self.list.push(access);
    }

    /// Uses the lines from that of `first` to that of `last`, but the first only if it was not the last one used.
    #[inline(always)]
    pub fn lines(&mut self, first: Address, last: Address, read: bool, write: bool) {
        for line in first >> self.line_shift..(last >> self.line_shift) + 1 {
            let access = Access::Line { address: line << self.line_shift, read, write };
            if self.list.last() != Some(&access) {
                self.list.push(access);
            }
        }
    }

    /// Uses the lines of a rectangle of pixels.
    pub fn rect(&mut self, layout: &Layout, rect: Rect, read: bool, write: bool) {
        layout.pieces(rect, |_, piece| self.lines(piece.first, piece.last, read, write));
    }

    /// Whether each quad of the layout lies in one line.
    #[inline(always)]
    pub fn holds_quads(&self, layout: &Layout) -> bool {
        layout.tile_shift[1] > 0 && layout.bytes_shift <= self.line_shift
    }

    /// Uses the lines of the `lanes` of the quad at (x, y).
    #[inline(always)]
    pub fn quad(&mut self, layout: &Layout, (x, y): (i32, i32), lanes: u32, read: bool, write: bool) {
        if self.holds_quads(layout) {
            self.list.push(Access::Line { address: layout.tile_address(x, y) as Address, read, write });
        } else {
            let has = |pair: u32| i32::from(lanes & pair != 0);
            let (low, high) = ([x + 1 - has(0b0101), y + 1 - has(0b0011)], [x + 1 + has(0b1010), y + 1 + has(0b1100)]);
            self.rect(layout, Rect::between(low, high), read, write);
        }
    }
}

struct Endpoint {
    port: Port,
    cache: Option<Cache>,
}

pub struct MemorySystem {
    endpoints: [Endpoint; CLIENTS],
    timing: Timing,
    /// Those of texture memory follow the main ones.
    channels: Vec<Channel>,
    /// A bit for each port with requests.
    asking: u32,
    /// The port that the arbiter tries first.
    turn: u32,
    /// The next cycle at whose end [`MemorySystem::tick`] has something to do.
    pub next_event: Cycle,
    /// Requests that no channel has started, scan-out's apart.
    unserved: u32,
    /// When the last write that has been started is over.
    writes_end: Cycle,
}

impl MemorySystem {
    pub fn new(chip: &Chip) -> Self {
        let port = |client: Client, most_reads| {
            Port::new(client as u8, chip.memory.perfect, chip.memory.client_queue, most_reads)
        };
        let direct = |client, most_reads| Endpoint { port: port(client, most_reads), cache: None };
        let cached = |client, shape: CacheShape| Endpoint {
            port: port(client, shape.misses),
            cache: Some(Cache::new(shape, client == Client::Texture)),
        };
        let timing = Timing::new(chip, Client::Scanout as u8);
        let channels = timing.channels * if chip.memory.separate_textures { 2 } else { 1 };
        Self {
            endpoints: [
                direct(Client::Command, 1),
                cached(Client::Vertex, chip.vertex_cache()),
                direct(Client::Parameter, chip.binner.queue),
                cached(Client::Texture, chip.texture_cache()),
                cached(Client::Depth, chip.depth_cache()),
                direct(Client::DepthOut, 1),
                cached(Client::Color, chip.color_cache()),
                direct(Client::Scanout, chip.scanout.queue),
            ],
            channels: (0..channels).map(|_| Channel::new(&timing)).collect(),
            timing,
            asking: 0,
            turn: 0,
            next_event: NEVER,
            unserved: 0,
            writes_end: 0,
        }
    }

    /// An empty list of accesses for `client`.
    pub fn accesses(&self, client: Client) -> Accesses {
        let line_shift = self.endpoints[client as usize].cache.as_ref().map_or(0, |cache| cache.line_shift);
        Accesses { line_shift, ..Accesses::default() }
    }

    /// Issues as many of the accesses as there is room for. Once all are out, returns the ticket of their reads.
    #[inline(always)]
    pub fn issue(&mut self, now: Cycle, client: Client, accesses: &mut Accesses) -> Option<Ticket> {
        let mut next = accesses.issued;
        loop {
            let Endpoint { port, cache } = &mut self.endpoints[client as usize];
            if let Some(cache) = cache {
                while let Some(&Access::Line { address, read, write }) = accesses.list.get(next)
                    && cache.hit(address, read, write)
                {
                    next += 1;
                }
            }
            let Some(&access) = accesses.list.get(next) else {
                accesses.list.clear();
                accesses.issued = 0;
                return Some(port.issued);
            };
            let (reads, fill_time) = (port.issued, cache.as_ref().map_or(Time::ZERO, |cache| cache.fill_time));
            if !self.issue_one(now, client, access) {
                accesses.issued = next;
                return None;
            }
            if matches!(access, Access::Line { .. }) && self.endpoints[client as usize].port.issued > reads {
                accesses.fill_time += fill_time;
            }
            next += 1;
        }
    }

    /// Returns false if the access must be tried again.
    #[inline(never)]
    pub fn issue_one(&mut self, now: Cycle, client: Client, access: Access) -> bool {
        let Endpoint { port, cache } = &mut self.endpoints[client as usize];
        let waiting = port.requests.len();
        let done = Self::try_access(now, port, cache, access);
        if port.requests.len() > waiting {
            self.asking |= 1 << client as u32;
            self.next_event = now;
            self.unserved += if client == Client::Scanout { 0 } else { (port.requests.len() - waiting) as u32 };
        }
        done
    }

    fn try_access(now: Cycle, port: &mut Port, cache: &mut Option<Cache>, access: Access) -> bool {
        match (access, cache) {
            (Access::Line { address, read, write }, Some(cache)) => {
                return cache.access(now, port, address, read, write);
            }
            (Access::Flush, Some(cache)) => return cache.flush(now, port),
            (Access::Drain, _) => return port.requests.is_empty(),
            (Access::Discard(address), Some(cache)) => cache.discard(address),
            (Access::Load { address, bytes }, _) if port.has_room(now, true, false) => port.read(address, bytes, false),
            (Access::Store { address, bytes, is_texture }, _) if port.has_room(now, false, true) => {
                port.write(address, bytes, is_texture)
            }
            (Access::Load { .. } | Access::Store { .. }, _) => return false,
            (Access::Post { address, bytes }, _) => port.write(address, bytes, false),
            (Access::Line { .. } | Access::Discard(_) | Access::Flush, _) => {}
        }
        true
    }

    #[inline(always)]
    pub fn is_ready(&mut self, now: Cycle, client: Client, ticket: Ticket) -> bool {
        self.endpoints[client as usize].port.is_ready(now, ticket)
    }

    /// When the client's next read comes back, if that is known yet.
    #[inline(always)]
    pub fn arrival_after(&mut self, now: Cycle, client: Client) -> Cycle {
        self.endpoints[client as usize].port.arrival_after(now)
    }

    /// Sets the stored sizes of the depth cache's lines.
    pub fn set_depth_sizes(&mut self, sizes: LineSizes) {
        if let Some(cache) = &mut self.endpoints[Client::Depth as usize].cache {
            cache.sizes = sizes;
        }
    }

    pub fn set_depth_size(&mut self, address: Address, bytes: u16) {
        if let Some(cache) = &mut self.endpoints[Client::Depth as usize].cache
            && let Some(size) =
                cache.sizes.bytes.get_mut((address.wrapping_sub(cache.sizes.base) >> cache.line_shift) as usize)
        {
            *size = bytes;
        }
    }

    /// The clock's edge after cycle `now`. Returns a bit for each client whose port changed.
    #[inline(never)]
    pub fn tick(&mut self, now: Cycle) -> u32 {
        let mut changed = self.arbitrate();
        self.next_event = NEVER;
        let mut served = false;
        for channel in &mut self.channels {
            while let Some((request, end)) = channel.serve(now, &self.timing) {
                served = true;
                self.unserved -= u32::from(request.port != Client::Scanout as u8);
                if request.ticket == 0 {
                    self.writes_end = self.writes_end.max(end.ceil());
                } else {
                    let port = &mut self.endpoints[usize::from(request.port)].port;
                    port.set_arrival(request.ticket, end.ceil() + self.timing.latency);
                    changed |= 1 << request.port;
                }
            }
            self.next_event = self.next_event.min(channel.next_event());
        }
        if served && self.asking != 0 {
            self.next_event = now + 1;
        }
        changed
    }

    /// Moves requests from the ports, in turn, into the channels' queues.
    fn arbitrate(&mut self) -> u32 {
        let (mut moved, mut candidates) = (0, self.asking);
        while candidates != 0 {
            let later = candidates >> self.turn << self.turn;
            let index = if later != 0 { later } else { candidates }.trailing_zeros();
            let requests = &mut self.endpoints[index as usize].port.requests;
            let request = requests[0];
            let is_apart = request.is_texture && self.channels.len() > self.timing.channels;
            let channel = self.timing.channel_of(request.address) + if is_apart { self.timing.channels } else { 0 };
            if !self.channels[channel].has_room(&self.timing) {
                candidates &= !(1 << index);
                continue;
            }
            self.channels[channel].accept(&self.timing, request);
            requests.pop_front();
            if requests.is_empty() {
                self.asking &= !(1 << index);
                candidates &= !(1 << index);
            }
            (moved, self.turn) = (moved | 1 << index, index + 1);
        }
        moved
    }

    /// The cycle from which memory has no work but scan-out's, if that is known yet.
    pub fn quiet_from(&self) -> Cycle {
        if self.unserved == 0 { self.writes_end } else { NEVER }
    }

    pub fn list_counters(&self, into: &mut Vec<Counter>) {
        let sum = |counter: fn(&Channel) -> u64| self.channels.iter().map(counter).sum();
        let dram = DramCounters {
            busy_cycles: self.channels.iter().map(|channel| channel.busy.floor()).max().unwrap_or(0),
            row_hits: sum(|channel| channel.row_hits),
            row_misses: sum(|channel| channel.row_misses),
            turnarounds: sum(|channel| channel.turnarounds),
        };
        let caches = self.endpoints.iter().filter_map(|endpoint| endpoint.cache.as_ref());
        for (cache, name) in caches.zip(["vertex_cache", "texture_cache", "depth_cache", "color_cache"]) {
            cache.counters.list(name, into);
        }
        dram.list("memory", into);
        for (endpoint, name) in self.endpoints.iter().zip(TRAFFIC_NAMES) {
            endpoint.port.traffic.list(name, into);
        }
    }
}
