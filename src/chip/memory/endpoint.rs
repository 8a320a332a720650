//! One client's side of memory: its port, and its cache if it has one.

use std::collections::VecDeque;

use super::cache::Cache;
use super::port::{Port, Stall, Ticket};
use super::{Access, Accesses, Client, REQUEST_BITS};
use crate::chip::clock::{Cycle, Storage, Time};
use crate::chip::config::Chip;

pub struct Endpoint {
    pub client: Client,
    pub port: Port,
    pub cache: Option<Box<Cache>>,
    /// The bytes of its largest write, or `None` if the chip never uses it.
    pub write_bytes: Option<u32>,
    /// Whether it asks the shared cache, not the channels.
    pub is_behind_cache: bool,
    /// The count of changes to textures that its cache has been emptied for.
    pub epoch: u64,
    /// Of each [`Access::Mark`] that has not been awaited. `binner.read_ahead` bounds them.
    marked: VecDeque<Ticket>,
    /// When the time of the last [`Access::Pace`] is up.
    pub paced_until: Time,
}

impl Endpoint {
    pub fn new(chip: &Chip, client: Client, index: usize) -> Self {
        let needs = client.needs(chip);
        let is_texture = matches!(client, Client::Texture | Client::SharedTexture);
        Self {
            client,
            port: Port::new(chip, index, needs.reads, is_texture),
            cache: needs.cache.map(|shape| Box::new(Cache::new(chip, shape))),
            write_bytes: needs.is_used.then_some(needs.write_bytes),
            is_behind_cache: client == Client::Texture && chip.shared_cache().is_some(),
            epoch: 0,
            marked: VecDeque::new(),
            paced_until: Time::ZERO,
        }
    }

    pub fn count_storage(&self, storage: &mut Storage) {
        let Some(write_bytes) = self.write_bytes else { return };
        self.cache.iter().for_each(|cache| cache.count_storage(storage));
        let waiting = self.port.depth as u64 * (REQUEST_BITS + 8 * u64::from(write_bytes));
        storage.memory_queues += waiting + self.port.most_reads * REQUEST_BITS;
    }

    #[inline(always)]
    pub fn is_past(&mut self, now: Cycle, stall: Stall) -> bool {
        match stall {
            Stall::Read(ticket) => self.port.await_read(now, ticket).is_ok(),
            Stall::Full => self.port.requests.len() < self.port.depth,
            Stall::Drain => self.port.requests.is_empty(),
            Stall::Lease(lease) => self.cache.as_ref().is_none_or(|cache| cache.leases.get_past(now, lease).is_ok()),
            Stall::Until(cycle) => cycle <= now,
        }
    }

    /// Fails at the first access that there is no room for; the next call goes on from there.
    #[inline(always)]
    pub fn issue(&mut self, now: Cycle, accesses: &mut Accesses) -> Result<(), Stall> {
        while let Some(&access) = accesses.list.get(accesses.issued) {
            match (access, &mut self.cache) {
                (Access::Line(line), Some(cache)) => {
                    if !cache.hit(line) {
                        accesses.fill_time += cache.access(now, &mut self.port, line)?;
                    }
                    accesses.lookups += 1;
                }
                _ => self.try_access(now, access)?,
            }
            accesses.issued += 1;
        }
        accesses.list.clear();
        accesses.issued = 0;
        accesses.ticket = self.port.issued;
        Ok(())
    }

    /// Any access but that of a line.
    #[inline(never)]
    fn try_access(&mut self, now: Cycle, access: Access) -> Result<(), Stall> {
        let port = &mut self.port;
        match (access, &mut self.cache) {
            (Access::Load { address, bytes, purpose }, _) => port.read(now, address, bytes, purpose)?,
            (Access::Store { address, bytes, purpose }, _) => port.write(now, address, bytes, purpose)?,
            (Access::Drain, _) if !port.requests.is_empty() => return Err(Stall::Drain),
            (Access::Mark, _) => self.marked.push_back(port.issued),
            (Access::AwaitMark, _) => {
                port.await_read(now, self.marked.front().copied().unwrap_or(0))?;
                self.marked.pop_front();
            }
            (Access::Pace(_), _) if self.paced_until.floor() > now => {
                return Err(Stall::Until(self.paced_until.floor()));
            }
            (Access::Pace(length), _) => self.paced_until = self.paced_until.max(Time::cycles(now)) + length,
            (Access::Flush, Some(cache)) => cache.flush(now, port)?,
            (Access::Invalidate(epoch), Some(cache)) => {
                cache.flush(now, port)?;
                self.epoch = epoch;
            }
            (Access::Discard(address), Some(cache)) => cache.discard(now, port, address)?,
            (Access::NextSpan, Some(cache)) => cache.next_span(now, port)?,
            _ => {}
        }
        Ok(())
    }
}
