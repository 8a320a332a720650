//! Fetches texels: wrapping, the border, decoding, the shadow comparison, and the cache lines that all this touches.

use super::texturing::Sampler;
use crate::command::{DepthMode, Format, Wrap};
use crate::memory::texel::{self, OPAQUE};
use crate::memory::{Access, Accesses, Address, View};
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
    /// Whether touching one texel of an aligned quad lists the lines of all four.
    pub fn covers_a_quad_with_a_line(&self, view: &View) -> bool {
        self.lines.as_ref().is_none_or(|(accesses, _)| accesses.holds_quads(&view.layout))
    }

    /// Notes that a lane reads one texel outside the texture units.
    #[inline(always)]
    pub fn touch(&mut self, view: &View, lane: usize, (x, y): (i32, i32), layer: u32) {
        self.texels += view.samples;
        if let Some((accesses, _)) = self.lines.as_mut().filter(|(_, lanes)| lanes >> lane & 1 == 1) {
            let address = view.layout.address(x, y).wrapping_add(view.layout.layer_bytes.wrapping_mul(layer));
            accesses.lines(address, address, true, false);
        }
    }
}

/// One level of a texture, ready to fetch from. `PLAIN` promises [`Sampler::is_plain`].
pub struct Source<'a, const PLAIN: bool> {
    pub sampler: &'a Sampler,
    pub view: &'a View,
    pub bytes: &'a [u8],
}

/// Brings indices, which are at most two outside, into 0..size. Sets the bits of `border` for those that read it.
#[inline(always)]
pub fn wrap_indices<S: Simd, R: Register<S>>(
    wrap: Wrap,
    is_nearest: bool,
    indices: Vector<S, R>,
    size: u32,
    border: &mut u32,
) -> Vector<S, R> {
    let (size, last) = (size as i32, size as i32 - 1);
    match wrap {
        Wrap::Repeat if size & last == 0 => return indices & last,
        Wrap::Repeat => return indices + ((indices >> 31) & size) - (((-indices + last) >> 31) & size),
        Wrap::Clamp | Wrap::MirrorClamp if is_nearest => {}
        Wrap::Clamp | Wrap::ClampToBorder | Wrap::MirrorClamp | Wrap::MirrorClampToBorder => {
            *border |= indices.less(0) | indices.greater(last)
        }
        _ => {}
    }
    indices.max(0).min(last)
}

impl<const PLAIN: bool> Source<'_, PLAIN> {
    /// The rgba8 words at (x, y), which are not yet wrapped: four for a nearest filter, sixteen for a linear one.
    /// `reference` is the depth that a shadow texture compares.
    #[inline(always)]
    pub fn fetch<S: Simd, R: Register<S>>(
        &self,
        [x, y, layer, reference]: [Vector<S, R>; 4],
        mut border: u32,
        reads: &mut Reads,
    ) -> Vector<S, R> {
        let Source { sampler, view, .. } = self;
        let x = wrap_indices(sampler.wrap[0], R::LEN == 4, x, view.width, &mut border);
        let y = wrap_indices(sampler.wrap[1], R::LEN == 4, y, view.height, &mut border);
        reads.texels += R::LEN as u32;
        if let Some((accesses, lanes)) = &mut reads.lines {
            self.touch([x, y, layer], (*lanes * ALL_SAMPLES) & ((1 << R::LEN) - 1) & !border, accesses);
        }
        let mut texels = self.gather([x, y, layer]);
        let is_depth = !PLAIN && view.format.is_depth();
        if !is_depth && view.format != Format::Rgba8 {
            texels = texel::decode(view.format, texels);
        }
        if border != 0 {
            texels = texels.replaced(border, sampler.border);
        }
        if is_depth { self.depth_as_color(texels, reference) } else { texels }
    }

    /// The stored pixels, or for a compressed format their rgba8 words.
    #[inline(always)]
    fn gather<S: Simd, R: Register<S>>(&self, [x, y, layer]: [Vector<S, R>; 3]) -> Vector<S, R> {
        let view = self.view;
        if !PLAIN && view.format.is_compressed() {
            return x.map(move |tap| view.color(self.bytes, x.get(tap), y.get(tap), layer.get(tap) as u32));
        }
        let pixel_bytes = view.format.block_bytes() as u32;
        let mut offsets = y * view.pitch as i32 + (x << (pixel_bytes / 2));
        if !PLAIN && view.layers > 1 {
            offsets += layer * view.plane_bytes as i32;
        }
        offsets.gather(&self.bytes[view.offset..]) & (u32::MAX >> (32 - 8 * pixel_bytes)) as i32
    }

    #[inline(always)]
    fn depth_as_color<S: Simd, R: Register<S>>(&self, raw: Vector<S, R>, reference: Vector<S, R>) -> Vector<S, R> {
        let depth = texel::depth(self.view.format, raw);
        let value = match self.sampler.shadow {
            Some(func) => Vector::splat(raw.simd, 0).replaced(reference.compare(func as u32, depth), 0xff),
            None => depth >> 16,
        };
        match self.sampler.depth_mode {
            DepthMode::Luminance => (value * 0x01_0101) | OPAQUE,
            DepthMode::Intensity => value * 0x0101_0101,
            DepthMode::Alpha => value << 24,
        }
    }

    /// Lists each cache line of the `wanted` taps once.
    #[inline(always)]
    fn touch<S: Simd, R: Register<S>>(
        &self,
        [x, y, layer]: [Vector<S, R>; 3],
        mut wanted: u32,
        accesses: &mut Accesses,
    ) {
        let layout = &self.view.layout;
        let mut addresses = layout.tile_address(x, y);
        if !PLAIN && self.view.layers > 1 {
            addresses += layer * layout.layer_bytes as i32;
        }
        if !PLAIN && layout.bytes_shift > accesses.line_shift {
            addresses += layout.offset_in_tile(x, y) & (-1 << accesses.line_shift);
        }
        while wanted != 0 {
            let address = addresses.get(wanted.trailing_zeros() as usize);
            accesses.push(Access::Line { address: address as Address, read: true, write: false });
            wanted &= !addresses.equal(address);
        }
    }
}
