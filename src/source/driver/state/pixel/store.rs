//! How pixels lie in the program's memory, and what happens to them on their way in.

use crate::source::driver::api::{Arguments, Outcome, Stop, gl};

/// How an image lies in the program's memory.
#[derive(Clone)]
pub struct PixelStore {
    pub swaps_bytes: bool,
    pub lsb_first: bool,
    /// The pixels in a row and the rows in an image, or 0 for the size of the call.
    pub extent: [u32; 2],
    /// The pixels, rows and images before the first.
    pub skip: [u32; 3],
    pub alignment: u32,
    /// The buffer object that holds the image, or 0.
    pub buffer: u32,
}

impl Default for PixelStore {
    fn default() -> Self {
        Self { swaps_bytes: false, lsb_first: false, extent: [0; 2], skip: [0; 3], alignment: 4, buffer: 0 }
    }
}

impl PixelStore {
    pub fn set(&mut self, arguments: &Arguments) -> Outcome {
        let value = arguments.size(1)?;
        match arguments.unsigned(0) {
            gl::UNPACK_SWAP_BYTES => self.swaps_bytes = value != 0,
            gl::UNPACK_LSB_FIRST => self.lsb_first = value != 0,
            gl::UNPACK_ROW_LENGTH => self.extent[0] = value,
            gl::UNPACK_IMAGE_HEIGHT => self.extent[1] = value,
            gl::UNPACK_SKIP_PIXELS => self.skip[0] = value,
            gl::UNPACK_SKIP_ROWS => self.skip[1] = value,
            gl::UNPACK_SKIP_IMAGES => self.skip[2] = value,
            gl::UNPACK_ALIGNMENT if matches!(value, 1 | 2 | 4 | 8) => self.alignment = value,
            _ => return Err(Stop::Invalid),
        }
        Ok(())
    }
}

/// What happens to pixels on their way in.
#[derive(Clone)]
pub struct Transfer {
    /// The scale and the bias of red, green, blue, alpha and depth.
    pub channels: [[f64; 2]; 5],
    pub index_shift: i32,
    pub index_offset: i32,
    pub zoom: [f64; 2],
    pub reads_front: bool,
}

impl Default for Transfer {
    fn default() -> Self {
        Self { channels: [[1.0, 0.0]; 5], index_shift: 0, index_offset: 0, zoom: [1.0; 2], reads_front: false }
    }
}

impl Transfer {
    pub fn changes_color(&self) -> bool {
        self.channels[..4] != [[1.0, 0.0]; 4]
    }

    pub fn changes_depth(&self) -> bool {
        self.channels[4] != [1.0, 0.0]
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
            gl::MAP_COLOR | gl::MAP_STENCIL if arguments.flag(1) => return Err(Stop::Unsupported("pixel maps")),
            name => {
                let index = NAMES.as_flattened().iter().position(|&known| known == name).ok_or(Stop::Invalid)?;
                self.channels.as_flattened_mut()[index] = arguments.real(1);
            }
        }
        Ok(())
    }
}
