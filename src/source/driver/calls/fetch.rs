//! Makes the chip's streams of a draw's arrays, and packs what lies in the program's memory for the ring.

use crate::chip::command::{Handle, IndexType, Indices, Stream};
use crate::source::driver::api::{Outcome, Stop};
use crate::source::driver::device::check_bytes;
use crate::source::driver::instance::Driver;
use crate::source::driver::state::geometry::array::{Array, Memory};
use crate::source::driver::state::geometry::attribute::{AttributeSet, Streams};

/// The attributes of a draw. Those in the program's memory are interleaved in `data`, and have no buffer yet.
pub struct Fetch {
    pub streams: Streams,
    pub data: Vec<u8>,
    pub stride: usize,
}

impl Driver {
    pub fn is_in_buffers(&self, attributes: AttributeSet) -> bool {
        attributes.into_iter().all(|attribute| matches!(self.gl.client.arrays.get(attribute).memory, Memory::Buffer(_)))
    }

    /// Whether the chip can fetch the arrays itself, up to vertex `last`. If not, the host reads each element.
    pub fn can_fetch(&self, attributes: AttributeSet, last: u32) -> bool {
        self.gl.compiling.is_none()
            && attributes.into_iter().all(|attribute| {
                let array = self.gl.client.arrays.get(attribute);
                array.component().is_some() && (last as usize) < array.length(&self.objects.buffers)
            })
    }

    /// Makes streams whose vertex 0 is vertex `base` of the arrays.
    pub fn fetch(&self, attributes: AttributeSet, base: u32, count: u32) -> Outcome<Fetch> {
        let arrays = || attributes.into_iter().map(|attribute| (attribute, self.gl.client.arrays.get(attribute)));
        let copied = arrays().filter(|(_, array)| matches!(array.memory, Memory::User(_)));
        let stride: usize = copied.map(|(_, array)| padded_bytes(array)).sum();
        check_bytes(stride as u64 * u64::from(count))?;
        let mut streams = Streams::new();
        let mut data = vec![0; stride * count as usize];
        let mut offset_in_vertex = 0;
        for (attribute, array) in arrays() {
            let start = base as usize * array.stride;
            let component = array.component().ok_or(Stop::Invalid)?;
            let size = array.size as u32;
            let stream = |buffer, offset: usize, stride: usize| Stream {
                buffer,
                offset: offset as u32,
                stride: stride as u32,
                component,
                size,
            };
            if let Memory::Buffer(key) = &array.memory {
                streams
                    .push((attribute, stream(self.objects.buffers[key].handle(), array.offset + start, array.stride)));
            } else {
                interleave(array, &array.bytes(&self.objects.buffers)[start..], &mut data[offset_in_vertex..], stride);
                streams.push((attribute, stream(Handle::NONE, offset_in_vertex, stride)));
                offset_in_vertex += padded_bytes(array);
            }
        }
        Ok(Fetch { streams, data, stride })
    }
}

/// In the ring each attribute starts on a whole word.
fn padded_bytes(array: &Array) -> usize {
    array.element_bytes().next_multiple_of(4)
}

/// Copies the elements of `array` in `source` to every `stride` bytes of `vertices`.
fn interleave(array: &Array, source: &[u8], vertices: &mut [u8], stride: usize) {
    let length = array.element_bytes();
    if array.stride < length {
        // The elements overlap, so `source` cannot be cut into them.
        for (index, vertex) in vertices.chunks_mut(stride).enumerate() {
            vertex[..length].copy_from_slice(&source[index * array.stride..][..length]);
        }
        return;
    }
    let pairs = vertices.chunks_mut(stride).zip(source.chunks(array.stride));
    match length {
        // A constant length makes the copy a single move.
        4 => pairs.for_each(|(to, from)| to[..4].copy_from_slice(&from[..4])),
        8 => pairs.for_each(|(to, from)| to[..8].copy_from_slice(&from[..8])),
        12 => pairs.for_each(|(to, from)| to[..12].copy_from_slice(&from[..12])),
        _ => pairs.for_each(|(to, from)| to[..length].copy_from_slice(&from[..length])),
    }
}

/// Points the streams that have no buffer at data that went to `offset` in the ring.
pub fn place(streams: &mut Streams, ring: Handle, offset: usize) {
    for (_, stream) in streams.iter_mut().filter(|(_, stream)| !stream.buffer.is_some()) {
        *stream = Stream { buffer: ring, offset: stream.offset + offset as u32, ..*stream };
    }
}

/// Appends the indices, counted from `base`, in the smallest type that the chip fetches well.
pub fn append_indices(indices: &[u32], base: u32, high: u32, data: &mut Vec<u8>) -> Indices {
    let offset = data.len() as u32;
    let index_type = if high - base <= u32::from(u16::MAX) {
        data.extend(indices.iter().flat_map(|index| ((index - base) as u16).to_le_bytes()));
        IndexType::U16
    } else {
        data.extend(indices.iter().flat_map(|index| (index - base).to_le_bytes()));
        IndexType::U32
    };
    Indices { buffer: Handle::NONE, offset, index_type }
}
