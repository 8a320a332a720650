//! Caches, ports and DRAM channels, as the stages see them.

use super::cache::Cache;
use super::dram::{Channel, Timing};
use super::endpoint::Endpoint;
use super::port::{Port, Stall};
use super::{Access, Accesses, MemoryPort};
use crate::chip::clock::{Counter, Cycle, NEVER, Schedule, counters};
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

const CLIENTS: usize = Client::Scanout as usize + 1;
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

pub struct MemorySystem {
    pub(super) endpoints: [Endpoint; CLIENTS],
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

    #[inline(always)]
    pub fn port(&mut self, client: Client) -> MemoryPort<'_> {
        MemoryPort { system: self, client }
    }

    /// Issues as many of the accesses as there is room for. Returns whether all are out.
    #[inline(never)]
    pub(super) fn issue(&mut self, now: Cycle, client: Client, accesses: &mut Accesses) -> bool {
        let endpoint = &mut self.endpoints[client as usize];
        let waiting = endpoint.port.requests.len();
        let outcome = endpoint.issue(now, accesses).map_err(|stall| accesses.stall = stall);
        self.note_requests(now, client, waiting);
        outcome.is_ok()
    }

    pub(super) fn issue_one(&mut self, now: Cycle, client: Client, access: Access) -> Result<(), Stall> {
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

    /// The clock's edge after cycle `now`.
    #[inline(never)]
    pub fn tick(&mut self, now: Cycle, schedule: &mut Schedule) {
        if self.asking != 0 && self.with_room != 0 {
            self.arbitrate(schedule);
        }
        if self.next_choice <= now {
            self.serve(now, schedule);
        } else {
            self.next_event = self.next_choice;
        }
    }

    /// Moves requests from the ports, in turn, into the channels' queues.
    #[inline(always)]
    fn arbitrate(&mut self, schedule: &mut Schedule) {
        let mut full = 0;
        while self.asking & !full != 0 && self.with_room != 0 {
            let index = ((self.asking & !full).rotate_right(self.turn).trailing_zeros() + self.turn) % CLIENTS as u32;
            if self.move_request(index) {
                schedule.wake(std::mem::take(&mut self.endpoints[index as usize].port.awaiting_room));
            } else {
                full |= 1 << index;
            }
        }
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

    /// Starts the requests that are due.
    #[inline(always)]
    fn serve(&mut self, now: Cycle, schedule: &mut Schedule) {
        let mut next_choice = NEVER;
        for place in 0..self.channels.len() {
            while self.channels[place].next_event() <= now {
                self.serve_one(now, place, schedule);
            }
            next_choice = next_choice.min(self.channels[place].next_event());
        }
        self.next_choice = next_choice;
        self.next_event = if self.asking != 0 { now + 1 } else { next_choice };
    }

    #[inline(never)]
    fn serve_one(&mut self, now: Cycle, place: usize, schedule: &mut Schedule) {
        let (request, end) = self.channels[place].serve(now, &self.timing);
        self.with_room |= 1 << place;
        self.unserved -= u32::from(request.port() != Client::Scanout as u8);
        if request.is_write() {
            self.writes_end = self.writes_end.max(end.ceil());
            return;
        }
        let port = &mut self.endpoints[usize::from(request.port()) % CLIENTS].port;
        port.set_arrival(request.tag(), end.ceil() + self.timing.latency);
        if port.awaiting_read != 0 && port.next_arrival != NEVER {
            schedule.wake_at(now, port.next_arrival.max(now + 1), std::mem::take(&mut port.awaiting_read));
        }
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
