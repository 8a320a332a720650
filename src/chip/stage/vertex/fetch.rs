//! Reads indices and attributes from buffers, with integer operations only.

use smallvec::SmallVec;

use crate::chip::command::{
    Attribute, Bump, Component, FogMode, IndexType, RegisterFile, Stream, VertexFlags, registers as reg,
};
use crate::chip::memory::{Accesses, BufferView, Slot, Store, word};
use crate::chip::number::{Float, Real, Scaled, Vec4};
use crate::chip::stage::context::Context;
use crate::error::{Result, bail};

const ATTRIBUTES: usize = Attribute::ALL.len();

struct Input {
    attribute: Attribute,
    stream: Stream,
    buffer: BufferView,
}

impl Input {
    fn bytes(&self, index: u32) -> [u64; 2] {
        let start = u64::from(self.stream.offset) + u64::from(index) * u64::from(self.stream.stride);
        [start, start + u64::from(self.stream.size) * self.stream.component.bytes() as u64]
    }

    #[inline(never)]
    fn reals(&self, store: &Store, index: u32) -> Vec4 {
        self.fetch(store, index, [Real::ZERO, Real::ZERO, Real::ZERO, Real::ONE], Float::to_real)
    }

    #[inline(always)]
    fn fetch<T: Copy>(&self, store: &Store, index: u32, mut parts: [T; 4], convert: impl Fn(Float) -> T) -> [T; 4] {
        let [start, end] = self.bytes(index);
        let bytes = &store.bytes(self.buffer.slot)[start as usize..end as usize];
        if self.stream.component == Component::F32 {
            for (part, bytes) in parts.iter_mut().zip(bytes.as_chunks().0) {
                *part = convert(Float::from_f32_bits(u32::from_le_bytes(*bytes)));
            }
        } else {
            for (part, bytes) in parts.iter_mut().zip(bytes.chunks_exact(self.stream.component.bytes())) {
                *part = convert(decode(self.stream.component, bytes));
            }
        }
        parts
    }
}

/// The attributes that a context uses: the streams among them, and the constants.
#[derive(Default)]
pub struct Inputs {
    streams: SmallVec<[Input; 6]>,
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
            let ([start, end], name) = (input.bytes(vertex), input.attribute.name());
            if end > u64::from(input.buffer.bytes) {
                let (buffer, bytes) = (input.stream.buffer, input.buffer.bytes);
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

    /// Lists the cache lines of a vertex.
    pub fn touch(&self, index: u32, accesses: &mut Accesses) {
        for input in &self.streams {
            let [start, end] = input.bytes(index).map(|offset| input.buffer.address.wrapping_add(offset as u32));
            accesses.lines(start, end.wrapping_sub(1), true, false);
        }
    }

    #[inline(always)]
    fn stream(&self, attribute: Attribute) -> Option<&Input> {
        self.streams.get(usize::from(self.stream_of[attribute as usize]).wrapping_sub(1))
    }

    /// Whether the attribute's fourth component may be other than 1.
    pub fn has_w(&self, attribute: Attribute) -> bool {
        self.stream(attribute).map_or(self.values[attribute as usize][3] != 1, |input| input.stream.size == 4)
    }

    #[inline(always)]
    pub fn get(&self, store: &Store, attribute: Attribute, index: u32) -> Vec4 {
        match self.stream(attribute) {
            Some(input) => input.reals(store, index),
            None => self.values[attribute as usize],
        }
    }

    pub fn position(&self, store: &Store, index: u32) -> Scaled {
        Scaled::new(match self.stream(Attribute::Position) {
            Some(input) => input.fetch(store, index, [0, 0, 0, 1].map(Float::whole), |part| part),
            None => self.values[Attribute::Position as usize].map(Float::from),
        })
    }
}

fn is_used(attribute: Attribute, context: &Context) -> bool {
    use Attribute::*;
    let Context { lighting, geometry, texturing, .. } = context;
    match attribute {
        Position => true,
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

#[inline]
fn decode(component: Component, bytes: &[u8]) -> Float {
    use Component::*;
    let unsigned = bytes.iter().rev().fold(0u64, |word, &byte| word << 8 | u64::from(byte));
    let spare_bits = 64 - 8 * bytes.len() as u32;
    let signed = ((unsigned << spare_bits) as i64) >> spare_bits;
    // Multiplies by 2⁶² ÷ largest, rounded up so that the largest value gives exactly 1 as a `Real`.
    let normalized =
        |value: i64, largest: i64| Float { mantissa: value.max(-largest) * ((1 << 62) / largest + 1), exponent: -62 };
    match component {
        F32 => Float::from_f32_bits(unsigned as u32),
        F64 => Float::from_f64_bits(unsigned),
        I8 | I16 | I32 => Float::whole(signed),
        U8 | U16 | U32 => Float::whole(unsigned as i64),
        Fixed => Float { mantissa: signed, exponent: -16 },
        Unorm8 => normalized(signed & 0xff, 0xff),
        Unorm16 => normalized(signed & 0xffff, 0xffff),
        Unorm32 => Float { mantissa: (unsigned + (unsigned >> 31)) as i64, exponent: -32 },
        Snorm8 => normalized(signed, 0x7f),
        Snorm16 => normalized(signed, 0x7fff),
        Snorm32 => Float { mantissa: signed + (signed >> 30).max(0), exponent: -31 },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ends_of_normalized_ranges_are_exact() {
        let real = |component, bytes: &[u8]| decode(component, bytes).to_real();
        assert_eq!(real(Component::Unorm8, &[255]), 1);
        assert_eq!(real(Component::Unorm8, &[51]), Real::from_num(0.2));
        assert_eq!(real(Component::Unorm32, &[255; 4]), 1);
        assert_eq!(real(Component::Snorm8, &[0x80]), -1);
        assert_eq!(real(Component::Snorm16, &[0xff, 0x7f]), 1);
        assert_eq!(real(Component::I16, &[0xfe, 0xff]), -2);
    }
}
