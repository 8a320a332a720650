//! A 64-bit number for each pixel of a quad. Arithmetic wraps, and the right side may be a plain number.

use std::ops::{Add, BitAnd, BitOr, Shr, Sub};

use super::{LongRegister, Pairs, Simd, Vector};

#[derive(Clone, Copy)]
pub struct Longs<S: Simd> {
    pub simd: S,
    register: S::Long,
}

pub trait LongOperand<S: Simd> {
    fn register(self, simd: S) -> S::Long;
}

impl<S: Simd> LongOperand<S> for i64 {
    #[inline(always)]
    fn register(self, simd: S) -> S::Long {
        S::Long::splat(simd, self)
    }
}

impl<S: Simd> LongOperand<S> for Longs<S> {
    #[inline(always)]
    fn register(self, _: S) -> S::Long {
        self.register
    }
}

macro_rules! binary {
    ($($(#[$doc:meta])* $visibility:vis $method:ident $operation:ident,)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        $visibility fn $method(self, other: impl LongOperand<S>) -> Self {
            Self { register: self.register.$operation(other.register(self.simd)), ..self }
        }
    )*};
}

impl<S: Simd> Longs<S> {
    #[inline(always)]
    pub fn new(simd: S, values: [i64; 4]) -> Self {
        Self { simd, register: S::Long::load(simd, values) }
    }

    #[inline(always)]
    pub fn splat(simd: S, value: i64) -> Self {
        Self { simd, register: S::Long::splat(simd, value) }
    }

    #[inline(always)]
    pub fn array(self) -> [i64; 4] {
        self.register.store()
    }

    binary! {
        pub min min,
        pub max max,
        /// The full product of the low 32 bits of both, as signed numbers.
        pub times_signed mul_signed,
        /// The same for unsigned numbers.
        pub times_unsigned mul_unsigned,
    }

    /// Shifts right, and keeps the sign. `>>` shifts zeros in, and is faster.
    #[inline(always)]
    pub fn shifted_signed(self, bits: u32) -> Self {
        ((self + i64::MIN) >> bits) - (1u64 << 63 >> bits) as i64
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.register.is_zero()
    }

    /// A bit for each lane.
    #[inline(always)]
    pub fn negative(self) -> u32 {
        self.register.negative()
    }
}

/// The low 32 bits of each number.
#[inline(always)]
pub fn low_words<S: Simd>([first, second]: [Longs<S>; 2]) -> Pairs<S> {
    Vector { simd: first.simd, register: first.simd.low_words([first.register, second.register]) }
}

macro_rules! operators {
    ($($operator:ident $method:ident $operation:ident,)*) => {$(
        impl<S: Simd, O: LongOperand<S>> $operator<O> for Longs<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: O) -> Self {
                Self { register: self.register.$operation(other.register(self.simd)), ..self }
            }
        }
    )*};
}

operators!(Add add add, Sub sub sub, BitAnd bitand and, BitOr bitor or,);

impl<S: Simd> Shr<u32> for Longs<S> {
    type Output = Self;
    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self { register: self.register.shr(bits), ..self }
    }
}
