//! Drawables: windows, pixmaps and pbuffers. Each has its own size and buffers, whichever context draws to it.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::surface::{Surface, Targets};
use super::visual::{ConfigName, Traits, Visual};
use crate::chip::command::{Buffers, Format, ImageKind, ImageShape, MAX_IMAGE_SIDE, Rect, Slice};
use crate::error::{Result, bail};
use crate::source::driver::api::{Outcome, Stop, gl};
use crate::source::driver::device::{Allocation, Device};

const MAX_DRAWABLES: usize = 1 << 16;
/// The size of a window about which a recording says nothing.
const UNKNOWN_SIZE: [u32; 2] = [32, 32];

bitflags::bitflags! {
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub struct ColorBuffers: u8 {
        const FRONT = 1;
        const BACK = 2;
    }
}

impl ColorBuffers {
    pub fn from_enum(name: u32) -> Outcome<Self> {
        match name {
            gl::NONE => Ok(Self::empty()),
            gl::FRONT | gl::FRONT_LEFT => Ok(Self::FRONT),
            gl::BACK | gl::BACK_LEFT => Ok(Self::BACK),
            gl::FRONT_AND_BACK | gl::LEFT => Ok(Self::all()),
            gl::FRONT_RIGHT | gl::BACK_RIGHT | gl::RIGHT => Err(Stop::Unsupported("stereo")),
            gl::AUX0..=gl::AUX3 => Err(Stop::Unsupported("an auxiliary buffer")),
            _ => Err(Stop::Invalid),
        }
    }
}

/// Where a drawable's size comes from, the least certain first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sizing {
    /// From nothing.
    Guessed,
    /// From the viewport that a context brought along from another drawable.
    Inherited,
    /// From the viewports of a frame that has not ended.
    Inferring,
    Inferred,
    /// From the recorder, or from a query. It may still be resized.
    Measured,
    /// From the call that made a pbuffer, or from the user.
    Fixed,
}

/// A drawable's buffers in video memory.
pub struct Planes {
    pub visual: Visual,
    /// The only colour buffer, if the visual is single-buffered.
    pub back: Surface,
    pub front: Option<Surface>,
    pub depth_stencil: Option<Surface>,
    /// Made at its first use.
    pub accumulation: Option<Allocation>,
}

impl Planes {
    pub fn new(device: &mut Device, [width, height]: [u32; 2], visual: Visual) -> Result<Self> {
        let mut surface = |format, planes| {
            let shape = ImageShape { samples: visual.samples, ..ImageShape::surface(format, width, height) };
            Surface::new(device, shape, planes)
        };
        let color = if visual.has_alpha { Format::Rgba8 } else { Format::Rgbx8 };
        let back = surface(color, Buffers::COLOR)?;
        let front = visual.is_double.then(|| surface(color, Buffers::COLOR)).transpose()?;
        let mut planes = Buffers::empty();
        planes.set(Buffers::DEPTH, visual.depth_bits > 0);
        planes.set(Buffers::STENCIL, visual.has_stencil);
        let format = if visual.depth_bits == 16 { Format::Depth16 } else { Format::Depth24Stencil8 };
        let depth_stencil = (!planes.is_empty()).then(|| surface(format, planes)).transpose()?;
        Ok(Self { visual, back, front, depth_stencil, accumulation: None })
    }

    pub fn front(&self) -> &Surface {
        self.front.as_ref().unwrap_or(&self.back)
    }

    /// The first of the accumulation buffer's two layers.
    pub fn accumulation(&mut self, device: &mut Device) -> Result<Slice> {
        let size = [self.back.size[0], self.back.size[1], 2];
        let shape =
            ImageShape { kind: ImageKind::Texture3d, format: Format::Accumulation, size, levels: 1, samples: 1 };
        let image = self.accumulation.take().map_or_else(|| device.create_image(shape), Ok)?;
        Ok(Slice::of(self.accumulation.insert(image).handle))
    }

