//! Windows and their buffers.

use crate::source::driver::api::{Outcome, Stop, gl};
use crate::source::driver::device::Allocation;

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
            _ => Err(Stop::Invalid),
        }
    }
}

pub struct Window {
    pub drawable: u64,
    pub size: [u32; 2],
    /// Whether the recorder gave the size. If not, the window grows to hold each viewport.
    pub is_measured: bool,
    pub back: Allocation,
    pub front: Allocation,
    pub depth: Allocation,
}

#[derive(Default)]
pub struct Windows(pub Vec<Window>);

impl Windows {
    pub fn get(&self, drawable: u64) -> Option<&Window> {
        self.0.iter().find(|window| window.drawable == drawable)
    }
}
