//! Operators for the registers of any instruction set. The right side may be a vector or a plain number.

use std::ops::{Add, AddAssign, BitAnd, BitOr, BitXor, Mul, Neg, Not, Shl, Shr, Sub};

use super::{Colors, Lanes, Pairs, Register, Simd};

#[derive(Clone, Copy)]
pub struct Vector<S, R> {
    pub simd: S,
    pub(super) register: R,
}

pub trait Operand<S, R> {
    fn register(self, simd: S) -> R;
}

impl<S, R: Register<S>> Operand<S, R> for i32 {
    #[inline(always)]
    fn register(self, simd: S) -> R {
        R::splat(simd, self)
    }
}

impl<S: Simd> Operand<S, S::Eight> for &[i32; 8] {
    #[inline(always)]
    fn register(self, simd: S) -> S::Eight {
        simd.load_pair(self)
    }
}

impl<S, R> Operand<S, R> for Vector<S, R> {
    #[inline(always)]
    fn register(self, _: S) -> R {
        self.register
    }
}

impl<S: Simd, R: Register<S>> Vector<S, R> {
    #[inline(always)]
    pub fn splat(simd: S, value: i32) -> Self {
        Self { simd, register: R::splat(simd, value) }
    }

    #[inline(always)]
    fn with(self, register: R) -> Self {
        Self { simd: self.simd, register }
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> i32 {
        self.register.get(index)
    }

    #[inline(always)]
    pub fn min(self, other: impl Operand<S, R>) -> Self {
        self.with(self.register.min(other.register(self.simd)))
    }

    #[inline(always)]
    pub fn max(self, other: impl Operand<S, R>) -> Self {
        self.with(self.register.max(other.register(self.simd)))
    }

    /// Shifts right, by a count for each number.
    #[inline(always)]
    pub fn shifted(self, bits: impl Operand<S, R>) -> Self {
        self.with(self.register.shr_each(bits.register(self.simd)))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.max(-self)
    }

    #[inline(always)]
    pub fn greater(self, other: impl Operand<S, R>) -> u32 {
        self.register.greater(other.register(self.simd))
    }

    #[inline(always)]
    pub fn less(self, other: impl Operand<S, R>) -> u32 {
        other.register(self.simd).greater(self.register)
    }

    #[inline(always)]
    pub fn equal(self, other: impl Operand<S, R>) -> u32 {
        self.register.equal(other.register(self.simd))
    }

    /// The lanes in which `self FUNC other` holds. Bit 0 of `func` accepts less, bit 1 equal and bit 2 greater.
    #[inline(always)]
    pub fn compare(self, func: u32, other: impl Operand<S, R>) -> u32 {
        let other = self.with(other.register(self.simd));
        let (less, greater) = (self.less(other), self.greater(other));
        let equal = !(less | greater) & ((1 << R::LEN) - 1);
        (less * (func & 1)) | (equal * (func >> 1 & 1)) | (greater * (func >> 2))
    }

    /// Takes `other` in the lanes of `mask`.
    #[inline(always)]
    pub fn replaced(self, mask: u32, other: impl Operand<S, R>) -> Self {
        self.with(other.register(self.simd).select(mask, self.register))
    }

    /// See [`Register::gather`].
    #[inline(always)]
    pub fn gather(self, bytes: &[u8]) -> Self {
        self.with(self.register.gather(bytes))
    }

    /// A vector of the same length, made one number at a time.
    #[inline(always)]
    pub fn map(self, function: impl FnMut(usize) -> i32) -> Self {
        self.with(self.register.map(function))
    }
}

#[inline(always)]
pub fn lanes<S: Simd>(simd: S, values: [i32; 4]) -> Lanes<S> {
    Vector { simd, register: simd.load(values) }
}

#[inline(always)]
pub fn array<S: Simd>(lanes: Lanes<S>) -> [i32; 4] {
    lanes.simd.store(lanes.register)
}

#[inline(always)]
pub fn pair<S: Simd>([first, second]: [Lanes<S>; 2]) -> Pairs<S> {
    Vector { simd: first.simd, register: first.simd.pair([first.register, second.register]) }
}

#[inline(always)]
pub fn halves<S: Simd>(Vector { simd, register }: Pairs<S>) -> [Lanes<S>; 2] {
    let [first, second] = simd.halves(register);
    [Vector { simd, register: first }, Vector { simd, register: second }]
}

#[inline(always)]
pub fn join<S: Simd>([a, b, c, d]: [Lanes<S>; 4]) -> Colors<S> {
    Vector { simd: a.simd, register: a.simd.join([a.register, b.register, c.register, d.register]) }
}

#[inline(always)]
pub fn channels<S: Simd>(Vector { simd, register }: Colors<S>) -> [Lanes<S>; 4] {
    let [a, b, c, d] = simd.split(register);
    [
        Vector { simd, register: a },
        Vector { simd, register: b },
        Vector { simd, register: c },
        Vector { simd, register: d },
    ]
}

macro_rules! operators {
    ($($operator:ident $method:ident $operation:ident,)*) => {$(
        impl<S: Simd, R: Register<S>, O: Operand<S, R>> $operator<O> for Vector<S, R> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: O) -> Self {
                self.with(self.register.$operation(other.register(self.simd)))
            }
        }
    )*};
}

operators!(Add add add, Sub sub sub, Mul mul mul, BitAnd bitand and, BitOr bitor or, BitXor bitxor xor,);

impl<S: Simd, R: Register<S>, O: Operand<S, R>> AddAssign<O> for Vector<S, R> {
    #[inline(always)]
    fn add_assign(&mut self, other: O) {
        *self = *self + other;
    }
}

impl<S: Simd, R: Register<S>> Shl<u32> for Vector<S, R> {
    type Output = Self;
    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        self.with(self.register.shl(bits))
    }
}

impl<S: Simd, R: Register<S>> Shr<u32> for Vector<S, R> {
    type Output = Self;
    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        self.with(self.register.shr(bits))
    }
}

impl<S: Simd, R: Register<S>> Neg for Vector<S, R> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::splat(self.simd, 0) - self
    }
}

impl<S: Simd, R: Register<S>> Not for Vector<S, R> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        self ^ -1
    }
}