    pub fn targets(&self, buffers: ColorBuffers) -> Targets {
        let mut colors = SmallVec::new();
        colors.push(if buffers == ColorBuffers::FRONT { self.front() } else { &self.back }.clone());
        colors.extend(self.front.clone().filter(|_| buffers.is_all()));
        let with = |plane| self.depth_stencil.clone().filter(|surface| surface.planes.contains(plane));
        Targets {
            colors,
            writes_color: !buffers.is_empty(),
            depth: with(Buffers::DEPTH),
            stencil: with(Buffers::STENCIL),
            size: self.back.size,
            samples: self.back.samples,
        }
    }
}

/// The values of the clears that covered a whole drawable.
#[derive(Clone, Copy, Default)]
pub struct Background {
    pub color: [f64; 4],
    pub depth: f64,
    pub stencil: u32,
}

pub struct Drawable {
    pub config: Option<ConfigName>,
    /// What glGet has shown of its visual, or what follows from its kind.
    pub shown: Traits,
    pub size: [u32; 2],
    pub sizing: Sizing,
    /// The answers to queries of its width and height, until both have come.
    pub told_sides: [u32; 2],
    pub is_pbuffer: bool,
    pub planes: Option<Planes>,
    /// Counts its swaps, and the flushes that show its front buffer.
    pub frame: u64,
    pub has_drawn_in_frame: bool,
    pub has_contents: bool,
    /// While its size is not known: what the parts that it turns out to have are filled with.
    pub background: Option<Background>,
    /// The program has destroyed it, but it is still current.
    pub is_destroyed: bool,
}

impl Default for Drawable {
    fn default() -> Self {
        Self {
            config: None,
            shown: Traits::default(),
            size: UNKNOWN_SIZE,
            sizing: Sizing::Guessed,
            told_sides: [0; 2],
            is_pbuffer: false,
            planes: None,
            frame: 0,
            has_drawn_in_frame: false,
            has_contents: false,
            background: None,
            is_destroyed: false,
        }
    }
}

impl Drawable {
    /// Takes a size that the window system has told.
    pub fn measure(&mut self, size: [u32; 2]) {
        if self.sizing != Sizing::Fixed && !size.contains(&0) {
            self.size = size;
            self.sizing = Sizing::Measured;
        }
    }

    /// Learns from a viewport, if nothing better has told the size. Viewports side by side add up.
    pub fn infer(&mut self, viewport: Rect) {
        let reach = [viewport.right(), viewport.top()].map(|side| side.clamp(0, MAX_IMAGE_SIDE as i32) as u32);
        if viewport.is_empty() || reach.contains(&0) || self.sizing >= Sizing::Measured {
            return;
        }
        if self.sizing < Sizing::Inferring {
            self.size = reach;
            self.sizing = Sizing::Inferring;
            return;
        }
        let is_beside = viewport.x >= self.size[0] as i32 || viewport.y >= self.size[1] as i32;
        let is_along_an_edge = viewport.x.min(viewport.y) == 0;
        if is_beside || (is_along_an_edge && self.sizing == Sizing::Inferring) {
            self.size = [0, 1].map(|axis| self.size[axis].max(reach[axis]));
        }
    }

    pub fn end_frame(&mut self) {
        self.frame += 1;
        self.has_drawn_in_frame = false;
        if self.sizing == Sizing::Inferring {
            self.sizing = Sizing::Inferred;
        }
    }
}

#[derive(Default)]
pub struct Drawables {
    /// By the program's own handles.
    pub all: BTreeMap<u64, Drawable>,
    /// The windows that have buffers, the one used longest ago first.
    pub resident: Vec<u64>,
}

impl Drawables {
    /// A window comes into a recording unannounced, so any handle names a drawable.
    pub fn edit(&mut self, handle: u64) -> Result<&mut Drawable> {
        if self.all.len() >= MAX_DRAWABLES && !self.all.contains_key(&handle) {
            bail!("the windows and pbuffers are past the limit of {MAX_DRAWABLES}");
        }
        Ok(self.all.entry(handle).or_default())
    }

    pub fn planes(&self, handle: u64) -> Option<&Planes> {
        self.all.get(&handle)?.planes.as_ref()
    }

    pub fn remove(&mut self, handle: u64) {
        self.all.remove(&handle);
        self.resident.retain(|&other| other != handle);
    }
}
