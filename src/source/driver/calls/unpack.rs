//! Converts the program's pixels to the chip's formats.

use std::borrow::Cow;

use crate::chip::command::Format;
use crate::source::driver::api::{Arguments, Outcome, Scalar, Stop};
use crate::source::driver::device::check_bytes;
use crate::source::driver::instance::Driver;
use crate::source::driver::state::pixel::layout::{Content, Layout, ONE};
use crate::source::driver::state::pixel::transfer::Conversion;
use crate::source::driver::state::texture::format::TexelFormat;
use crate::source::driver::state::texture::s3tc;

/// An image among a call's arguments.
pub struct Pixels<'a> {
    pub arguments: &'a Arguments<'a>,
    /// The argument that points at it.
    pub pointer: usize,
    pub layout: Layout,
    pub dimensions: usize,
    /// Without the border.
    pub size: [u32; 3],
    /// The pixels to leave out on each side.
    pub border: u32,
}

impl Driver {
    /// What a pointer argument points at, in the program's memory or in the unpack buffer.
    pub fn pixel_memory<'a>(&'a self, arguments: &Arguments<'a>, pointer: usize) -> Option<Cow<'a, [u8]>> {
        arguments.bytes(pointer).or_else(|| {
            let buffer = &self.objects.buffers[self.gl.unpack.buffer.as_ref()?];
            Some(buffer.bytes().get(arguments.wide(pointer) as usize..).unwrap_or_default().into())
        })
    }

    /// Why pixels are not where a call says. Past the end of a buffer object it is the program's error.
    pub fn missing_pixels(&self) -> Stop {
        if self.gl.unpack.buffer.is_some() { Stop::Invalid } else { Stop::Unsupported("pixels that were not recorded") }
    }

    /// The image in the format `texel`, or `None` for a null pointer.
    pub fn unpack_image(&self, pixels: &Pixels, texel: TexelFormat) -> Outcome<Option<Vec<u8>>> {
        let Some(memory) = self.pixel_memory(pixels.arguments, pixels.pointer) else { return Ok(None) };
        let store = &self.gl.unpack;
        let Pixels { layout, size, .. } = *pixels;
        let plain = if texel.format.is_compressed() { TexelFormat { format: Format::Rgba8, ..texel } } else { texel };
        check_bytes(plain.format.bytes(size))?;
        let finish =
            |data: Vec<u8>| Some(if texel == plain { data } else { s3tc::compress(texel.format, size, &data) });
        let mut data = Vec::with_capacity(plain.format.bytes(size) as usize);
        if layout.is_bits {
            if pixels.border != 0 || size[2] != 1 {
                return Err(Stop::Unsupported("one-bit pixels with a border or layers"));
            }
            let mask = self.unpack_bitmap(pixels.arguments, pixels.pointer, [size[0], size[1]])?;
            let indices: Vec<u8> = mask.into_iter().map(|byte| byte & 1).collect();
            convert_row(&indices, layout, self.gl.conversion(), plain, &mut data);
            return Ok(finish(data));
        }

        // In 128 bits, since the settings may be anything.
        let border = |axis| if axis < pixels.dimensions { u128::from(pixels.border) } else { 0 };
        let extent = |axis: usize| match store.extent[axis] {
            0 => u128::from(size[axis]) + 2 * border(axis),
            extent => extent.into(),
        };
        let row_stride = (extent(0) * layout.pixel_bytes() as u128).next_multiple_of(store.alignment.into());
        let strides = [layout.pixel_bytes() as u128, row_stride, row_stride * extent(1)];
        let skipped =
            (0..pixels.dimensions.max(2)).map(|axis| (u128::from(store.skip[axis]) + border(axis)) * strides[axis]);
        let first: u128 = skipped.sum();
        let row_bytes = size[0] as usize * layout.pixel_bytes();
        let start = |row: u32, layer: u32| first + u128::from(row) * strides[1] + u128::from(layer) * strides[2];
        if start(size[1] - 1, size[2] - 1) + row_bytes as u128 > memory.len() as u128 {
            return Err(self.missing_pixels());
        }

        for (layer, row) in (0..size[2]).flat_map(|layer| (0..size[1]).map(move |row| (layer, row))) {
            let mut row = Cow::from(&memory[start(row, layer) as usize..][..row_bytes]);
            if store.swaps_bytes {
                row.to_mut().chunks_exact_mut(layout.scalar.bytes()).for_each(<[u8]>::reverse);
            }
            convert_row(&row, layout, self.gl.conversion(), plain, &mut data);
        }
        Ok(finish(data))
    }

    /// A byte for each bit: 255 where it is set.
    pub fn unpack_bitmap(&self, arguments: &Arguments, pointer: usize, [width, height]: [u32; 2]) -> Outcome<Vec<u8>> {
        let memory = self.pixel_memory(arguments, pointer).ok_or(Stop::Invalid)?;
        let store = &self.gl.unpack;
        let row_bits = if store.extent[0] == 0 { width } else { store.extent[0] };
        let stride = u64::from(row_bits.div_ceil(8).next_multiple_of(store.alignment));
        let pixel = |x: u32, y: u32| {
            let (x, y) = (u64::from(x) + u64::from(store.skip[0]), u64::from(y) + u64::from(store.skip[1]));
            let byte = memory.get((y * stride + x / 8) as usize).copied().unwrap_or(0);
            let bit = if store.lsb_first { x % 8 } else { 7 - x % 8 };
            (byte >> bit & 1) * 255
        };
        Ok((0..height).flat_map(|y| (0..width).map(move |x| pixel(x, y))).collect())
    }
}

fn convert_row(row: &[u8], layout: Layout, conversion: Conversion, texel: TexelFormat, data: &mut Vec<u8>) {
    let is_bytes = layout.content == Content::Color && layout.scalar == Scalar::U8 && layout.packing.is_none();
    if let Some(channels) = texel.byte_channels().filter(|_| is_bytes && !conversion.transfer.changes_color()) {
        let places: smallvec::SmallVec<[usize; 4]> =
            channels.iter().map(|&channel| layout.swizzle.get(channel).copied().unwrap_or(channel)).collect();
        return shuffle_bytes(row, layout.components, &places, data);
    }
    for pixel in row.chunks_exact(layout.pixel_bytes()) {
        let value = layout.decode(pixel);
        let value = match layout.content {
            Content::Color => conversion.color(value),
            Content::Index => conversion.color_of_index(value[0]),
            _ => [conversion.depth(value[0]), f64::from(conversion.stencil(value[1])) / 255.0, 0.0, 1.0],
        };
        texel.encode(value, data);
    }
}

/// Makes each texel of the pixel's bytes at `places`, which may also be `ZERO` and `ONE`.
fn shuffle_bytes(row: &[u8], components: usize, places: &[usize], data: &mut Vec<u8>) {
    match (components, places) {
        (4, [0, 1, 2, 3]) | (2, [0, 1]) | (1, [0]) => data.extend_from_slice(row),
        (4, [0, 1, 2, ONE]) => data.extend(row.as_chunks().0.iter().flat_map(|&[r, g, b, _]| [r, g, b, 255])),
        (3, [0, 1, 2, ONE]) => data.extend(row.as_chunks().0.iter().flat_map(|&[r, g, b]| [r, g, b, 255])),
        _ => {
            for pixel in row.chunks_exact(components) {
                data.extend(
                    places.iter().map(|&place| pixel.get(place).copied().unwrap_or(u8::from(place == ONE) * 255)),
                );
            }
        }
    }
}
