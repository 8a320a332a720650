//! How each window system describes a visual: as a list of attributes, or in WGL also as a structure.

use crate::source::apitrace::Value;
use crate::source::driver::api::{Outcome, require};
use crate::source::driver::state::visual::{Trait, Traits};

/// CGL numbers the sizes of its buffers, and `DOUBLEBUFFER`, as GLX does.
mod glx {
    pub const USE_GL: u32 = 1;
    pub const BUFFER_SIZE: u32 = 2;
    pub const RGBA: u32 = 4;
    pub const DOUBLEBUFFER: u32 = 5;
    pub const STEREO: u32 = 6;
    pub const ALPHA_SIZE: u32 = 11;
    pub const DEPTH_SIZE: u32 = 12;
    pub const STENCIL_SIZE: u32 = 13;
    pub const ACCUM_RED_SIZE: u32 = 14;
    pub const ACCUM_ALPHA_SIZE: u32 = 17;
    pub const FBCONFIG_ID: u32 = 0x8013;
    pub const SAMPLE_BUFFERS: u32 = 100_000;
    pub const SAMPLES: u32 = 100_001;
}

mod cgl {
    pub const COLOR_SIZE: u32 = 8;
    pub const SAMPLE_BUFFERS: u32 = 55;
    pub const SAMPLES: u32 = 56;
    /// The sizes and counts, the renderer, the display mask, the profile and the screen count. The others stand alone.
    pub const WITH_VALUES: [u32; 12] = [7, 8, 11, 12, 13, 14, 55, 56, 70, 84, 99, 128];
}

mod egl {
    pub const BUFFER_SIZE: u32 = 0x3020;
    pub const ALPHA_SIZE: u32 = 0x3021;
    pub const DEPTH_SIZE: u32 = 0x3025;
    pub const STENCIL_SIZE: u32 = 0x3026;
    pub const CONFIG_ID: u32 = 0x3028;
    pub const SAMPLES: u32 = 0x3031;
    pub const SAMPLE_BUFFERS: u32 = 0x3032;
    pub const NONE: u32 = 0x3038;
}

mod wgl {
    pub const DOUBLE_BUFFER: u32 = 0x2011;
    pub const COLOR_BITS: u32 = 0x2014;
    pub const ALPHA_BITS: u32 = 0x201b;
    pub const ACCUM_BITS: u32 = 0x201d;
    pub const ACCUM_RED_BITS: u32 = 0x201e;
    pub const ACCUM_ALPHA_BITS: u32 = 0x2021;
    pub const DEPTH_BITS: u32 = 0x2022;
    pub const STENCIL_BITS: u32 = 0x2023;
    pub const SAMPLE_BUFFERS: u32 = 0x2041;
    pub const SAMPLES: u32 = 0x2042;
}

/// The positions of the fields of a `PIXELFORMATDESCRIPTOR`, and the bits of its flags.
mod pfd {
    pub const FLAGS: usize = 2;
    pub const PIXEL_TYPE: usize = 3;
    pub const ALPHA_BITS: usize = 11;
    pub const ACCUM_BITS: usize = 13;
    pub const ACCUM_RED_BITS: usize = 14;
    pub const DEPTH_BITS: usize = 18;
    pub const STENCIL_BITS: usize = 19;

    pub const DOUBLEBUFFER: u32 = 1;
    pub const DEPTH_DONT_CARE: u32 = 0x2000_0000;
    pub const DOUBLEBUFFER_DONT_CARE: u32 = 0x4000_0000;
}

const DONT_CARE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum System {
    Glx,
    Egl,
    Wgl,
    Cgl,
}

impl System {
    /// The trait that an attribute gives.
    pub fn meaning(self, name: u32) -> Option<Trait> {
        use System::*;
        Some(match (self, name) {
            (Glx | Cgl, glx::ALPHA_SIZE) | (Egl, egl::ALPHA_SIZE) | (Wgl, wgl::ALPHA_BITS) => Trait::Alpha,
            (Glx | Cgl, glx::DEPTH_SIZE) | (Egl, egl::DEPTH_SIZE) | (Wgl, wgl::DEPTH_BITS) => Trait::Depth,
            (Glx | Cgl, glx::STENCIL_SIZE) | (Egl, egl::STENCIL_SIZE) | (Wgl, wgl::STENCIL_BITS) => Trait::Stencil,
            (Glx | Cgl, glx::ACCUM_RED_SIZE) | (Wgl, wgl::ACCUM_BITS | wgl::ACCUM_RED_BITS) => Trait::Accumulation,
            (Glx, glx::SAMPLES) | (Cgl, cgl::SAMPLES) | (Egl, egl::SAMPLES) | (Wgl, wgl::SAMPLES) => Trait::Samples,
            (Glx | Cgl, glx::DOUBLEBUFFER) | (Wgl, wgl::DOUBLE_BUFFER) => Trait::DoubleBuffer,
            _ => return None,
        })
    }

