//! The second-level texture cache, into which the caches of all pipes miss.

use super::Client;
use super::access::LineUse;
use super::endpoint::Endpoint;
use super::port::{Purpose, Request, Ticket};
use crate::chip::clock::{Cycle, NEVER, Schedule};
use crate::chip::config::Chip;

const OWN: usize = Client::SharedTexture as usize;

pub struct SharedCache {
    ports: u32,
    latency: Cycle,
    /// The endpoints that ask it, the next to be served first.
    users: Vec<usize>,
    /// Requests whose lines are on their way, each with the read that brings it. Their senders' misses bound them.
    waiting: Vec<(Request, Ticket)>,
}

impl SharedCache {
    pub fn new(chip: &Chip, endpoints: &[Endpoint]) -> Option<Self> {
        let users: Vec<_> = (0..endpoints.len()).filter(|&index| endpoints[index].is_behind_cache).collect();
        let keys = &chip.shared_cache;
        (!users.is_empty()).then_some(Self {
            ports: keys.ports,
            latency: keys.latency.into(),
            users,
            waiting: Vec::new(),
        })
    }

    /// The clock's edge after cycle `now`. Returns the bytes that it has answered.
    pub fn tick(&mut self, now: Cycle, endpoints: &mut [Endpoint], schedule: &mut Schedule) -> u64 {
        for _ in 0..self.ports {
            let Some(place) = self.users.iter().position(|&user| !endpoints[user].port.requests.is_empty()) else {
                break;
            };
            if !self.look_up(now, endpoints, self.users[place], schedule) {
                break;
            }
            self.users.rotate_left(place + 1);
        }
        let ready = endpoints[OWN].port.ready_through(now);
        let mut answered = 0;
        for (request, _) in self.waiting.extract_if(.., |(_, ticket)| *ticket <= ready) {
            let port = &mut endpoints[usize::from(request.port())].port;
            port.answer(now, &request, now + self.latency, schedule);
            answered += u64::from(request.bytes);
        }
        answered
    }

    /// Returns false if the user's first request must wait.
    fn look_up(&mut self, now: Cycle, endpoints: &mut [Endpoint], user: usize, schedule: &mut Schedule) -> bool {
        let Ok([own, user]) = endpoints.get_disjoint_mut([OWN, user]) else { return false };
        let Some(cache) = &mut own.cache else { return false };
        let request = user.port.requests[0];
        if user.epoch > own.epoch && cache.flush(now, &mut own.port).is_ok() {
            own.epoch = user.epoch;
        }
        let line = LineUse { address: request.address, read: true, purpose: Purpose::Own, written: 0 };
        if cache.access(now, &mut own.port, line).is_err() {
            return false;
        }
        // The line is passed on as it arrives, and it cannot be replaced before that.
        cache.leases.current += 1;
        cache.leases.release(now);
        self.waiting.push((request, cache.last_ticket()));
        user.port.requests.pop_front();
        schedule.wake(std::mem::take(&mut user.port.awaiting_room));
        true
    }

    /// The next cycle after `now` at whose end it has something to do.
    pub fn next_event(&self, now: Cycle, endpoints: &[Endpoint]) -> Cycle {
        if self.users.iter().any(|&user| !endpoints[user].port.requests.is_empty()) {
            now + 1
        } else if self.waiting.is_empty() {
            NEVER
        } else {
            endpoints[OWN].port.next_arrival.max(now + 1)
        }
    }
}
