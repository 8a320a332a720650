//! Where a draw's attributes come from.

use smallvec::SmallVec;

use super::Context;
use crate::chip::command::{Attribute, Bump, FogMode, IndexType, RegisterFile, Stream, VertexFlags, registers as reg};
use crate::chip::memory::{BufferView, Slot, Store, word};
use crate::chip::number::Vec4;
use crate::error::{Result, bail};

const ATTRIBUTES: usize = Attribute::ALL.len();

pub struct Input {
    pub attribute: Attribute,
    pub stream: Stream,
    pub buffer: BufferView,
}

impl Input {
    /// Where the attribute of a vertex starts and ends in its buffer.
    pub fn bytes(&self, index: u32) -> [u64; 2] {
        let start = u64::from(self.stream.offset) + u64::from(index) * u64::from(self.stream.stride);
        [start, start + u64::from(self.stream.size) * self.stream.component.bytes() as u64]
    }
}

/// The attributes that a context uses: the streams among them, and the constants.
#[derive(Default)]
pub struct Inputs {
    pub streams: SmallVec<[Input; 6]>,
    /// For each attribute, 1 + its place in `streams`, or 0.
    stream_of: [u8; ATTRIBUTES],
    pub values: [Vec4; ATTRIBUTES],
}

impl Inputs {
    pub fn decode(registers: &RegisterFile, store: &Store, context: &Context) -> Result<Self> {
        let mut inputs = Inputs::default();
        for &attribute in Attribute::ALL.iter().filter(|&&attribute| is_used(attribute, context)) {
            inputs.values[attribute as usize] = registers.get(reg::VALUE.at(attribute as usize));
            let stream = registers.get(reg::STREAM.at(attribute as usize));
            if !stream.buffer.is_some() {
                continue;
            }
            if !(1..=4).contains(&stream.size) {
                bail!("{}.stream: an attribute has 1 to 4 components, not {}", attribute.name(), stream.size);
            }
            let buffer =
                store.buffer(stream.buffer).map_err(|error| error.at(format_args!("{}.stream", attribute.name())))?;
            inputs.streams.push(Input { attribute, stream, buffer });
            inputs.stream_of[attribute as usize] = inputs.streams.len() as u8;
        }
        Ok(inputs)
    }

    /// Refuses a draw whose highest vertex is outside a buffer.
    pub fn check(&self, vertex: u32) -> Result<()> {
        for input in &self.streams {
            let [start, end] = input.bytes(vertex);
            if end > u64::from(input.buffer.bytes) {
                let name = input.attribute.name();
                let buffer = input.stream.buffer;
                let bytes = input.buffer.bytes;
                bail!(
                    "the {name} of vertex {vertex}, bytes {start} to {end}, lies outside buffer {buffer}, which has {bytes} bytes"
                );
            }
        }
        Ok(())
    }

    /// The bytes of each stream from vertex `low` to vertex `high`.
    pub fn ranges(&self, [low, high]: [u32; 2]) -> impl Iterator<Item = (Slot, [u64; 2])> {
        self.streams.iter().map(move |input| (input.buffer.slot, [input.bytes(low)[0], input.bytes(high)[1]]))
    }

    #[inline(always)]
    pub fn stream(&self, attribute: Attribute) -> Option<&Input> {
        self.streams.get(usize::from(self.stream_of[attribute as usize]).wrapping_sub(1))
    }

    /// Whether the attribute's fourth component may be other than 1.
    pub fn has_w(&self, attribute: Attribute) -> bool {
        self.stream(attribute).map_or(self.values[attribute as usize][3] != 1, |input| input.stream.size == 4)
    }
}

fn is_used(attribute: Attribute, context: &Context) -> bool {
    use Attribute::*;
    let Context { lighting, geometry, texturing, .. } = context;
    match attribute {
        Position | PointSize => true,
        Normal => context.needs_normal() || geometry.displacement.is_some(),
        Color => lighting.uses_color(),
        Secondary => lighting.has_secondary() && !lighting.is_on(),
        FogCoord => context.pixel.fragment.fog.mode != FogMode::Off && lighting.flags.contains(VertexFlags::FOG_COORD),
        EdgeFlag => context.raster.has_outlines(),
        Tangent => lighting.is_per_pixel() && lighting.bump != Bump::Off,
        FrontEmission | FrontAmbient | FrontDiffuse | FrontSpecular | FrontShininess => lighting.is_on(),
        BackEmission | BackAmbient | BackDiffuse | BackSpecular | BackShininess => lighting.is_two_sided(),
        TexCoord0 if geometry.displacement.is_some() => true,
        _ => texturing.units.iter().any(|unit| Attribute::tex_coord(unit.index) == attribute),
    }
}

#[inline(always)]
pub fn read_index(indices: &[u8], index_type: IndexType, position: u32) -> u32 {
    let at = position as usize * index_type.bytes();
    (match index_type {
        IndexType::U8 => word::<1>(indices, at),
        IndexType::U16 => word::<2>(indices, at),
        IndexType::U32 => word::<4>(indices, at),
    }) as u32
}
