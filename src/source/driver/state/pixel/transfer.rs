//! What happens to pixels on their way in: scale, bias, shift and the pixel maps.

use crate::source::driver::api::{Arguments, Outcome, gl, unit_range, unknown};

/// Mesa's limit.
pub const MAX_MAP_ENTRIES: usize = 256;
/// The maps are in the order of their enums: index and stencil to themselves, index to each channel, each channel to
/// itself.
pub const PIXEL_MAPS: usize = 10;
const STENCIL_MAP: usize = 1;
pub const INDEX_TO_RED: usize = 2;
pub const RED_TO_RED: usize = 6;

#[derive(Clone)]
pub struct PixelTransfer {
    /// The scale and the bias of red, green, blue, alpha and depth.
    channels: [[f64; 2]; 5],
    index_shift: i32,
    index_offset: i32,
    maps_color: bool,
    maps_stencil: bool,
    pub zoom: [f64; 2],
    pub reads_front: bool,
}

impl Default for PixelTransfer {
    fn default() -> Self {
        Self {
            channels: [[1.0, 0.0]; 5],
            index_shift: 0,
            index_offset: 0,
            maps_color: false,
            maps_stencil: false,
            zoom: [1.0; 2],
            reads_front: false,
        }
    }
}

impl PixelTransfer {
    pub fn changes_color(&self) -> bool {
        self.maps_color || self.channels[..4] != [[1.0, 0.0]; 4]
    }

    pub fn changes_depth(&self) -> bool {
        self.channels[4] != [1.0, 0.0]
    }

    pub fn changes_stencil(&self) -> bool {
        self.maps_stencil || self.index_shift != 0 || self.index_offset != 0
    }

    pub fn set(&mut self, arguments: &Arguments) -> Outcome {
        const NAMES: [[u32; 2]; 5] = [
            [gl::RED_SCALE, gl::RED_BIAS],
            [gl::GREEN_SCALE, gl::GREEN_BIAS],
            [gl::BLUE_SCALE, gl::BLUE_BIAS],
            [gl::ALPHA_SCALE, gl::ALPHA_BIAS],
            [gl::DEPTH_SCALE, gl::DEPTH_BIAS],
        ];
        match arguments.unsigned(0) {
            gl::INDEX_SHIFT => self.index_shift = arguments.signed(1),
            gl::INDEX_OFFSET => self.index_offset = arguments.signed(1),
            gl::MAP_COLOR => self.maps_color = arguments.flag(1),
            gl::MAP_STENCIL => self.maps_stencil = arguments.flag(1),
            name => {
                let index = NAMES.as_flattened().iter().position(|&known| known == name).ok_or(unknown(name))?;
                self.channels.as_flattened_mut()[index] = arguments.real(1);
            }
        }
        Ok(())
    }
}

/// An empty map is the initial one, whose only entry is 0.
#[derive(Default)]
pub struct PixelMaps(pub [Vec<f32>; PIXEL_MAPS]);

#[derive(Clone, Copy)]
pub struct Conversion<'a> {
    pub transfer: &'a PixelTransfer,
    pub maps: &'a PixelMaps,
}

impl Conversion<'_> {
    fn scaled(self, channel: usize, value: f64) -> f64 {
        let [scale, bias] = self.transfer.channels[channel];
        unit_range(value * scale + bias)
    }

    fn shifted(self, index: f64) -> i64 {
        let index = index as i64;
        let shift = self.transfer.index_shift.clamp(-31, 31);
        let shifted = if shift < 0 { index >> -shift } else { index << shift };
        shifted.wrapping_add(self.transfer.index_offset.into())
    }

    /// An index wraps around its map.
    fn look_up(self, map: usize, index: i64) -> f64 {
        let map = &self.maps.0[map];
        map.get(index as usize % map.len().max(1)).map_or(0.0, |&entry| entry.into())
    }

    pub fn color(self, color: [f64; 4]) -> [f64; 4] {
        std::array::from_fn(|channel| {
            let value = self.scaled(channel, color[channel]);
            if !self.transfer.maps_color {
                return value;
            }
            let last = self.maps.0[RED_TO_RED + channel].len().saturating_sub(1);
            self.look_up(RED_TO_RED + channel, (value * last as f64).round_ties_even() as i64)
        })
    }

    pub fn color_of_index(self, index: f64) -> [f64; 4] {
        std::array::from_fn(|channel| self.look_up(INDEX_TO_RED + channel, self.shifted(index)))
    }

    pub fn depth(self, depth: f64) -> f64 {
        self.scaled(4, depth)
    }

    pub fn stencil(self, stencil: f64) -> u8 {
        let index = self.shifted(stencil);
        if self.transfer.maps_stencil { self.look_up(STENCIL_MAP, index) as i64 as u8 } else { index as u8 }
    }
}
