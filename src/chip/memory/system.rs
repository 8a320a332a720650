//! Caches, ports and DRAM channels, as the stages see them.

use super::cache::{Cache, LineSizes};
use super::dram::{Channel, Timing};
use super::endpoint::Endpoint;
use super::port::{Port, Stall, Ticket};
use super::{Access, Accesses, Address, CacheUser};
use crate::chip::clock::{Counter, Cycle, NEVER, counters};
use crate::chip::config::{CacheShape, Chip};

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

/// What a clock edge did, with a bit for each client.
#[derive(Default)]
pub struct Changes {
    /// Its port passed a request on.
    pub moved: u8,
    /// It learnt when a read comes back.
    pub scheduled: u8,
}

pub struct MemorySystem {
    endpoints: [Endpoint; CLIENTS],
    timing: Timing,
    /// Those of texture memory follow the main ones.
    channels: Vec<Channel>,
    /// A bit for each port with requests.
    asking: u32,
    /// A bit for each channel whose queue is not full.
    with_room: u64,
    /// The port that the arbiter tries first.
    turn: u32,
    /// The next cycle at whose end [`MemorySystem::tick`] has something to do.
    pub next_event: Cycle,
    /// The next cycle at whose end a channel starts a request.
    next_choice: Cycle,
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
        let timing = Timing::new(chip);
        let channels = timing.all_channels();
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
            with_room: u64::MAX >> (64 - channels),
            turn: 0,
            next_event: NEVER,
            next_choice: NEVER,
            unserved: 0,
            writes_end: 0,
        }
    }

    /// An empty list of accesses for `client`.
    pub fn accesses(&self, client: Client) -> Accesses {
        let line_shift = self.endpoints[client as usize].cache.as_ref().map_or(0, |cache| cache.line_shift);
        Accesses::new(line_shift)
    }

    /// For a packet that uses lines of the client's cache.
    #[inline(always)]
    pub fn cache<'a>(&'a mut self, client: Client, accesses: &'a mut Accesses) -> CacheUser<'a> {
        let Endpoint { port, cache } = &mut self.endpoints[client as usize];
        accesses.ticket = port.issued;
        CacheUser { cache: cache.as_mut().expect("the client has a cache"), accesses }
    }

    /// Whether what held up the accesses is over.
    #[inline(always)]
    pub fn is_worth_a_try(&mut self, now: Cycle, client: Client, accesses: &Accesses) -> bool {
        self.endpoints[client as usize].port.get_past(now, accesses.stall).is_ok()
    }

    /// Issues as many of the accesses as there is room for. Returns whether all are out.
    #[inline(never)]
    pub fn issue(&mut self, now: Cycle, client: Client, accesses: &mut Accesses) -> bool {
        let endpoint = &mut self.endpoints[client as usize];
        let waiting = endpoint.port.requests.len();
        let outcome = endpoint.issue(now, accesses).map_err(|stall| accesses.stall = stall);
        self.note_requests(now, client, waiting);
        outcome.is_ok()
    }

    pub fn issue_one(&mut self, now: Cycle, client: Client, access: Access) -> Result<(), Stall> {
        let endpoint = &mut self.endpoints[client as usize];
        let waiting = endpoint.port.requests.len();
        endpoint.try_access(now, access)?;
        self.note_requests(now, client, waiting);
        Ok(())
    }

    /// Tells the arbiter of the client's requests beyond those that were `waiting`.
    #[inline(always)]
    fn note_requests(&mut self, now: Cycle, client: Client, waiting: usize) {
        let added = self.endpoints[client as usize].port.requests.len() - waiting;
        if added > 0 {
            self.asking |= 1 << client as u32;
            self.unserved += if client == Client::Scanout { 0 } else { added as u32 };
            if self.with_room != 0 {
                self.next_event = now;
            }
        }
    }

    #[inline(always)]
    pub fn ready_through(&mut self, now: Cycle, client: Client) -> Ticket {
        self.endpoints[client as usize].port.ready_through(now)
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

    /// When the oldest read of the client with this number comes back, if that is known.
    #[inline(always)]
    pub fn next_arrival(&self, client: usize) -> Cycle {
        self.endpoints[client].port.next_arrival
    }

    /// The clock's edge after cycle `now`.
    #[inline(never)]
    pub fn tick(&mut self, now: Cycle) -> Changes {
        let mut changes = Changes::default();
        if self.asking != 0 && self.with_room != 0 {
            changes.moved = self.arbitrate() as u8;
        }
        if self.next_choice <= now {
            changes.scheduled = self.serve(now) as u8;
        } else {
            self.next_event = self.next_choice;
        }
        changes
    }

    /// Moves requests from the ports, in turn, into the channels' queues. Returns the ports that gave any.
    #[inline(always)]
    fn arbitrate(&mut self) -> u32 {
        let (mut moved, mut full) = (0, 0);
        while self.asking & !full != 0 && self.with_room != 0 {
            let index = ((self.asking & !full).rotate_right(self.turn).trailing_zeros() + self.turn) % CLIENTS as u32;
            *if self.move_request(index) { &mut moved } else { &mut full } |= 1 << index;
        }
        moved
    }

    /// Returns false if the channel of the port's first request is full.
    #[inline(never)]
    fn move_request(&mut self, index: u32) -> bool {
        let requests = &mut self.endpoints[index as usize % CLIENTS].port.requests;
        let place = self.timing.channel_of(&requests[0]);
        let channel = &mut self.channels[place];
        let Some(request) = requests.pop_front_if(|_| channel.has_room(&self.timing)) else { return false };
        channel.accept(&self.timing, request);
        if !channel.has_room(&self.timing) {
            self.with_room ^= 1 << place;
        }
        self.next_choice = self.next_choice.min(channel.next_event());
        self.asking ^= u32::from(requests.is_empty()) << index;
        self.turn = index + 1;
        true
    }

    /// Starts the requests that are due. Returns the ports whose reads were among them.
    #[inline(always)]
    fn serve(&mut self, now: Cycle) -> u32 {
        let (mut scheduled, mut next_choice) = (0, NEVER);
        for place in 0..self.channels.len() {
            while self.channels[place].next_event() <= now {
                scheduled |= self.serve_one(now, place);
            }
            next_choice = next_choice.min(self.channels[place].next_event());
        }
        (self.next_choice, self.next_event) = (next_choice, if self.asking != 0 { now + 1 } else { next_choice });
        scheduled
    }

    #[inline(never)]
    fn serve_one(&mut self, now: Cycle, place: usize) -> u32 {
        let (request, end) = self.channels[place].serve(now, &self.timing);
        self.with_room |= 1 << place;
        self.unserved -= u32::from(request.port() != Client::Scanout as u8);
        if request.is_write() {
            self.writes_end = self.writes_end.max(end.ceil());
            return 0;
        }
        let port = &mut self.endpoints[usize::from(request.port()) % CLIENTS].port;
        port.set_arrival(request.tag(), end.ceil() + self.timing.latency);
        1 << request.port()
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
            cache.counters().list(name, into);
        }
        dram.list("memory", into);
        for (endpoint, name) in self.endpoints.iter().zip(TRAFFIC_NAMES) {
            endpoint.port.traffic.list(name, into);
        }
    }
}
