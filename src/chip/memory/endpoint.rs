//! One client's side of memory: its port, and its cache if it has one.

use super::cache::Cache;
use super::port::{Port, Stall};
use super::{Access, Accesses};
use crate::chip::clock::Cycle;

pub struct Endpoint {
    pub port: Port,
    pub cache: Option<Cache>,
}

impl Endpoint {
    /// Fails at the first access that there is no room for; the next call goes on from there.
    #[inline(always)]
    pub fn issue(&mut self, now: Cycle, accesses: &mut Accesses) -> Result<(), Stall> {
        while let Some(&access) = accesses.list.get(accesses.issued) {
            match (access, &mut self.cache) {
                (Access::Line { address, read, write }, Some(cache)) => {
                    if !cache.hit(address, read, write) {
                        accesses.fill_time += cache.access(now, &mut self.port, address, read, write)?;
                    }
                }
                _ => self.try_access(now, access)?,
            }
            accesses.issued += 1;
        }
        accesses.list.clear();
        (accesses.issued, accesses.ticket) = (0, self.port.issued);
        Ok(())
    }

    /// Any access but that of a line.
    #[inline(never)]
    pub fn try_access(&mut self, now: Cycle, access: Access) -> Result<(), Stall> {
        let Self { port, cache } = self;
        match (access, cache) {
            (Access::Flush, Some(cache)) => cache.flush(now, port)?,
            (Access::Drain, _) => port.get_past(now, Stall::Queue(0))?,
            (Access::Discard(address), Some(cache)) => cache.discard(address),
            (Access::Load { address, bytes }, _) => {
                port.find_room(now, true, false)?;
                port.read(address, bytes, false);
            }
            (Access::Store { address, bytes, is_texture }, _) => {
                port.find_room(now, false, true)?;
                port.write(address, bytes, is_texture);
            }
            (Access::Post { address, bytes }, _) => port.write(address, bytes, false),
            (Access::Line { .. } | Access::Discard(_) | Access::Flush, _) => {}
        }
        Ok(())
    }
}
