//! Reciprocal, reciprocal square root, logarithm and exponential of normalised numbers.
//!
//! Each interpolates in a table of 257 entries; the first two then take Newton steps.

use super::lanes::{Longs, Simd};

const ENTRIES: usize = 257;

macro_rules! table {
    (|$index:ident| $entry:expr) => {{
        let mut table = [0u64; ENTRIES];
        let mut $index = 0;
        while $index < ENTRIES {
            table[$index] = $entry;
            $index += 1;
        }
        table
    }};
}

/// 2³¹ ÷ (1 + i/256)
static RECIPROCAL: [u64; ENTRIES] = table!(|index| (1 << 39) / (256 + index as u64));
/// An entry of [`RECIPROCAL`], and above it how much smaller the next one is.
static RECIPROCAL_STEP: [u64; ENTRIES] =
    table!(|index| RECIPROCAL[index] | (RECIPROCAL[index] - (1 << 39) / (257 + index as u64)) << 32);
/// 2³¹ ÷ √(1 + i/256)
static RECIPROCAL_ROOT: [u64; ENTRIES] = table!(|index| ((1u128 << 70) / (256 + index as u128)).isqrt() as u64);
/// 2³² × log₂(1 + i/256)
static LOGARITHM: [u64; ENTRIES] = table!(|index| logarithm_by_squaring(256 + index as u128));
/// 2³¹ × 2^(i/256)
static EXPONENTIAL: [u64; ENTRIES] = table!(|index| exponential_by_roots(index));

const fn logarithm_by_squaring(in_256ths: u128) -> u64 {
    if in_256ths == 512 {
        return 1 << 32;
    }
    // With 60 fraction bits. Each squaring doubles the logarithm, and so shows its next bit.
    let mut number = in_256ths << 52;
    let mut logarithm = 0;
    let mut bit = 1 << 31;
    while bit > 0 {
        number = (number * number) >> 60;
        if number >= 2 << 60 {
            number >>= 1;
            logarithm |= bit;
        }
        bit >>= 1;
    }
    logarithm
}

const fn exponential_by_roots(in_256ths: usize) -> u64 {
    // With 60 fraction bits. Each bit of the power stands for a factor: 2, √2, √√2 and so on.
    let mut product = 1u128 << 60;
    let mut root = 2u128 << 60;
    let mut bit = 256;
    while bit > 0 {
        if in_256ths & bit != 0 {
            product = (product * root) >> 60;
        }
        root = (root << 60).isqrt();
        bit >>= 1;
    }
    ((product + (1 << 28)) >> 29) as u64
}

/// Interpolates at `fraction` ÷ 2³² of the way through the table.
#[inline(always)]
fn look_up(table: &[u64; ENTRIES], fraction: u32) -> u64 {
    let index = (fraction >> 24) as usize;
    let between = i64::from(fraction & 0xff_ffff);
    let (low, high) = (table[index] as i64, table[index + 1] as i64);
    (low + (((high - low) * between) >> 24)) as u64
}

/// 2⁶² ÷ `mantissa`, to 30 bits. The top bit of `mantissa` is set.
#[inline(always)]
pub fn reciprocal32(mantissa: u32) -> u32 {
    let guess = look_up(&RECIPROCAL, mantissa << 1) as i64;
    let error = (1 << 62) - guess * i64::from(mantissa);
    (guess + ((guess * (error >> 24) + (1 << 37)) >> 38)) as u32
}

/// [`reciprocal32`] of each lane. Only the low 32 bits of the results count.
#[inline(always)]
pub fn reciprocals32<S: Simd>(mantissas: Longs<S>) -> Longs<S> {
    let mut entries = mantissas.array();
    for entry in &mut entries {
        *entry = RECIPROCAL_STEP[(*entry >> 23 & 0xff) as usize] as i64;
    }
    let entries = Longs::new(mantissas.simd, entries);
    let guess = entries - (((entries >> 32).times_unsigned(mantissas & 0x7f_ffff) + 0x7f_ffff) >> 23);
    // Where the guess is 2³¹, and so negative as a signed number, the error is 0.
    let error = Longs::splat(mantissas.simd, 1 << 62) - guess.times_unsigned(mantissas);
    guess + (guess.times_signed(error >> 24) + (1 << 37)).shifted_signed(38)
}

/// 2¹²⁵ ÷ `mantissa`, to 58 bits. The top bit of `mantissa` is set.
#[inline]
pub fn reciprocal64(mantissa: u64) -> i64 {
    let guess = i64::from(reciprocal32((mantissa >> 32) as u32));
    let error = (((1 << 94) - i128::from(guess) * i128::from(mantissa)) >> 32) as i64;
    (guess << 31) + ((i128::from(guess) * i128::from(error)) >> 31) as i64
}

/// 2³¹ ÷ √(`mantissa` ÷ 2³¹), to 29 bits. The top bit of `mantissa` is set.
#[inline]
pub fn reciprocal_root(mantissa: u32) -> u64 {
    let guess = look_up(&RECIPROCAL_ROOT, mantissa << 1) as i64;
    let error = (1 << 62) - ((guess * guess) >> 31) * i64::from(mantissa);
    (guess + ((guess * (error >> 24) + (1 << 38)) >> 39)) as u64
}

/// 2³² × log₂ `number`, to 18 fraction bits. `number` is not 0.
#[inline(always)]
pub fn log2(number: u64) -> i64 {
    let zeros = number.leading_zeros();
    (i64::from(63 - zeros) << 32) + look_up(&LOGARITHM, ((number << zeros) >> 31) as u32) as i64
}

/// 2³¹ × 2^(`fraction` ÷ 2³²), to 19 bits.
#[inline(always)]
pub fn exp2(fraction: u32) -> u64 {
    look_up(&EXPONENTIAL, fraction)
}
