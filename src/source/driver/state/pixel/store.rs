//! How pixels lie in the program's memory.

use crate::source::driver::api::{Arguments, Outcome, gl, unknown};
use crate::source::driver::state::table::Key;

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
    /// The buffer object that holds the image.
    pub buffer: Option<Key>,
    /// The one that images are read back into. Nothing else about reading back matters.
    pub pack_buffer: Option<Key>,
}

impl Default for PixelStore {
    fn default() -> Self {
        Self {
            swaps_bytes: false,
            lsb_first: false,
            extent: [0; 2],
            skip: [0; 3],
            alignment: 4,
            buffer: None,
            pack_buffer: None,
        }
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
            gl::PACK_SKIP_IMAGES | gl::PACK_IMAGE_HEIGHT | gl::PACK_INVERT_MESA | gl::UNPACK_CLIENT_STORAGE_APPLE => {}
            name if value != 0 => return Err(unknown(name)),
            _ => {}
        }
        Ok(())
    }
}
