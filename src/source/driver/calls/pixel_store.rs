//! glPixelStore, glPixelTransfer and glPixelMap.

use crate::source::apitrace::Value;
use crate::source::driver::api::{Arguments, Outcome, assign, gl, position, require, unit_range};
use crate::source::driver::instance::{Driver, Entry, direct, listed};
use crate::source::driver::state::pixel::transfer::{INDEX_TO_RED, MAX_MAP_ENTRIES, PIXEL_MAPS, RED_TO_RED};

pub const CALLS: &[Entry] = &[
    direct("glPixelStore*", |d, a| d.gl.unpack.set(a)),
    listed("glPixelTransfer*", |d, a| d.gl.transfer.set(a)),
    listed("glPixelMap*", Driver::set_pixel_map),
    listed("glPixelZoom", |d, a| assign(&mut d.gl.transfer.zoom, a.reals(0))),
];

impl Driver {
    fn set_pixel_map(&mut self, arguments: &Arguments) -> Outcome {
        let map = position(arguments.unsigned(0), gl::PIXEL_MAP_I_TO_I, PIXEL_MAPS)?;
        let count = arguments.size(1)? as usize;
        let scalar = arguments.spelling.scalar;
        require((1..=MAX_MAP_ENTRIES).contains(&count) && (map >= RED_TO_RED || count.is_power_of_two()))?;
        let numbers: Vec<f64> = if self.gl.unpack.buffer.is_some() && !arguments.get(2).is_array() {
            let memory = self.pixel_memory(arguments, 2).unwrap_or_default();
            memory.chunks_exact(scalar.bytes()).take(count).map(|bytes| scalar.read(bytes)).collect()
        } else {
            arguments.get(2).elements().take(count).map(Value::real).collect()
        };
        require(numbers.len() == count)?;
        let entry = |number| if map < INDEX_TO_RED { number } else { unit_range(scalar.normalize_stored(number)) };
        assign(&mut self.gl.pixel_maps.0[map], numbers.into_iter().map(|number| entry(number) as f32).collect())
    }
}
