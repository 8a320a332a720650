//! Vectors as plain arrays, for any host. The compiler turns these loops into whatever the target's baseline has.

use std::array::from_fn;

use super::{Register, Simd};

#[derive(Debug, Clone, Copy)]
pub struct Portable;

/// Hardly any x86-64 host lacks AVX2, so there this code is kept small and quick to compile instead of fast.
macro_rules! operations {
    ($($function:item)*) => {$(
        #[cfg_attr(target_arch = "x86_64", inline(never))]
        #[cfg_attr(not(target_arch = "x86_64"), inline)]
        $function
    )*};
}

macro_rules! pairwise {
    ($($name:ident $operation:expr,)*) => {
        operations! {$(
            fn $name(self, other: Self) -> Self {
                from_fn(|lane| $operation(self[lane], other[lane]))
            }
        )*}
    };
}

impl<const N: usize> Register<Portable> for [i32; N] {
    const LEN: usize = N;

    pairwise! {
        add i32::wrapping_add,
        sub i32::wrapping_sub,
        mul i32::wrapping_mul,
        and std::ops::BitAnd::bitand,
        or std::ops::BitOr::bitor,
        xor std::ops::BitXor::bitxor,
        min Ord::min,
        max Ord::max,
    }

    operations! {
        fn splat(_: Portable, value: i32) -> Self {
            [value; N]
        }
        fn get(self, index: usize) -> i32 {
            self[index]
        }
        fn shl(self, bits: u32) -> Self {
            from_fn(|lane| self[lane] << bits)
        }
        fn shr(self, bits: u32) -> Self {
            from_fn(|lane| self[lane] >> bits)
        }
        fn greater(self, other: Self) -> u32 {
            (0..N).map(|lane| u32::from(self[lane] > other[lane]) << lane).sum()
        }
        fn equal(self, other: Self) -> u32 {
            (0..N).map(|lane| u32::from(self[lane] == other[lane]) << lane).sum()
        }
        fn select(self, mask: u32, other: Self) -> Self {
            from_fn(|lane| if mask >> lane & 1 == 1 { self[lane] } else { other[lane] })
        }
        fn gather(self, bytes: &[u8]) -> Self {
            let word = |at: usize| i32::from_le_bytes(from_fn(|byte| bytes[at + byte]));
            from_fn(|lane| word((self[lane] as u32 as usize).min(bytes.len() - 4)))
        }
        fn map(self, function: impl FnMut(usize) -> i32) -> Self {
            from_fn(function)
        }
    }
}

impl Simd for Portable {
    type Four = [i32; 4];
    type Sixteen = [i32; 16];
    type Long = [i64; 4];

    fn prefetch(self, _: &[u8], _: usize) {}

    #[inline(never)]
    fn run<T>(self, body: impl FnOnce() -> T) -> T {
        body()
    }

    operations! {
        fn load(self, values: [i32; 4]) -> [i32; 4] {
            values
        }
        fn store(self, four: [i32; 4]) -> [i32; 4] {
            four
        }
        fn join(self, parts: [[i32; 4]; 4]) -> [i32; 16] {
            from_fn(|at| parts[at / 4][at % 4])
        }
        fn split(self, whole: [i32; 16]) -> [[i32; 4]; 4] {
            from_fn(|part| from_fn(|lane| whole[4 * part + lane]))
        }
        fn stretch(self, values: [i32; 4]) -> [i32; 16] {
            from_fn(|at| values[at / 4])
        }
        fn unpack(self, words: [i32; 4]) -> [i32; 16] {
            from_fn(|at| words[at % 4] >> (at / 4 * 8) & 0xff)
        }
        fn pack(self, bytes: [i32; 16]) -> [i32; 4] {
            from_fn(|lane| bytes[lane] | bytes[4 + lane] << 8 | bytes[8 + lane] << 16 | bytes[12 + lane] << 24)
        }
        fn load_long(self, values: [i64; 4]) -> [i64; 4] {
            values
        }
        fn offset_long(self, long: [i64; 4], constant: i64) -> [i64; 4] {
            from_fn(|lane| long[lane].wrapping_add(constant))
        }
        fn any_negative(self, [a, b, c, d]: [[i64; 4]; 4]) -> u32 {
            (0..4).map(|lane| u32::from(a[lane] | b[lane] | c[lane] | d[lane] < 0) << lane).sum()
        }
    }
}
