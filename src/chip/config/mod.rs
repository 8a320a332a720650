//! The chip description.

mod derived;
mod file;
pub mod keys;
mod policy;
pub mod presets;
mod setting;

pub use derived::CacheShape;
pub use file::description;
pub use keys::{
    Chip, KEYS, Layout, Overlap, Pattern, Priority, RasterMode, RasterOrder, Replacement, SHORTHANDS, Scheduler, Walker,
};
pub use policy::{DealingPolicy, Policies, ReplacementPolicy, SchedulingPolicy, WaitingRequest};
pub use presets::PRESETS;
pub use setting::{Decimal, Key, Rate, Setting, TileSize};

use crate::error::{Result, bail, nearest};

impl Chip {
    /// Sets one key from text, as `--set KEY=VALUE` does.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let name = key.trim().to_ascii_lowercase();
        let shorthand = SHORTHANDS.iter().find(|shorthand| shorthand.name == name);
        let is_meant = |key: &&Key| shorthand.map_or(key.name == name, |shorthand| (shorthand.covers)(key.name));
        let mut keys = KEYS.iter().filter(is_meant).peekable();
        if keys.peek().is_none() {
            bail!("there is no key `{key}`; the nearest is `{}`", nearest(&name, key_names()).unwrap_or_default());
        }
        for key in keys {
            if (key.set)(self, value.trim()).is_none() {
                bail!("`{name}` must be {}, not `{value}`", (key.expected)());
            }
        }
        Ok(())
    }

    /// The value of one key, as text. `None` for an unknown key, and for one that sets several, as `fifo.depth` does.
    pub fn get(&self, key: &str) -> Option<String> {
        KEYS.iter().find(|known| known.name.eq_ignore_ascii_case(key)).map(|known| (known.get)(self))
    }

    /// The settings that decide what is drawn.
    pub(crate) fn precision_keys(&self) -> Vec<String> {
        let keys = KEYS.iter().filter(|key| key.name.starts_with("precision."));
        keys.map(|key| format!("{}={}", key.name, (key.get)(self))).collect()
    }

    /// The settings that decide what a fast-forward leaves in memory, and whether it fits.
    pub(crate) fn state_keys(&self) -> Vec<String> {
        let mut keys = self.precision_keys();
        keys.push(format!("memory.capacity={}", self.memory.capacity));
        keys
    }

    /// Refuses keys that are each in range but impossible together.
    pub(crate) fn check(&self) -> Result<()> {
        let caches = [self.vertex_cache(), self.texture_cache(), self.depth_cache(), self.color_cache()];
        for cache in caches.into_iter().chain(self.shared_cache()) {
            let CacheShape { name, size, line, ways, .. } = cache;
            if size < line * ways {
                let lines = if name == "shared_cache" { "texture_cache" } else { name };
                bail!("`{name}.size` must be at least `{lines}.line` × `{name}.ways` = {}, not {size}", line * ways);
            }
        }
        if self.is_deferred() && self.has_host_geometry() {
            bail!(
                "`binner.deferred` reads primitives again from the parameter buffer, so `host.primitive_bytes` must be 0"
            );
        }
        let memory = &self.memory;
        if memory.bus_bits.0 < 8 * memory.channels.0 {
            bail!("`memory.channels` must be 1 to {}, so that each has 8 of `memory.bus_bits`", memory.bus_bits.0 / 8);
        }
        if memory.bank_interleave.0 < memory.row_bytes.0 {
            bail!("`memory.bank_interleave` must be at least `memory.row_bytes` = {}", memory.row_bytes.0);
        }
        if memory.refresh_interval != 0 && memory.refresh_interval < 2 * memory.refresh_time {
            bail!(
                "`memory.refresh_interval` must be 0, or at least twice `memory.refresh_time` = {}",
                memory.refresh_time
            );
        }
        Ok(())
    }
}

/// Every name that can be set.
fn key_names() -> impl Iterator<Item = &'static str> {
    KEYS.iter().map(|key| key.name).chain(SHORTHANDS.iter().map(|shorthand| shorthand.name))
}
