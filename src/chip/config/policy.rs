//! A user's own policies, in place of those that keys choose. They change cycles, and never a pixel.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::Chip;
use crate::error::{Result, bail};

const CACHES: [&str; 5] = ["vertex_cache", "texture_cache", "shared_cache", "depth_cache", "color_cache"];

/// Chooses the line that a cache gives up. Each cache has its own, made anew for each frame.
pub trait ReplacementPolicy {
    /// The line at `address` was used. After a miss, it has just taken this way.
    fn used(&mut self, set: usize, way: usize, address: u32, is_miss: bool);

    /// The way of a full set to replace. While that line is still in use, the cache waits and asks again.
    fn victim(&self, set: usize) -> usize;

    /// The bits that hardware would need for the policy's state. They count in `storage_bits`.
    fn bits(&self) -> u64;
}

/// Chooses the request that a DRAM channel serves next. Each channel has its own, made anew for each frame.
pub trait SchedulingPolicy {
    /// The place in `waiting`, which has the oldest first and is never empty. So that no request waits for ever,
    /// one that has been passed over 16 times is offered alone.
    fn choose(&mut self, waiting: &[WaitingRequest], cycle: u64) -> usize;

    /// The bits that hardware would need for the policy's state. They count in `storage_bits`.
    fn bits(&self) -> u64;
}

/// A request in a channel's queue.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct WaitingRequest {
    /// Its name in `traffic`, such as `texture` or `scanout`.
    pub client: &'static str,
    /// Within its channel.
    pub address: u32,
    /// How many it moves.
    pub bytes: u32,
    /// Otherwise it is a read.
    pub is_write: bool,
    /// The bank of its channel that it lies in.
    pub bank: usize,
    /// The row that it lies in.
    pub row: u32,
    /// Whether that row is open, so that the request would be a row hit.
    pub is_row_open: bool,
}

/// Gives each tile of `raster.tile` to a pixel pipe. It must give the same answer each time.
pub trait DealingPolicy: Send + Sync + RefUnwindSafe {
    /// The pipe, from 0 to `pipes` − 1, of the tile in this column from the left and this row from the bottom.
    fn pipe(&self, column: u32, row: u32, pipes: usize) -> usize;
}

type MakeReplacement = dyn Fn(usize, usize) -> Box<dyn ReplacementPolicy> + Send + Sync + RefUnwindSafe;
type MakeScheduler = dyn Fn() -> Box<dyn SchedulingPolicy> + Send + Sync + RefUnwindSafe;

/// Code cannot be compared, so a policy equals only its own clones.
pub struct Shared<T: ?Sized>(pub Arc<T>);

impl<T: ?Sized> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: ?Sized> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T: ?Sized> Eq for Shared<T> {}

impl<T: ?Sized> fmt::Debug for Shared<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Policy")
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Policies {
    replacements: [Option<Shared<MakeReplacement>>; CACHES.len()],
    scheduler: Option<Shared<MakeScheduler>>,
    pub dealer: Option<Shared<dyn DealingPolicy>>,
}

impl Policies {
    pub fn replacement(&self, cache: &str, sets: usize, ways: usize) -> Option<Box<dyn ReplacementPolicy>> {
        let make = self.replacements[CACHES.iter().position(|&name| name == cache)?].as_ref()?;
        Some(make.0(sets, ways))
    }

    pub fn scheduler(&self) -> Option<Box<dyn SchedulingPolicy>> {
        self.scheduler.as_ref().map(|make| make.0())
    }
}

impl Chip {
    /// Takes the place of the `replacement` key of a cache, such as `texture_cache`. `make` is given its sets and its ways.
    ///
    /// A run panics if the policy names a way that the cache does not have.
    pub fn set_replacement<P: ReplacementPolicy + 'static>(
        &mut self,
        cache: &str,
        make: impl Fn(usize, usize) -> P + Send + Sync + RefUnwindSafe + 'static,
    ) -> Result<()> {
        let Some(place) = CACHES.iter().position(|name| name.eq_ignore_ascii_case(cache)) else {
            bail!("there is no cache `{cache}`; the caches are {}", CACHES.join(", "));
        };
        self.policies.replacements[place] = Some(Shared(Arc::new(move |sets, ways| Box::new(make(sets, ways)))));
        Ok(())
    }

    /// Takes the place of `memory.scheduler` and `memory.priority`.
    ///
    /// A run panics if the policy names a request that was not offered.
    pub fn set_scheduler<P: SchedulingPolicy + 'static>(
        &mut self,
        make: impl Fn() -> P + Send + Sync + RefUnwindSafe + 'static,
    ) {
        self.policies.scheduler = Some(Shared(Arc::new(move || Box::new(make()))));
    }

    /// Takes the place of `pixel.pattern`, and in tiled mode of the rule that a tile goes to the next free pipe.
    ///
    /// A run panics if the policy names a pipe that the chip does not have.
    pub fn set_dealer(&mut self, policy: impl DealingPolicy + 'static) {
        self.policies.dealer = Some(Shared(Arc::new(policy)));
    }
}
