//! The binary data of a glTF file.
//!
//! The `gltf` crate's own readers panic on data that does not fit its description, so only its JSON types are used.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use gltf::json::accessor::ComponentType;
use gltf::json::buffer::View;
use gltf::json::root::Get;
use gltf::json::validation::Checked;
use gltf::json::{Accessor, Index, Root};

use crate::error::{Error, Result, bail};
use crate::source::scene::load::files::{MAX_FILE_BYTES, find_uri, read_bytes};
use crate::text::shorten;

/// An accessor with no buffer view is all zeros, so nothing in the file bounds the count that it states.
const MAX_UNSTORED_ELEMENTS: usize = 1 << 20;

pub struct Document<'a> {
    pub path: &'a Path,
    pub root: Root,
    buffers: Vec<Vec<u8>>,
}

pub fn valid<T: Copy>(checked: &Checked<T>, what: &str) -> Result<T> {
    match checked {
        Checked::Valid(value) => Ok(*value),
        Checked::Invalid => bail!("its `{what}` is not one that glTF knows"),
    }
}

/// The base64 text of a data URI.
fn embedded(uri: &str) -> Option<&str> {
    Some(uri.strip_prefix("data:")?.split_once(";base64,")?.1)
}

/// How many bytes a URI stands for, without reading them.
fn stored_bytes(model: &Path, uri: &str) -> Option<u64> {
    match embedded(uri) {
        Some(data) => Some(data.len() as u64 / 4 * 3),
        None => Some(find_uri(model, uri).ok()?.metadata().ok()?.len()),
    }
}

impl<'a> Document<'a> {
    /// `chunk` is the binary part of a GLB file.
    pub fn new(path: &'a Path, root: Root, mut chunk: Option<Vec<u8>>) -> Result<Self> {
        let stored = root.buffers.iter().filter_map(|buffer| stored_bytes(path, buffer.uri.as_ref()?));
        if stored.fold(chunk.as_ref().map_or(0, Vec::len) as u64, u64::saturating_add) > MAX_FILE_BYTES {
            bail!("the buffers pass the limit of {} MiB", MAX_FILE_BYTES >> 20);
        }
        let mut document = Self { path, root, buffers: Vec::new() };
        for (number, buffer) in document.root.buffers.iter().enumerate() {
            let bytes = match &buffer.uri {
                Some(uri) => document.fetch(uri).map_err(|error| error.at(format_args!("`{}`", shorten(uri)))),
                None => chunk.take().ok_or_else(|| Error::new("it has no `uri`")),
            };
            document.buffers.push(bytes.map_err(|error| error.at(format_args!("buffer {number}")))?);
        }
        Ok(document)
    }

    /// The bytes of a data URI, or of a file beside the model.
    pub fn fetch(&self, uri: &str) -> Result<Vec<u8>> {
        if let Some(data) = embedded(uri) {
            return STANDARD_NO_PAD.decode(data.trim_end_matches('=')).map_err(Error::new);
        }
        read_bytes(&find_uri(self.path, uri)?)
    }

    pub fn get<T>(&self, index: Index<T>, what: &str) -> Result<&T>
    where
        Root: Get<T>,
    {
        self.root.get(index).ok_or_else(|| Error::new(format_args!("there is no {what} {index}")))
    }

    pub fn view(&self, index: Index<View>) -> Result<&[u8]> {
        let view = self.get(index, "buffer view")?;
        let offset = view.byte_offset.unwrap_or_default().0 as usize;
        let length = view.byte_length.0 as usize;
        let bytes = self.buffers.get(view.buffer.value()).and_then(|buffer| buffer.get(offset..)?.get(..length));
        bytes.ok_or_else(|| Error::new(format_args!("buffer view {index} does not lie inside buffer {}", view.buffer)))
    }

    /// The first `N` numbers of each element, which must have `least`. Those that it lacks are 1.
    /// The caller has checked the count of elements.
    pub fn read<const N: usize>(&self, index: Index<Accessor>, least: usize) -> Result<Vec<[f64; N]>> {
        let accessor = self.get(index, "accessor")?;
        self.read_accessor(accessor, least).map_err(|error| error.at(format_args!("accessor {index}")))
    }

    fn read_accessor<const N: usize>(&self, accessor: &Accessor, least: usize) -> Result<Vec<[f64; N]>> {
        let width = valid(&accessor.type_, "type")?.multiplicity();
        let count = accessor.count.0 as usize;
        if !(least..=N).contains(&width) {
            bail!("its elements have {width} numbers, where {least} are needed");
        }
        let component = valid(&accessor.component_type, "componentType")?.0;
        let layout = Layout { component, width, normalized: accessor.normalized };
        let mut elements = match accessor.buffer_view {
            Some(view) => self.elements(view, accessor.byte_offset.unwrap_or_default().0, count, layout)?,
            None if count > MAX_UNSTORED_ELEMENTS => {
                bail!("it has {count} elements and no `bufferView`, past the limit of {MAX_UNSTORED_ELEMENTS}")
            }
            None => vec![[0.0; N]; count],
        };
        if let Some(sparse) = &accessor.sparse {
            let indices = &sparse.indices;
            let values = &sparse.values;
            let count = count.min(sparse.count.0 as usize);
            let component = valid(&indices.component_type, "componentType")?.0;
            let index_layout = Layout { component, width: 1, normalized: false };
            let places = self.elements(indices.buffer_view, indices.byte_offset.0, count, index_layout)?;
            let values = self.elements(values.buffer_view, values.byte_offset.0, count, layout)?;
            for ([place], value) in places.into_iter().zip(values) {
                *elements.get_mut(place as usize).ok_or_else(|| Error::new("a sparse index is past its end"))? = value;
            }
        }
        Ok(elements)
    }

    fn elements<const N: usize>(
        &self,
        view: Index<View>,
        offset: u64,
        count: usize,
        layout: Layout,
    ) -> Result<Vec<[f64; N]>> {
        let size = layout.width * layout.component.size();
        let stride = self.get(view, "buffer view")?.byte_stride.map_or(size, |stride| stride.0.max(size));
        let bytes = self.view(view)?.get(offset as usize..).unwrap_or_default();
        if count > 0 && stride.saturating_mul(count - 1).saturating_add(size) > bytes.len() {
            bail!("its {count} elements do not fit in buffer view {view}");
        }
        let element = |bytes: &[u8]| {
            let mut numbers = bytes[..size].chunks(layout.component.size()).map(|bytes| layout.number(bytes));
            std::array::from_fn(|_| numbers.next().unwrap_or(1.0))
        };
        Ok(bytes.chunks(stride).take(count).map(element).collect())
    }
}

#[derive(Clone, Copy)]
struct Layout {
    component: ComponentType,
    width: usize,
    normalized: bool,
}

impl Layout {
    fn number(self, bytes: &[u8]) -> f64 {
        let bits = bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u32::from(byte));
        let (number, largest) = match self.component {
            ComponentType::I8 => (f64::from(bits as i8), 127.0),
            ComponentType::U8 => (f64::from(bits), 255.0),
            ComponentType::I16 => (f64::from(bits as i16), 32767.0),
            ComponentType::U16 => (f64::from(bits), 65535.0),
            ComponentType::U32 => return bits.into(),
            ComponentType::F32 => return f32::from_bits(bits).into(),
        };
        if self.normalized { (number / largest).max(-1.0) } else { number }
    }
}
