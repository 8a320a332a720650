//! One level of a texture, laid out so that s and t take every step from coordinate to address together.

use crate::chip::command::{Format, Wrap};
use crate::chip::memory::View;
use crate::chip::memory::texel::OPAQUE;
use crate::chip::number::lanes::*;

/// Coordinates have 22 fraction bits: 8 below a texel of the largest texture, and one to round with.
pub const COORDINATE_BITS: u32 = 22;
pub const ONE: i32 = 1 << COORDINATE_BITS;

/// A constant for each of two axes, four times over.
type Both = [i32; 8];

fn both([first, second]: [i32; 2]) -> Both {
    std::array::from_fn(|lane| if lane < 4 { first } else { second })
}

/// Two axes of a level, with their wrap modes as constants, so that the usual modes need no branch.
pub struct Axes {
    /// The bits of a coordinate that count, and its range.
    kept: Both,
    range: [Both; 2],
    size: Both,
    /// The same for a texel's index.
    kept_index: Both,
    last: Both,
    /// Masks of lanes. `border` is for a linear filter and for a nearest one.
    mirrored: u32,
    mirrored_repeat: u32,
    odd_repeat: u32,
    border: [u32; 2],
}

impl Axes {
    pub fn new(wraps: [Wrap; 2], sizes: [u32; 2]) -> Self {
        use Wrap::*;
        let sizes = sizes.map(|size| size as i32);
        let each = |constant: fn(Wrap, i32) -> i32| both([0, 1].map(|axis| constant(wraps[axis], sizes[axis])));
        let lanes = |has: fn(Wrap, i32) -> bool| {
            (0..2).map(|axis| (u32::from(has(wraps[axis], sizes[axis])) * 0xf) << (4 * axis)).sum()
        };
        Self {
            kept: each(|wrap, _| if wrap == Repeat { ONE - 1 } else { -1 }),
            range: [
                each(|wrap, _| if wrap == ClampToBorder { -2 * ONE } else { 0 }),
                each(|wrap, _| if matches!(wrap, ClampToBorder | MirrorClampToBorder) { 3 * ONE } else { ONE }),
            ],
            size: both(sizes),
            kept_index: each(|wrap, size| if wrap == Repeat && size & (size - 1) == 0 { size - 1 } else { -1 }),
            last: each(|_, size| size - 1),
            mirrored: lanes(|wrap, _| !matches!(wrap, Repeat | Clamp | ClampToEdge | ClampToBorder)),
            mirrored_repeat: lanes(|wrap, _| wrap == MirroredRepeat),
            odd_repeat: lanes(|wrap, size| wrap == Repeat && size & (size - 1) != 0),
            border: [
                lanes(|wrap, _| matches!(wrap, Clamp | MirrorClamp | ClampToBorder | MirrorClampToBorder)),
                lanes(|wrap, _| matches!(wrap, ClampToBorder | MirrorClampToBorder)),
            ],
        }
    }

    /// Whether it neither mirrors nor repeats a size that is not a power of two, which `PLAIN` promises below.
    pub fn is_plain(&self) -> bool {
        self.mirrored | self.odd_repeat == 0
    }

    #[inline(always)]
    pub fn has_border(&self) -> bool {
        self.border[0] != 0
    }

    /// Coordinates in texels, with 8 fraction bits. Only those that read the border lie far outside the level.
    #[inline(always)]
    pub fn position<S: Simd, const PLAIN: bool>(&self, mut coordinates: Pairs<S>) -> Pairs<S> {
        if !PLAIN && self.mirrored != 0 {
            coordinates = coordinates.replaced(self.mirrored_repeat, ((coordinates + ONE) & (2 * ONE - 1)) - ONE);
            coordinates = coordinates.replaced(self.mirrored, coordinates.abs());
        }
        let folded = (coordinates & &self.kept).max(&self.range[0]).min(&self.range[1]);
        // The product needs 35 bits, so it is made in two halves.
        ((folded >> 11) * &self.size + (((folded & 0x7ff) * &self.size) >> 11) + 4) >> 3
    }

    /// Brings indices inside the level. Also returns the lanes that read the border instead.
    #[inline(always)]
    pub fn wrap<S: Simd, const PLAIN: bool>(&self, mut indices: Pairs<S>, is_nearest: bool) -> (Pairs<S>, u32) {
        if !PLAIN && self.odd_repeat != 0 {
            // They are at most two outside.
            let (below, above) = ((indices >> 31) & &self.size, ((-indices + &self.last) >> 31) & &self.size);
            indices = indices.replaced(self.odd_repeat, indices + below - above);
        }
        let inside = (indices & &self.kept_index).max(0).min(&self.last);
        (inside, !inside.equal(indices) & self.border[usize::from(is_nearest)])
    }
}

pub struct MipLevel {
    pub view: View,
    pub axes: Axes,
    /// The third axis of a volume, twice.
    pub depth: Option<Box<Axes>>,
    /// The bytes from one texel to the next in the store.
    pub strides: Both,
    /// log₂ of a tile's size, and the bytes from one tile to the next as the chip has them.
    pub tile_shift: Both,
    pub tile_strides: Both,
    /// The bits that make a stored pixel an rgba8 word, if setting some is enough.
    pub missing_bits: Option<i32>,
}

impl MipLevel {
    pub fn new(view: View, [s, t, r]: [Wrap; 3], is_volume: bool) -> Self {
        Self {
            view,
            axes: Axes::new([s, t], [view.width, view.height]),
            depth: is_volume.then(|| Box::new(Axes::new([r; 2], [view.layers; 2]))),
            strides: both([view.format.block_bytes() as i32, view.pitch as i32]),
            tile_shift: both(view.layout.tile_shift.map(|shift| shift as i32)),
            tile_strides: both(view.layout.tile_strides()),
            missing_bits: match view.format {
                Format::Rgba8 => Some(0),
                Format::Rgbx8 => Some(OPAQUE),
                _ => None,
            },
        }
    }
}
