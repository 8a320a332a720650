//! Fetches texels: the border, decoding, the shadow comparison, and the cache lines that all this touches.

use crate::chip::command::DepthMode;
use crate::chip::memory::texel::{self, OPAQUE};
use crate::chip::memory::{Address, CacheUser, Use, View};
use crate::chip::number::lanes::*;
use crate::chip::packet::ALL_SAMPLES;
use crate::chip::state::mip_level::MipLevel;
use crate::chip::state::texturing::Sampler;

/// The texel reads of one quad.
pub struct Reads<'a> {
    /// The texture cache, and the lanes that use it. An untimed run has none.
    pub lines: Option<(CacheUser<'a>, u32)>,
    pub texels: u32,
    pub extra_probes: u32,
}

impl Reads<'_> {
    /// Whether touching one texel of an aligned quad lists the lines of all four.
    pub fn covers_a_quad_with_a_line(&self, view: &View) -> bool {
        self.lines.as_ref().is_none_or(|(cache, _)| cache.accesses.holds_quads(&view.layout))
    }

    /// Notes that a lane reads one texel outside the texture units.
    #[inline(always)]
    pub fn touch(&mut self, view: &View, lane: usize, (x, y): (i32, i32), layer: u32) {
        self.texels += view.samples;
        if let Some((cache, _)) = self.lines.as_mut().filter(|(_, lanes)| lanes >> lane & 1 == 1) {
            let address = view.layout.address(x, y).wrapping_add(view.layout.layer_bytes.wrapping_mul(layer));
            cache.accesses.bytes(address, address, Use::READ);
        }
    }
}

/// One level of a texture, ready to fetch from. `PLAIN` promises [`Sampler::is_plain`].
pub struct Source<'a, const PLAIN: bool> {
    pub sampler: &'a Sampler,
    pub level: &'a MipLevel,
    pub bytes: &'a [u8],
}

/// The columns, or the rows, of some taps.
#[derive(Clone, Copy)]
pub struct Axis<V> {
    index: V,
    /// Its part of a texel's place in the store, and of the address of its tile.
    offset: V,
    tile: V,
    /// The taps that read the border.
    border: u32,
}

impl<S: Simd> Axis<Lanes<S>> {
    #[inline(always)]
    pub fn join([a, b, c, d]: [Self; 4]) -> Axis<Colors<S>> {
        Axis {
            index: join([a.index, b.index, c.index, d.index]),
            offset: join([a.offset, b.offset, c.offset, d.offset]),
            tile: join([a.tile, b.tile, c.tile, d.tile]),
            border: a.border | b.border << 4 | c.border << 8 | d.border << 12,
        }
    }
}

impl<const PLAIN: bool> Source<'_, PLAIN> {
    /// The columns and rows of texel indices that are not yet wrapped.
    #[inline(always)]
    pub fn locate<S: Simd>(&self, indices: Pairs<S>, is_nearest: bool) -> [Axis<Lanes<S>>; 2] {
        let level = self.level;
        let (indices, border) = level.axes.wrap::<S, PLAIN>(indices, is_nearest);
        let index = halves(indices);
        let offset = halves(indices * &level.strides);
        let tile = halves(indices.shifted(&level.tile_shift) * &level.tile_strides);
        [
            Axis { index: index[0], offset: offset[0], tile: tile[0], border: border & 0xf },
            Axis { index: index[1], offset: offset[1], tile: tile[1], border: border >> 4 },
        ]
    }

    /// The rgba8 words of four taps for a nearest filter, or sixteen for a linear one.
    /// `reference` is the depth that a shadow texture compares.
    #[inline(always)]
    pub fn fetch<S: Simd, R: Register<S>>(
        &self,
        x: Axis<Vector<S, R>>,
        y: Axis<Vector<S, R>>,
        [layer, reference]: [Vector<S, R>; 2],
        layer_border: u32,
        reads: &mut Reads,
    ) -> Vector<S, R> {
        let format = self.level.view.format;
        let mut border = layer_border;
        if self.level.axes.has_border() {
            std::hint::cold_path();
            border |= x.border | y.border;
        }
        let mut texels = self.gather(x, y, layer);
        reads.texels += R::LEN as u32;
        if let Some((cache, lanes)) = &mut reads.lines {
            self.touch(x, y, layer, (*lanes * ALL_SAMPLES) & ((1 << R::LEN) - 1) & !border, cache);
        }
        let is_depth = !PLAIN && format.is_depth();
        if let Some(missing_bits) = self.level.missing_bits {
            texels = texels | missing_bits;
        } else if PLAIN || !format.is_compressed() {
            texels = texels & (u32::MAX >> (32 - 8 * format.block_bytes())) as i32;
            if !is_depth {
                texels = texel::decode(format, texels);
            }
        }
        if border != 0 {
            texels = texels.replaced(border, self.sampler.border);
        }
        if is_depth { self.depth_as_color(texels, reference) } else { texels }
    }

    /// The words that start with the stored pixels, or for a compressed format their rgba8 words.
    #[inline(always)]
    fn gather<S: Simd, R: Register<S>>(
        &self,
        x: Axis<Vector<S, R>>,
        y: Axis<Vector<S, R>>,
        layer: Vector<S, R>,
    ) -> Vector<S, R> {
        let view = &self.level.view;
        let bytes = self.bytes;
        if !PLAIN && view.format.is_compressed() {
            return layer.map(move |tap| view.color(bytes, x.index.get(tap), y.index.get(tap), layer.get(tap) as u32));
        }
        let mut offsets = x.offset + y.offset;
        if !PLAIN && view.layers > 1 {
            offsets += layer * view.plane_bytes as i32;
        }
        offsets.gather(&bytes[view.offset..])
    }

    #[inline(always)]
    fn depth_as_color<S: Simd, R: Register<S>>(&self, raw: Vector<S, R>, reference: Vector<S, R>) -> Vector<S, R> {
        let depth = texel::depth(self.level.view.format, raw);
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

    /// Uses each cache line of the `wanted` taps once.
    #[inline(always)]
    fn touch<S: Simd, R: Register<S>>(
        &self,
        x: Axis<Vector<S, R>>,
        y: Axis<Vector<S, R>>,
        layer: Vector<S, R>,
        mut wanted: u32,
        cache: &mut CacheUser,
    ) {
        let layout = &self.level.view.layout;
        let mut lines = x.tile + y.tile;
        if !PLAIN && layout.is_paged() {
            lines = lines
                .map(|tap| layout.tile_address(x.index.get(tap), y.index.get(tap)).wrapping_sub(layout.base) as i32);
        }
        if !PLAIN && self.level.view.layers > 1 {
            lines += layer * layout.layer_bytes as i32;
        }
        if !PLAIN && layout.bytes_shift > cache.accesses.line_shift {
            lines += layout.offset_in_tile(x.index, y.index) & (-1 << cache.accesses.line_shift);
        }
        while wanted != 0 {
            let line = lines.get(wanted.trailing_zeros() as usize);
            cache.read(layout.base.wrapping_add(line as Address));
            wanted &= !lines.equal(line);
        }
    }
}
