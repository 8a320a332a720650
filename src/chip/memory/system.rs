//! Caches, ports and DRAM channels, and the arbiter between them.

use super::cache::CacheCounters;
use super::dram::{Account, Channel, Timing};
use super::endpoint::Endpoint;
use super::port::Traffic;
use super::shared_cache::SharedCache;
use super::{Accesses, Client, Issued, MemoryLog, MemoryPort, PortId, REQUEST_BITS, Served, TRAFFIC};
use crate::chip::clock::{Counter, Cycle, NEVER, Schedule, Storage, Time, counters};
use crate::chip::config::{CacheShape, Chip};

counters! {
    DramCounters {
        /// Cycles in which the busiest channel could take no other request: the sum of the next four.
        busy_cycles,
        /// Cycles in which it moved data, in whole bursts.
        data_cycles,
        /// Cycles in which its bus waited for a row to close or open.
        row_cycles,
        /// Cycles in which its bus turned around, or carried a request's overhead.
        turnaround_cycles,
        /// Cycles in which it refreshed while a request waited.
        refresh_cycles,
        /// Requests whose row was open.
        row_hits,
        /// Requests that had to open their row.
        row_misses,
        /// Changes between reading and writing.
        turnarounds,
    }
}

pub const CACHES: [&str; 6] =
    ["vertex_cache", "list_cache", "texture_cache", "shared_cache", "depth_cache", "color_cache"];

/// What the ports tell the arbiter.
pub struct Arbiter {
    /// A bit for each port with requests for the channels.
    asking: u128,
    /// A bit for each channel whose queue is not full.
    with_room: u64,
    /// The next cycle at whose end [`MemorySystem::tick`] has something to do.
    next_event: Cycle,
    /// Bytes of requests that nobody has started, scan-out's apart.
    unserved: u64,
}

impl Arbiter {
    #[inline(always)]
    pub(super) fn note_requests(&mut self, now: Cycle, index: usize, endpoint: &mut Endpoint) {
        let bytes = std::mem::take(&mut endpoint.port.new_bytes);
        if bytes > 0 {
            self.asking |= u128::from(!endpoint.is_behind_cache) << index;
            self.unserved += if endpoint.client == Client::Scanout { 0 } else { bytes };
            if self.with_room != 0 || endpoint.is_behind_cache {
                self.next_event = now;
            }
        }
    }
}

pub struct MemorySystem {
    endpoints: Vec<Endpoint>,
    arbiter: Arbiter,
    shared_cache: Option<SharedCache>,
    timing: Timing,
    /// Those of texture memory follow the main ones.
    channels: Vec<Channel>,
    /// The port that the arbiter tries first.
    turn: u32,
    /// The next cycle at whose end a channel starts a request.
    next_choice: Cycle,
    /// When the last write that has been started is over.
    writes_end: Cycle,
    /// When set, it gets each request that a channel starts.
    served: Option<Vec<Served>>,
}

impl MemorySystem {
    pub fn new(chip: &Chip) -> Self {
        let clients = Client::SHARED.into_iter().chain((0..chip.pixel.pipes).flat_map(|_| Client::OF_A_PIPE));
        let endpoints: Vec<_> = clients.enumerate().map(|(index, client)| Endpoint::new(chip, client, index)).collect();
        let timing = Timing::new(chip);
        let channels = timing.mapping.all_channels();
        Self {
            shared_cache: SharedCache::new(chip, &endpoints),
            endpoints,
            arbiter: Arbiter { asking: 0, with_room: u64::MAX >> (64 - channels), next_event: NEVER, unserved: 0 },
            channels: (0..channels).map(|_| Channel::new(chip, &timing)).collect(),
            timing,
            turn: 0,
            next_choice: NEVER,
            writes_end: 0,
            served: None,
        }
    }

    /// An empty list of accesses for a port, and the keys of its cache.
    pub fn accesses(&self, id: PortId) -> (Accesses, Option<CacheShape>) {
        let Some(cache) = &self.endpoints[id.0].cache else { return Default::default() };
        let accesses =
            Accesses { line_shift: cache.line_shift, sector_shift: cache.sector_shift, ..Accesses::default() };
        (accesses, Some(cache.shape))
    }

