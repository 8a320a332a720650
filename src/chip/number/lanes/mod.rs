//! Vectors across a quad. Lane 0 is its bottom left pixel, 1 bottom right, 2 top left and 3 top right.
//!
//! A function that is generic over [`Simd`] is compiled once for each instruction set, and must be inlined into the
//! [`dispatch!`] that picks one, or an [`apart!`]. So it is `#[inline(always)]`, and keeps vector operations out of closures.
//!
//! `fearless_simd` was the first choice. Its layers of inlined wrappers made the fragment datapath take four minutes
//! to compile; the few operations here, an instruction or two each, compile far faster.

#[cfg(target_arch = "x86_64")]
pub mod avx2;
mod bytes;
mod color;
mod longs;
pub mod portable;
mod vector;

pub use bytes::*;
pub use color::*;
pub use longs::{Longs, low_words};
pub use vector::Vector;

/// One number for each pixel of a quad.
pub type Lanes<S> = Vector<S, <S as Simd>::Four>;
/// Two [`Lanes`], such as a quad's s and t.
pub type Pairs<S> = Vector<S, <S as Simd>::Eight>;
/// Four [`Lanes`]: a quad's reds, greens, blues and alphas, or the four corners of a bilinear filter.
pub type Colors<S> = Vector<S, <S as Simd>::Sixteen>;

/// 32-bit numbers side by side. Arithmetic wraps, and masks have a bit for each number.
pub trait Register<S>: Copy {
    const LEN: usize;
    fn splat(simd: S, value: i32) -> Self;
    fn get(self, index: usize) -> i32;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn shl(self, bits: u32) -> Self;
    /// Keeps the sign.
    fn shr(self, bits: u32) -> Self;
    /// The same, by a count for each number.
    fn shr_each(self, bits: Self) -> Self;
    fn greater(self, other: Self) -> u32;
    fn equal(self, other: Self) -> u32;
    /// `self` where `mask` has a bit, and `other` elsewhere.
    fn select(self, mask: u32, other: Self) -> Self;
    /// The little-endian words at these offsets. An offset past the end reads the last word; `bytes` has at least one.
    fn gather(self, bytes: &[u8]) -> Self;
    fn map(self, function: impl FnMut(usize) -> i32) -> Self;
}

/// Sixteen bytes side by side. The functions of the same names say what these do.
pub trait ByteRegister {
    fn add_bytes(self, other: Self) -> Self;
    fn subtract_bytes(self, other: Self) -> Self;
    fn multiply_bytes(self, other: Self) -> Self;
    fn min_bytes(self, other: Self) -> Self;
    fn max_bytes(self, other: Self) -> Self;
    fn pick_bytes(self, indices: Self) -> Self;
}

/// Four 64-bit numbers side by side. [`Longs`] says what these do.
pub trait LongRegister<S>: Copy {
    fn splat(simd: S, value: i64) -> Self;
    fn load(simd: S, values: [i64; 4]) -> Self;
    fn store(self) -> [i64; 4];
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn mul_signed(self, other: Self) -> Self;
    fn mul_unsigned(self, other: Self) -> Self;
    fn shr(self, bits: u32) -> Self;
    fn is_zero(self) -> bool;
    fn negative(self) -> u32;
}

/// An instruction set. Having a value of the type shows that the host has it.
pub trait Simd: Copy {
    type Four: Register<Self> + ByteRegister;
    type Eight: Register<Self>;
    type Sixteen: Register<Self>;
    type Long: LongRegister<Self>;

    /// Calls `body` in a function of its own, which is compiled for these instructions as far as `body` is inlined.
    /// The four arguments travel in registers, which what a closure captures does not.
    fn run<A, B, C, D, T>(self, arguments: (A, B, C, D), body: impl FnOnce(A, B, C, D) -> T) -> T;

    /// Hints that the byte at `at`, which may be past the end, will be wanted soon.
    fn prefetch(self, bytes: &[u8], at: usize);

    fn load(self, values: [i32; 4]) -> Self::Four;
    fn store(self, four: Self::Four) -> [i32; 4];
    fn load_pair(self, values: &[i32; 8]) -> Self::Eight;
    fn pair(self, halves: [Self::Four; 2]) -> Self::Eight;
    fn halves(self, pair: Self::Eight) -> [Self::Four; 2];
    fn low_words(self, longs: [Self::Long; 2]) -> Self::Eight;
    fn join(self, parts: [Self::Four; 4]) -> Self::Sixteen;
    fn split(self, whole: Self::Sixteen) -> [Self::Four; 4];
    /// a a a a b b b b c c c c d d d d
    fn stretch(self, values: [i32; 4]) -> Self::Sixteen;
    /// The first bytes of the four words, then their second, third and fourth.
    fn unpack(self, words: Self::Four) -> Self::Sixteen;
    /// The reverse, for numbers from 0 to 255.
    fn pack(self, bytes: Self::Sixteen) -> Self::Four;
}

/// The instruction set in use. Every one gives the same bits.
#[derive(Debug, Clone, Copy)]
pub enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
}

impl Level {
    /// The best that the host has.
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = avx2::Avx2::detect() {
            return Level::Avx2(avx2);
        }
        Level::Portable
    }
}

/// Evaluates `$body` in a function of its own for the instruction set `$simd`, with up to four variables as arguments.
macro_rules! apart {
    (|$simd:ident, $a:ident, $b:ident, $c:ident, $d:ident| $body:expr) => {
        $crate::chip::number::lanes::Simd::run(
            $simd,
            ($a, $b, $c, $d),
            #[inline(always)]
            move |$a, $b, $c, $d| $body,
        )
    };
    (|$simd:ident $(, $argument:ident)*| $body:expr) => {{
        let _unused = ();
        $crate::chip::number::lanes::apart!(|$simd $(, $argument)*, _unused| $body)
    }};
}

/// The same, with `$simd` as the instruction set of `$level`.
macro_rules! dispatch {
    ($level:expr, |$simd:ident $(, $argument:ident)*| $body:expr) => {
        match $level {
            $crate::chip::number::lanes::Level::Portable => {
                let $simd = $crate::chip::number::lanes::portable::Portable;
                $crate::chip::number::lanes::apart!(|$simd $(, $argument)*| $body)
            }
            #[cfg(target_arch = "x86_64")]
            $crate::chip::number::lanes::Level::Avx2($simd) => $crate::chip::number::lanes::apart!(|$simd $(, $argument)*| $body),
        }
    };
}
pub(crate) use {apart, dispatch};
