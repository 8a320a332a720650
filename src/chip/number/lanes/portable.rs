//! Vectors as plain arrays, for any host. The compiler turns these loops into whatever the target's baseline has.

use std::array::from_fn;

use super::{ByteRegister, LongRegister, Register, Simd};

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
        shr_each std::ops::Shr::shr,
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

fn bytes_of(words: [i32; 4]) -> [u8; 16] {
    from_fn(|at| words[at / 4].to_le_bytes()[at % 4])
}

macro_rules! bytewise {
    ($($name:ident $operation:expr,)*) => {
        operations! {$(
            fn $name(self, other: Self) -> Self {
                let (first, second) = (bytes_of(self), bytes_of(other));
                from_fn(|lane| i32::from_le_bytes(from_fn(|byte| $operation(first[4 * lane + byte], second[4 * lane + byte]))))
            }
        )*}
    };
}

impl ByteRegister for [i32; 4] {
    bytewise! {
        add_bytes u8::saturating_add,
        subtract_bytes u8::saturating_sub,
        multiply_bytes |a, b| ((u16::from(a) * u16::from(b) + 127) / 255) as u8,
        min_bytes Ord::min,
        max_bytes Ord::max,
    }

    operations! {
        fn pick_bytes(self, indices: Self) -> Self {
            let bytes = bytes_of(self);
            let pick = |index: u8| bytes.get(usize::from(index)).copied().unwrap_or(0);
            indices.map(|word| i32::from_le_bytes(word.to_le_bytes().map(pick)))
        }
    }
}

impl LongRegister<Portable> for [i64; 4] {
    pairwise! {
        add i64::wrapping_add,
        sub i64::wrapping_sub,
        and std::ops::BitAnd::bitand,
        or std::ops::BitOr::bitor,
        min Ord::min,
        max Ord::max,
        mul_signed |a, b| i64::from(a as i32) * i64::from(b as i32),
        mul_unsigned |a, b| (u64::from(a as u32) * u64::from(b as u32)) as i64,
    }

    operations! {
        fn splat(_: Portable, value: i64) -> Self {
            [value; 4]
        }
        fn load(_: Portable, values: [i64; 4]) -> Self {
            values
        }
        fn store(self) -> [i64; 4] {
            self
        }
        fn shr(self, bits: u32) -> Self {
            from_fn(|lane| (self[lane] as u64 >> bits) as i64)
        }
        fn is_zero(self) -> bool {
            self == [0; 4]
        }
        fn negative(self) -> u32 {
            (0..4).map(|lane| u32::from(self[lane] < 0) << lane).sum()
        }
    }
}

impl Simd for Portable {
    type Four = [i32; 4];
    type Eight = [i32; 8];
    type Sixteen = [i32; 16];
    type Long = [i64; 4];

    fn prefetch(self, _: &[u8], _: usize) {}

    #[inline(never)]
    fn run<A, B, C, D, T>(self, (a, b, c, d): (A, B, C, D), body: impl FnOnce(A, B, C, D) -> T) -> T {
        body(a, b, c, d)
    }

    operations! {
        fn load(self, values: [i32; 4]) -> [i32; 4] {
            values
        }
        fn store(self, four: [i32; 4]) -> [i32; 4] {
            four
        }
        fn load_pair(self, values: &[i32; 8]) -> [i32; 8] {
            *values
        }
        fn pair(self, halves: [[i32; 4]; 2]) -> [i32; 8] {
            from_fn(|at| halves[at / 4][at % 4])
        }
        fn halves(self, pair: [i32; 8]) -> [[i32; 4]; 2] {
            from_fn(|half| from_fn(|lane| pair[4 * half + lane]))
        }
        fn low_words(self, longs: [[i64; 4]; 2]) -> [i32; 8] {
            from_fn(|at| longs[at / 4][at % 4] as i32)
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
    }
}
