//! The fragment stage: interpolation, texturing, per-pixel lighting, combiners, fog and the alpha test.
//!
//! The texture unit prefetches. A quad's addresses go to the cache when it comes in, and it waits for its texels in
//! the shell's queue, which is the latency FIFO.

mod blit;
mod combine;
mod datapath;
mod derivatives;
mod ewa;
mod fetch;
mod filter;
mod fog;
mod fxaa;
mod interpolate;
mod light;
mod overlay;
mod ripmap;
mod sample;
mod texture_memory;
mod unit;

pub use datapath::shade;
pub use unit::FragmentUnit;

use crate::chip::clock::{Counter, counters};

counters! {
    Counters {
        /// Quads shaded.
        quads,
        /// Live pixels in those quads.
        pixels,
        /// Those of them that belong to copies, mipmap levels and resolves.
        blit_pixels,
        /// Pixels that the alpha test, a bitmap or a smooth point's rim dropped.
        dropped_pixels,
        /// Pixels lit by the fragment lighting unit.
        lit_pixels,
        /// Cycles that the combiners alone would take.
        combiner_cycles,
    }
}

counters! {
    TextureCounters {
        /// Texels that the filters read.
        texels,
        /// Anisotropic probes beyond the first, counted by the quad.
        extra_probes,
        /// Cycles of the quads whose filters took longer than their combiners.
        filter_cycles,
        /// Whole textures copied into texture memory.
        loads,
        /// Their pages.
        loaded_pages,
    }
}

/// Those of the combiners, and of the texture unit.
#[derive(Clone, Copy, Default)]
pub struct AllCounters {
    pub fragment: Counters,
    pub texture: TextureCounters,
}

impl AllCounters {
    pub fn list(&self, into: &mut Vec<Counter>) {
        self.fragment.list("fragment", into);
        self.texture.list("texture", into);
    }
}