    /// The same for a request, in which other attributes imply a trait too.
    fn demand(self, name: u32, value: u32) -> Option<Trait> {
        use System::*;
        match (self, name) {
            (Glx, glx::BUFFER_SIZE) | (Egl, egl::BUFFER_SIZE) | (Cgl, cgl::COLOR_SIZE) | (Wgl, wgl::COLOR_BITS) => {
                (value > 24).then_some(Trait::Alpha)
            }
            (Glx, glx::ACCUM_RED_SIZE..=glx::ACCUM_ALPHA_SIZE) | (Wgl, wgl::ACCUM_RED_BITS..=wgl::ACCUM_ALPHA_BITS) => {
                Some(Trait::Accumulation)
            }
            (Glx, glx::SAMPLE_BUFFERS)
            | (Cgl, cgl::SAMPLE_BUFFERS)
            | (Egl, egl::SAMPLE_BUFFERS)
            | (Wgl, wgl::SAMPLE_BUFFERS) => Some(Trait::Samples),
            _ => self.meaning(name),
        }
    }

    fn gather(self, attributes: impl Iterator<Item = (u32, u32)>) -> Traits {
        let mut asked = Traits::BARE;
        for (name, value) in attributes.filter(|&(_, value)| value != DONT_CARE) {
            if let Some(which) = self.demand(name, value) {
                asked.raise(which, value);
            }
        }
        asked
    }

    /// What a list of names and values asks for.
    pub fn request(self, list: Value) -> Traits {
        self.gather(attributes(list))
    }
}

/// The names and values of an attribute list.
pub fn attributes(list: Value) -> impl Iterator<Item = (u32, u32)> {
    attributes_and_flags(list, |_| true)
}

/// The same where some names stand alone. Those have the value 1.
fn attributes_and_flags(list: Value, has_value: fn(u32) -> bool) -> impl Iterator<Item = (u32, u32)> {
    let mut numbers = list.elements().map(|number| number.integer() as u32);
    std::iter::from_fn(move || {
        let name = numbers.next().filter(|name| ![0, egl::NONE].contains(name))?;
        Some((name, if has_value(name) { numbers.next()? } else { 1 }))
    })
}

/// A list that is empty, or that names a visual by its number, only looks visuals up.
pub fn is_request(list: Value) -> bool {
    let is_by_id = |(name, value)| [glx::FBCONFIG_ID, egl::CONFIG_ID].contains(&name) && value != DONT_CARE;
    attributes(list).next().is_some() && !attributes(list).any(is_by_id)
}

/// What glXChooseVisual is asked for.
pub fn glx_visual_request(list: Value) -> Traits {
    let has_value = |name| ![glx::USE_GL, glx::RGBA, glx::DOUBLEBUFFER, glx::STEREO].contains(&name);
    let mut asked = System::Glx.gather(attributes_and_flags(list, has_value));
    asked.raise(Trait::DoubleBuffer, 0);
    let is_indexed = attributes_and_flags(list, has_value).all(|(name, _)| name != glx::RGBA);
    asked.set(Trait::ColorIndex, is_indexed.into());
    asked
}

/// What CGLChoosePixelFormat is asked for.
pub fn cgl_request(list: Value) -> Traits {
    let mut asked = System::Cgl.gather(attributes_and_flags(list, |name| cgl::WITH_VALUES.contains(&name)));
    asked.raise(Trait::DoubleBuffer, 0);
    asked
}

/// The traits in a `PIXELFORMATDESCRIPTOR`.
pub fn descriptor(structure: Value) -> Outcome<Traits> {
    let fields: Vec<u32> =
        structure.elements().take(pfd::STENCIL_BITS + 1).map(|field| field.integer() as u32).collect();
    require(fields.len() > pfd::STENCIL_BITS && fields[pfd::FLAGS] != 0)?;
    let flags = fields[pfd::FLAGS];
    let mut traits = Traits::BARE;
    traits.set(Trait::ColorIndex, fields[pfd::PIXEL_TYPE]);
    traits.set(Trait::Alpha, fields[pfd::ALPHA_BITS]);
    traits.set(Trait::Accumulation, fields[pfd::ACCUM_BITS].max(fields[pfd::ACCUM_RED_BITS]));
    traits.set(Trait::Depth, if flags & pfd::DEPTH_DONT_CARE == 0 { fields[pfd::DEPTH_BITS] } else { 24 });
    traits.set(Trait::Stencil, fields[pfd::STENCIL_BITS]);
    if flags & pfd::DOUBLEBUFFER_DONT_CARE == 0 {
        traits.set(Trait::DoubleBuffer, flags & pfd::DOUBLEBUFFER);
    }
    Ok(traits)
}
