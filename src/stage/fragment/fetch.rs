//! Fetches texels: wrapping, the border, decoding, the shadow comparison, and the cache lines that all this touches.

use super::texturing::Sampler;
use crate::command::{DepthMode, Wrap};
use crate::memory::texel::{self, OPAQUE, Word};
use crate::memory::{Access, Accesses, Address, View, word};
use crate::number::lanes::*;
use crate::stage::packet::ALL_SAMPLES;

/// The texel reads of one quad.
pub struct Reads<'a> {
    /// Where to list the cache lines, and of which lanes. An untimed run has no use for them.
    pub lines: Option<(&'a mut Accesses, u32)>,
    pub texels: u32,
    pub extra_probes: u32,
}

impl Reads<'_> {
    /// Notes that a lane reads one texel outside the texture units.
    pub fn touch(&mut self, view: &View, lane: usize, (x, y): (i32, i32), layer: u32) {
        self.texels += view.samples;
        if let Some((accesses, _)) = self.lines.as_mut().filter(|(_, lanes)| lanes >> lane & 1 == 1) {
            let address = view.layout.address(x, y).wrapping_add(view.layout.layer_bytes.wrapping_mul(layer));
            accesses.lines(address, address, true, false);
        }
    }
}

/// One level of a texture, ready to fetch from.
pub struct Source<'a> {
    pub sampler: &'a Sampler,
    pub view: &'a View,
    pub bytes: &'a [u8],
}

/// Four texels for a nearest filter, or sixteen for a linear one: always a whole number of quads.
pub trait Taps<S: Simd>: SimdInt<S, Element = i32> + Word {}
impl<S: Simd, V: SimdInt<S, Element = i32> + Word> Taps<S> for V {}

/// Brings indices, which are at most two outside, into 0..size. Sets the bits of `border` for those that read it.
#[inline(always)]
pub fn wrap_indices<S: Simd, V: Taps<S>>(wrap: Wrap, is_nearest: bool, indices: V, size: u32, border: &mut u64) -> V {
    let last = size as i32 - 1;
    match wrap {
        Wrap::Repeat if size.is_power_of_two() => return indices & last,
        Wrap::Repeat => {
            let raised = indices.simd_lt(0).select(indices.offset(size as i32), indices);
            return raised.simd_gt(last).select(raised.offset(-(size as i32)), raised);
        }
        Wrap::Clamp if !is_nearest => *border |= (indices.simd_lt(0) | indices.simd_gt(last)).to_bitmask(),
        Wrap::ClampToBorder => *border |= (indices.simd_lt(0) | indices.simd_gt(last)).to_bitmask(),
        Wrap::MirrorClamp if !is_nearest => *border |= indices.simd_gt(last).to_bitmask(),
        Wrap::MirrorClampToBorder => *border |= indices.simd_gt(last).to_bitmask(),
        _ => {}
    }
    indices.max(0).min(last)
}

impl Source<'_> {
    /// The rgba8 words at (x, y), which are not yet wrapped. `reference` is the depth that a shadow texture compares.
    #[inline(always)]
    pub fn fetch<S: Simd, V: Taps<S>>(
        &self,
        simd: S,
        [x, y, layer, reference]: [V; 4],
        mut border: u64,
        reads: &mut Reads,
    ) -> V {
        let Source { sampler, view, .. } = self;
        let x = wrap_indices(sampler.wrap[0], V::LEN == 4, x, view.width, &mut border);
        let y = wrap_indices(sampler.wrap[1], V::LEN == 4, y, view.height, &mut border);
        reads.texels += V::LEN as u32;
        if let Some((accesses, lanes)) = &mut reads.lines {
            let wanted = u64::from(*lanes * ALL_SAMPLES) & ((1 << V::LEN) - 1) & !border;
            self.touch([x, y, layer], wanted, accesses);
        }
        let mut texels = self.gather(simd, [x, y, layer]);
        if !view.format.is_depth() {
            texels = texel::decode(view.format, texels);
        }
        if border != 0 {
            texels = V::Mask::from_bitmask(simd, border).select(V::splat(simd, sampler.border), texels);
        }
        if view.format.is_depth() { self.depth_as_color(simd, texels, reference) } else { texels }
    }

    /// The stored pixels, or for a compressed format their rgba8 words.
    #[inline(always)]
    fn gather<S: Simd, V: Taps<S>>(&self, simd: S, [x, y, layer]: [V; 3]) -> V {
        let view = self.view;
        let mut texels = V::splat(simd, 0);
        if view.format.is_compressed() {
            for (tap, texel) in texels.as_mut_slice().iter_mut().enumerate() {
                *texel = view.color(self.bytes, x[tap], y[tap], layer[tap] as u32);
            }
            return texels;
        }
        let pixel_bytes = view.format.block_bytes();
        let mut offsets = y.times(view.pitch as i32).plus(x << pixel_bytes.ilog2());
        if view.layers > 1 {
            offsets = offsets.plus(layer.times(view.plane_bytes as i32));
        }
        let bytes = &self.bytes[view.offset..];
        match pixel_bytes {
            4 => read_words::<4>(bytes, offsets.as_slice(), texels.as_mut_slice()),
            2 => read_words::<2>(bytes, offsets.as_slice(), texels.as_mut_slice()),
            _ => read_words::<1>(bytes, offsets.as_slice(), texels.as_mut_slice()),
        }
        texels
    }

    #[inline(always)]
    fn depth_as_color<S: Simd, V: Taps<S>>(&self, simd: S, raw: V, reference: V) -> V {
        let depth = texel::depth(self.view.format, raw);
        let value = match self.sampler.shadow {
            Some(func) => {
                let passes = compare(func as u32, reference, depth);
                V::Mask::from_bitmask(simd, passes.into()).select(V::splat(simd, 0xff), V::splat(simd, 0))
            }
            None => depth >> 16,
        };
        match self.sampler.depth_mode {
            DepthMode::Luminance => value.times(0x01_0101) | OPAQUE,
            DepthMode::Intensity => value.times(0x0101_0101),
            DepthMode::Alpha => value << 24,
        }
    }

    /// Lists each cache line of the `wanted` taps once.
    #[inline(always)]
    fn touch<S: Simd, V: Taps<S>>(&self, [x, y, layer]: [V; 3], mut wanted: u64, accesses: &mut Accesses) {
        let layout = &self.view.layout;
        let mut addresses = layout.tile_address(x, y);
        if self.view.layers > 1 {
            addresses = addresses.plus(layer.times(layout.layer_bytes as i32));
        }
        if layout.bytes_shift > accesses.line_shift {
            addresses = addresses.plus(layout.offset_in_tile(x, y) & (-1 << accesses.line_shift));
        }
        while wanted != 0 {
            let address = addresses[wanted.trailing_zeros() as usize % V::LEN];
            accesses.push(Access::Line { address: address as Address, read: true, write: false });
            wanted &= !addresses.simd_eq(address).to_bitmask();
        }
    }
}

#[inline(always)]
fn read_words<const N: usize>(bytes: &[u8], offsets: &[i32], words: &mut [i32]) {
    for (into, &offset) in words.iter_mut().zip(offsets) {
        *into = word::<N>(bytes, offset as u32 as usize);
    }
}