    #[inline(always)]
    pub fn port(&mut self, PortId(index): PortId) -> MemoryPort<'_> {
        MemoryPort { endpoint: &mut self.endpoints[index], arbiter: &mut self.arbiter, index }
    }

    /// The next cycle at whose end [`MemorySystem::tick`] has something to do.
    #[inline(always)]
    pub fn next_event(&self) -> Cycle {
        self.arbiter.next_event
    }

    /// The clock's edge after cycle `now`.
    #[inline(never)]
    pub fn tick(&mut self, now: Cycle, schedule: &mut Schedule) {
        if let Some(cache) = &mut self.shared_cache {
            self.arbiter.unserved -= cache.tick(now, &mut self.endpoints, schedule);
            let own = Client::SharedTexture as usize;
            self.arbiter.note_requests(now, own, &mut self.endpoints[own]);
        }
        if self.arbiter.asking != 0 && self.arbiter.with_room != 0 {
            self.arbitrate(schedule);
        }
        let serves = self.next_choice <= now;
        if serves {
            self.serve(now, schedule);
        }
        self.arbiter.next_event = if serves && self.arbiter.asking != 0 { now + 1 } else { self.next_choice };
        if let Some(cache) = &self.shared_cache {
            self.arbiter.next_event = self.arbiter.next_event.min(cache.next_event(now, &self.endpoints));
        }
    }

    /// Moves requests from the ports, in turn, into the channels' queues.
    #[inline(always)]
    fn arbitrate(&mut self, schedule: &mut Schedule) {
        let mut candidates = self.arbiter.asking;
        while candidates != 0 && self.arbiter.with_room != 0 {
            let later = candidates & (u128::MAX << self.turn);
            let index = if later != 0 { later } else { candidates }.trailing_zeros();
            if self.move_request(index as usize, schedule) {
                self.turn = index + 1;
                candidates &= self.arbiter.asking;
            } else {
                candidates ^= 1 << index;
            }
        }
    }

    /// Moves a port's first request, or its next part. Returns false if the channel for that is full.
    #[inline(never)]
    fn move_request(&mut self, index: usize, schedule: &mut Schedule) -> bool {
        let port = &mut self.endpoints[index].port;
        let mapping = &self.timing.mapping;
        let request = port.requests[0];
        let (part, finished) = if mapping.is_whole(&request) {
            (request, Some(request.bytes))
        } else {
            mapping.part(&request, port.parts_sent)
        };
        let place = mapping.channel_of(&part);
        let channel = &mut self.channels[place];
        if !channel.has_room(&self.timing) {
            return false;
        }
        channel.accept(&self.timing, part);
        if !channel.has_room(&self.timing) {
            self.arbiter.with_room ^= 1 << place;
        }
        self.next_choice = self.next_choice.min(channel.next_event());
        port.parts_sent = if finished.is_some() { 0 } else { port.parts_sent + 1 };
        match finished {
            Some(bytes) if bytes == request.bytes => {
                port.requests.pop_front();
                self.arbiter.asking ^= u128::from(port.requests.is_empty()) << index;
                schedule.wake(std::mem::take(&mut port.awaiting_room));
            }
            Some(bytes) => port.requests[0] = request.part(request.address.wrapping_add(bytes), request.bytes - bytes),
            None => {}
        }
        true
    }

    /// Starts the requests that are due.
    #[inline(always)]
    fn serve(&mut self, now: Cycle, schedule: &mut Schedule) {
        self.next_choice = NEVER;
        for place in 0..self.channels.len() {
            while self.channels[place].next_event() <= now {
                self.serve_one(now, place, schedule);
            }
            self.next_choice = self.next_choice.min(self.channels[place].next_event());
        }
    }

    #[inline(never)]
    fn serve_one(&mut self, now: Cycle, place: usize, schedule: &mut Schedule) {
        let (request, end, lengths) = self.channels[place].serve(now, &self.timing);
        if let Some(served) = &mut self.served {
            std::hint::cold_path();
            // The parts lie back to back, and the last ends with the request.
            let bounds =
                std::array::from_fn(|part| lengths[part..].iter().fold(end, |time, &it| time.saturating_sub(it)));
            served.push(Served {
                channel: place,
                bank: self.timing.mapping.bank_and_row(request.address).0.into(),
                bounds,
            });
        }
        self.arbiter.with_room |= 1 << place;
        self.arbiter.unserved -= if request.port() == Client::Scanout as u8 { 0 } else { request.bytes.into() };
        if request.is_write() {
            self.writes_end = self.writes_end.max(end.ceil());
            return;
        }
        let port = &mut self.endpoints[usize::from(request.port())].port;
        port.answer(now, &request, end.ceil() + self.timing.latency, schedule);
    }

    /// The cycle from which memory has no work but scan-out's, if that is known yet.
    pub fn quiet_from(&self) -> Cycle {
        if self.arbiter.unserved == 0 { self.writes_end } else { NEVER }
    }

    pub fn count_storage(&self, storage: &mut Storage) {
        self.endpoints.iter().for_each(|endpoint| endpoint.count_storage(storage));
        let write_bytes = self.endpoints.iter().filter_map(|endpoint| endpoint.write_bytes).max().unwrap_or(0);
        let entries = (self.channels.len() * self.timing.queue) as u64;
        storage.memory_queues += entries * (REQUEST_BITS + 8 * u64::from(write_bytes));
        storage.memory_queues += self.channels.iter().map(Channel::policy_bits).sum::<u64>();
    }

    /// Counters of one name come several times, to be added up.
    pub fn list_counters(&self, into: &mut Vec<Counter>) {
        for name in CACHES {
            CacheCounters::default().list(name, into);
        }
        for cache in self.endpoints.iter().filter_map(|endpoint| endpoint.cache.as_ref()) {
            cache.counters().list(cache.shape.name, into);
        }
        self.dram_counters().list("memory", into);
        self.traffic().iter().zip(TRAFFIC).for_each(|(traffic, (_, unit))| traffic.list(unit, into));
    }

    fn dram_counters(&self) -> DramCounters {
        let accounts = || self.channels.iter().map(|channel| &channel.account);
        let busiest =
            |time: fn(&Account) -> Time| accounts().max_by_key(|it| it.busy()).map_or(0, |it| time(it).floor());
        DramCounters {
            busy_cycles: busiest(Account::busy),
            data_cycles: busiest(|account| account.data),
            row_cycles: busiest(|account| account.rows),
            turnaround_cycles: busiest(|account| account.turnaround),
            refresh_cycles: busiest(|account| account.refresh),
            row_hits: accounts().map(|account| account.row_hits).sum(),
            row_misses: accounts().map(|account| account.row_misses).sum(),
            turnarounds: accounts().map(|account| account.turnarounds).sum(),
        }
    }

    /// What goes to the shared cache does not count, only what that cache then asks for.
    fn traffic(&self) -> [Traffic; TRAFFIC.len()] {
        let mut traffic = [Traffic::default(); TRAFFIC.len()];
        for endpoint in self.endpoints.iter().filter(|endpoint| !endpoint.is_behind_cache) {
            for (is_depth, moved) in [false, true].into_iter().zip(&endpoint.port.traffic) {
                let total = &mut traffic[endpoint.client.traffic(is_depth)];
                total.read_bytes += moved.read_bytes;
                total.written_bytes += moved.written_bytes;
            }
        }
        traffic
    }

    pub fn start_log(&mut self) {
        self.served.get_or_insert_default();
        for endpoint in self.endpoints.iter_mut().filter(|endpoint| !endpoint.is_behind_cache) {
            endpoint.port.log.get_or_insert_default();
        }
    }

    pub fn take_log(&mut self, into: &mut MemoryLog) {
        into.issued.clear();
        for log in self.endpoints.iter_mut().filter_map(|endpoint| endpoint.port.log.as_mut()) {
            into.issued.extend(log.drain(..).map(|(cycle, request)| Issued::new(cycle, &request)));
        }
        into.issued.sort_by_key(|issued| issued.cycle);
        into.served.clear();
        self.served.iter_mut().for_each(|served| into.served.append(served));
    }
}
