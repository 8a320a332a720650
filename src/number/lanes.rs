//! Vectors across a quad. Lane 0 is its bottom left pixel, 1 bottom right, 2 top left and 3 top right.
//!
//! Functions that are generic over [`Simd`] are compiled once for each instruction set and must be inlined into the
//! `dispatch!` that picks one. So they are `#[inline(always)]`, and keep vector operations out of closures.

pub use fearless_simd::prelude::*;
pub use fearless_simd::{Level, i32x4, i32x16, mask32x4, mask32x16};

/// Runs `$body` with the best instruction set that `$level` has. The crate's own `dispatch!` compiles four copies on
/// x86, which takes minutes.
macro_rules! dispatch {
    ($level:expr, $simd:ident => $body:expr) => {{
        #[cfg(target_arch = "x86_64")]
        if let Some($simd) = $level.as_avx2() {
            $simd.vectorize(#[inline(always)] || $body)
        } else if let Some($simd) = $level.as_sse2() {
            $body
        }
        #[cfg(not(target_arch = "x86_64"))]
        fearless_simd::dispatch!($level, $simd => $body)
    }};
}
pub(crate) use dispatch;

/// One number for each pixel of a quad.
pub type Lanes<S> = i32x4<S>;
/// The colours of a quad: four reds, four greens, four blues, four alphas.
pub type Colors<S> = i32x16<S>;

/// Inside the combiners, colours have 12 fraction bits.
pub const COLOR_BITS: u32 = 12;
pub const COLOR_ONE: i32 = 1 << COLOR_BITS;

const CHANNEL_SHIFTS: [i32; 16] = [0, 0, 0, 0, 8, 8, 8, 8, 16, 16, 16, 16, 24, 24, 24, 24];

/// The same colour in every pixel.
#[inline(always)]
pub fn uniform<S: Simd>(simd: S, [red, green, blue, alpha]: [i32; 4]) -> Colors<S> {
    let splat = Lanes::splat;
    join([splat(simd, red), splat(simd, green), splat(simd, blue), splat(simd, alpha)])
}

#[inline(always)]
pub fn join<S: Simd>([a, b, c, d]: [Lanes<S>; 4]) -> i32x16<S> {
    a.combine(b).combine(c.combine(d))
}

#[inline(always)]
pub fn channels<S: Simd>(colors: i32x16<S>) -> [Lanes<S>; 4] {
    let (low, high) = colors.split();
    let ((red, green), (blue, alpha)) = (low.split(), high.split());
    [red, green, blue, alpha]
}

/// Each pixel's number in all four of its channels.
#[inline(always)]
pub fn spread<S: Simd>(lanes: Lanes<S>) -> Colors<S> {
    Colors::block_splat(lanes)
}

#[inline(always)]
pub fn alpha<S: Simd>(colors: Colors<S>) -> Lanes<S> {
    channels(colors)[3]
}

/// Red, green and blue of `color`, with the alpha of `other`.
#[inline(always)]
pub fn with_alpha_of<S: Simd>(color: Colors<S>, other: Colors<S>) -> Colors<S> {
    mask32x16::from_bitmask(color.simd, 0xf000).select(other, color)
}

/// Splits rgba8 words into channels of 0 to 255.
#[inline(always)]
pub fn unpack<S: Simd>(words: Lanes<S>) -> Colors<S> {
    (spread(words) >> Colors::simd_from(words.simd, CHANNEL_SHIFTS)) & 0xff
}

/// Joins channels of 0 to 255 into rgba8 words.
#[inline(always)]
pub fn pack<S: Simd>(bytes: Colors<S>) -> Lanes<S> {
    let [red, green, blue, alpha] = channels(bytes << Colors::simd_from(bytes.simd, CHANNEL_SHIFTS));
    (red | green) | (blue | alpha)
}

/// From 0..=255 to 0..=[`COLOR_ONE`].
#[inline(always)]
pub fn from_bytes<S: Simd>(bytes: Colors<S>) -> Colors<S> {
    ((bytes << 12) + (bytes << 4) + 128) >> 8
}

/// From 0..=[`COLOR_ONE`] to 0..=255.
#[inline(always)]
pub fn to_bytes<S: Simd>(colors: Colors<S>) -> Colors<S> {
    ((colors << 8) - colors + COLOR_ONE / 2) >> COLOR_BITS
}

#[inline(always)]
pub fn modulate<S: Simd>(a: Colors<S>, b: Colors<S>) -> Colors<S> {
    (a * b + COLOR_ONE / 2) >> COLOR_BITS
}

/// `from` where `amount` is 0, and `to` where it is [`COLOR_ONE`].
#[inline(always)]
pub fn mix<S: Simd>(from: Colors<S>, to: Colors<S>, amount: Colors<S>) -> Colors<S> {
    from + modulate(to - from, amount)
}

#[inline(always)]
pub fn saturated<S: Simd>(colors: Colors<S>) -> Colors<S> {
    colors.max(0).min(COLOR_ONE)
}

/// `chosen` in the lanes of `mask`, and `other` in the rest.
#[inline(always)]
pub fn select<S: Simd>(mask: u32, chosen: Lanes<S>, other: Lanes<S>) -> Lanes<S> {
    mask32x4::from_bitmask(chosen.simd, mask.into()).select(chosen, other)
}

/// The lanes in which `a FUNC b` holds. Bit 0 of `func` accepts less, bit 1 equal and bit 2 greater.
#[inline(always)]
pub fn compare<S: Simd, V: SimdInt<S, Element = i32>>(func: u32, a: V, b: V) -> u32 {
    let (less, greater) = (a.simd_lt(b).to_bitmask() as u32, a.simd_gt(b).to_bitmask() as u32);
    let equal = !(less | greater) & ((1 << V::LEN) - 1);
    (less * (func & 1)) | (equal * (func >> 1 & 1)) | (greater * (func >> 2))
}
