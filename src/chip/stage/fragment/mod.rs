//! The fragment stage: interpolation, texturing, per-pixel lighting, combiners, fog and the alpha test.
//!
//! The texture unit prefetches. A quad's addresses go to the cache when it comes in, and it waits for its texels in
//! the shell's queue, which is the latency FIFO.

mod blit;
mod combine;
mod fetch;
mod filter;
mod fog;
mod interpolate;
mod level;
mod light;
mod sample;
mod shade;
mod state;
mod texturing;

use std::hint::cold_path;
use std::rc::Rc;

pub use blit::{Blit, Resample};
pub use shade::shade;
pub use state::FragmentState;
pub use texturing::Texturing;

use super::pace::{PixelPace, period};
use super::packet::Carrier;
use super::shell::{Spec, Step};
use super::{Flush, Job, Machine, Marker, PixelPacket, Pixels, Quad, Unit, Wires};
use crate::chip::clock::{Inlet, Time, counters};
use crate::chip::command::Bump;
use crate::chip::config::{Chip, keys};
use crate::chip::memory::{Access, Accesses, CacheUser, Client};

counters! {
    Counters {
        /// Quads shaded.
        quads,
        /// Live pixels in those quads.
        pixels,
        /// Pixels that the alpha test, a bitmap or a smooth point's rim dropped.
        dropped_pixels,
        /// Pixels lit by the fragment lighting unit.
        lit_pixels,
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
    }
}

pub struct FragmentUnit {
    keys: keys::Fragment,
    queue: u32,
    pace: PixelPace,
    /// A quarter of a texel's time, since a quad may be charged by the pixel.
    quarter_texel: Time,
    job: Option<Rc<Job>>,
    /// Through the combiners, for each quad of the job in hand.
    passes: u32,
    carrier: Carrier,
    texture_epoch: u64,
    filter_time: Time,
}

impl FragmentUnit {
    pub fn new(chip: &Chip) -> Self {
        Self {
            keys: chip.fragment.clone(),
            queue: chip.texture.queue,
            pace: PixelPace::new(chip, chip.fragment.rate),
            quarter_texel: period(chip.texture.rate).quarter(),
            job: None,
            passes: 1,
            carrier: Carrier::default(),
            texture_epoch: 0,
            filter_time: Time::ZERO,
        }
    }

    fn passes(&self, job: &Job) -> u32 {
        let Some(context) = job.draw().map(|draw| &draw.context) else { return 1 };
        let lighting = &context.lighting;
        let lights = if lighting.is_per_pixel() {
            lighting.lights.len() as u32 + u32::from(lighting.bump != Bump::Off)
        } else {
            0
        };
        (context.texturing.units.len() as u32).div_ceil(self.keys.combiners).max(1) + lights * self.keys.light_passes
    }

    /// Returns the quad's time, and whether it goes on.
    #[inline(always)]
    fn take_quad(&mut self, quad: &mut Quad, machine: &mut Machine, cache: CacheUser) -> (Time, bool) {
        self.carrier.receive(quad);
        let (Some(job), Some(primitive)) = (&self.job, &self.carrier.primitive) else { return (Time::ZERO, false) };
        let texels = shade(machine, job, primitive, quad, Some((cache, self.pace.reading_lanes(quad))));
        let combining = self.pace.quad(quad) * self.passes;
        let filtering = self.quarter_texel * (texels * self.pace.charged_pixels(quad));
        if filtering > combining {
            self.filter_time += filtering;
            machine.counters.texture.filter_cycles = self.filter_time.floor();
        }
        let goes_on = self.pace.goes_on(quad);
        if goes_on {
            self.carrier.hand_on(quad);
        }
        (combining.max(filtering), goes_on)
    }

    #[inline(never)]
    fn take_marker(&mut self, marker: &Marker, accesses: &mut Accesses) {
        match marker {
            Marker::Begin(job) => {
                // Tiles bring old jobs round again, and those must not empty the cache each time.
                if job.epochs.textures > self.texture_epoch {
                    self.texture_epoch = job.epochs.textures;
                    accesses.push(Access::Flush);
                }
                (self.passes, self.job) = (self.passes(job), Some(job.clone()));
            }
            Marker::Fence { flush, .. } if *flush != Flush::No => accesses.push(Access::Flush),
            _ => {}
        }
    }
}

impl Unit for FragmentUnit {
    type In = PixelPacket;
    type Out = PixelPacket;

    fn spec(&self) -> Spec {
        let period = self.pace.shortest();
        Spec { period, shortest: period, latency: self.keys.latency, memory: Some((Client::Texture, self.queue)) }
    }

    #[inline(always)]
    fn step(
        &mut self,
        input: &mut impl Inlet<Self::In>,
        machine: &mut Machine,
        wires: &mut Wires,
        accesses: &mut Accesses,
    ) -> Step<Self::Out> {
        let Some(mut packet) = input.pop() else { return Step::Starved };
        let (length, goes_on) = match &mut *packet {
            Pixels::Quad(quad) => self.take_quad(quad, machine, wires.memory.cache(Client::Texture, accesses)),
            Pixels::Block(block) => {
                cold_path();
                (self.pace.block(*block), true)
            }
            Pixels::Marker(marker) => {
                cold_path();
                self.take_marker(marker, accesses);
                (Time::CYCLE, true)
            }
        };
        Step::Done(length, wires.spares.keep_unless(goes_on, packet))
    }

    fn has_more(&self) -> bool {
        false
    }

    fn job(&self) -> u32 {
        self.job.as_ref().map_or(0, |job| job.id)
    }
}
