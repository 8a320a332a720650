//! Memories that each hold one unit's whole texture, in place of a cache.

use super::TextureCounters;
use crate::chip::config::Chip;
use crate::chip::memory::{Access, Accesses, Address};
use crate::chip::state::Job;

/// Where a texture starts, and its pages.
type Texture = (Address, u32);

pub struct TextureMemories {
    held: Vec<Option<Texture>>,
    bytes: u64,
    page: u32,
}

impl TextureMemories {
    pub fn new(chip: &Chip) -> Self {
        let keys = &chip.texture;
        Self { held: vec![None; keys.memories as usize], bytes: keys.memory_bytes.into(), page: keys.page.0 }
    }

    pub fn forget(&mut self) {
        self.held.fill(None);
    }

    /// The job's texture for each memory that it needs. `None` if it has to use the cache.
    pub fn needs(&self, job: &Job) -> Option<Vec<(usize, Texture)>> {
        let context = &job.draw()?.context;
        if self.held.is_empty() || context.pixel.fragment.overlay.is_some() {
            return None;
        }
        let units = context.texturing.units.iter().map(|unit| {
            // Only the levels that its filter can read.
            let views = unit.sampler.levels.iter().map(|level| &level.view);
            let bytes: u64 = views.map(|view| view.format.bytes([view.width, view.height, view.layers])).sum();
            let address = unit.sampler.levels[0].view.layout.address(0, 0);
            (unit.index < self.held.len() && bytes <= self.bytes)
                .then_some((unit.index, (address, (bytes as u32).div_ceil(self.page))))
        });
        units.collect()
    }

    pub fn has(&self, needs: &[(usize, Texture)]) -> bool {
        needs.iter().all(|&(unit, texture)| self.held[unit] == Some(texture))
    }

    /// Lists the pages of the textures that are not here yet.
    pub fn load(&mut self, needs: &[(usize, Texture)], accesses: &mut Accesses, counters: &mut TextureCounters) {
        for &(unit, (address, pages)) in needs {
            if self.held[unit].replace((address, pages)) != Some((address, pages)) {
                counters.loads += 1;
                counters.loaded_pages += u64::from(pages);
                for page in 0..pages {
                    accesses.push(Access::load(address.wrapping_add(page * self.page), self.page));
                }
            }
        }
    }
}
