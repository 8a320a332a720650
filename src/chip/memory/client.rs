//! All that a stage sees of memory's timing: its own port.

use super::cache::{Cache, LineSizes};
use super::port::{Port, Ticket};
use super::{Access, Accesses, Address, CacheUser, Client, MemorySystem};
use crate::chip::clock::{Cycle, NEVER, Units};

/// A client's port, for one tick of its shell.
pub struct MemoryPort<'a> {
    pub(super) system: &'a mut MemorySystem,
    pub(super) client: Client,
}

impl MemoryPort<'_> {
    #[inline(always)]
    fn port(&mut self) -> &mut Port {
        &mut self.system.endpoints[self.client as usize].port
    }

    #[inline(always)]
    pub fn requests<'a>(&'a mut self, accesses: &'a mut Accesses) -> Requests<'a> {
        let endpoint = &mut self.system.endpoints[self.client as usize];
        Requests { cache: &mut endpoint.cache, issued: endpoint.port.issued, accesses }
    }

    /// Whether what held up the accesses is over.
    #[inline(always)]
    pub fn is_worth_a_try(&mut self, now: Cycle, accesses: &Accesses) -> bool {
        self.port().get_past(now, accesses.stall).is_ok()
    }

    /// Issues as many of the accesses as there is room for. Returns whether all are out.
    #[inline(always)]
    pub fn issue(&mut self, now: Cycle, accesses: &mut Accesses) -> bool {
        self.system.issue(now, self.client, accesses)
    }

    /// Returns false if there is no room.
    pub fn issue_one(&mut self, now: Cycle, access: Access) -> bool {
        self.system.issue_one(now, self.client, access).is_ok()
    }

    #[inline(always)]
    pub fn ready_through(&mut self, now: Cycle) -> Ticket {
        self.port().ready_through(now)
    }

    #[inline(always)]
    pub fn wake_on_room(&mut self, unit: Units) {
        self.port().awaiting_room |= unit;
    }

    /// When the next read comes back. If that is not known yet, the port will wake `unit` then.
    #[inline(always)]
    pub fn wake_on_read(&mut self, now: Cycle, unit: Units) -> Cycle {
        let arrival = self.port().arrival_after(now);
        self.port().awaiting_read |= if arrival == NEVER { unit } else { 0 };
        arrival
    }
}

/// Where a unit lists what one operation needs of memory.
pub struct Requests<'a> {
    cache: &'a mut Option<Cache>,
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

    /// Sets the stored sizes of the cache's lines.
    pub fn set_line_sizes(&mut self, sizes: LineSizes) {
        if let Some(cache) = self.cache {
            cache.sizes = sizes;
        }
    }

    pub fn set_line_size(&mut self, address: Address, bytes: u16) {
        if let Some(cache) = self.cache
            && let Some(size) =
                cache.sizes.bytes.get_mut((address.wrapping_sub(cache.sizes.base) >> cache.line_shift) as usize)
        {
            *size = bytes;
        }
    }
}
