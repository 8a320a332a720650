//! What shading a quad costs.

use std::rc::Rc;

use super::{AllCounters, shade};
use crate::chip::clock::{Counter, Cycle, Inlet, Time};
use crate::chip::command::Bump;
use crate::chip::config::{Chip, keys};
use crate::chip::memory::{Access, CacheUser, Client, Requests, Store};
use crate::chip::number::lanes::Level;
use crate::chip::packet::{Carrier, Flush, Marker, PixelPacket, Pixels, Quad, bits};
use crate::chip::state::{Job, job};
use crate::chip::unit::{QuadRate, Spec, Step, Unit, period};

pub struct Ports<'a> {
    pub vectors: &'a Level,
    pub store: &'a Store,
}

pub struct FragmentUnit {
    keys: keys::Fragment,
    rate: QuadRate,
    /// A quarter of a texel's time, since a quad may be charged by the pixel.
    quarter_texel: Time,
    job: Option<Rc<Job>>,
    /// Through the combiners, for each quad of the job in hand.
    passes: u32,
    carrier: Carrier,
    texture_epoch: u64,
    filter_time: Time,
    counters: AllCounters,
}

impl FragmentUnit {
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
    fn take_quad(&mut self, quad: &mut Quad, ports: &Ports, cache: CacheUser) -> (Time, bool) {
        self.carrier.receive(quad);
        let (Some(job), Some(primitive)) = (&self.job, &self.carrier.primitive) else { return (Time::ZERO, false) };
        let texels = shade(
            *ports.vectors,
            ports.store,
            job,
            primitive,
            quad,
            Some((cache, self.rate.reading_lanes(quad))),
            &mut self.counters,
        );
        let combining = self.rate.quad(quad) * self.passes;
        let filtering = self.quarter_texel * (texels * self.rate.charged_pixels(quad));
        if filtering > combining {
            self.filter_time += filtering;
            self.counters.texture.filter_cycles = self.filter_time.floor();
        }
        let goes_on = self.rate.goes_on(quad);
        if goes_on {
            self.carrier.hand_on(quad);
        }
        (combining.max(filtering), goes_on)
    }

    #[cold]
    fn take_marker(&mut self, marker: &Marker, memory: &mut Requests) {
        match marker {
            Marker::Begin(job) => {
                // Tiles bring old jobs round again, and those must not empty the cache each time.
                if job.epochs.textures > self.texture_epoch {
                    self.texture_epoch = job.epochs.textures;
                    memory.push(Access::Flush);
                }
                (self.passes, self.job) = (self.passes(job), Some(job.clone()));
            }
            Marker::Fence { flush, .. } if *flush != Flush::No => memory.push(Access::Flush),
            _ => {}
        }
    }
}

impl Unit for FragmentUnit {
    type In = PixelPacket;
    type Out = PixelPacket;
    type Ports<'a> = Ports<'a>;
    const USES_MEMORY: bool = true;

    fn new(chip: &Chip) -> (Self, Spec) {
        let unit = Self {
            keys: chip.fragment.clone(),
            rate: QuadRate::new(chip, chip.fragment.rate),
            quarter_texel: period(chip.texture.rate).quarter(),
            job: None,
            passes: 1,
            carrier: Carrier::default(),
            texture_epoch: 0,
            filter_time: Time::ZERO,
            counters: AllCounters::default(),
        };
        let spec = Spec {
            fifo: chip.fifo.fragment,
            entry_bits: bits::QUAD + bits::DEPTHS,
            period: unit.rate.shortest(),
            shortest: unit.rate.shortest(),
            latency: chip.fragment.latency,
            memory: Some((Client::Texture, chip.texture.queue)),
        };
        (unit, spec)
    }

    #[inline(always)]
    fn step(
        &mut self,
        _: Cycle,
        input: &mut impl Inlet<Self::In>,
        ports: &mut Ports,
        memory: &mut Requests,
    ) -> Step<Self::Out> {
        let Some(mut packet) = input.pop() else { return Step::Starved };
        let (length, goes_on) = match &mut *packet {
            Pixels::Quad(quad) => self.take_quad(quad, ports, memory.cache()),
            Pixels::Block(block) => (self.rate.block(*block), true),
            Pixels::Marker(marker) => {
                self.take_marker(marker, memory);
                (Time::CYCLE, true)
            }
        };
        Step::Done(length, packet.kept_if(goes_on))
    }

    fn job(&self) -> u32 {
        job::id_of(&self.job)
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.counters.list(into);
    }
}
