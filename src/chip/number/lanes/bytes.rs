//! Arithmetic on the sixteen bytes of a quad's rgba8 words. Each stands for a number from 0 to 1.

use super::{ByteRegister, Lanes, Simd, Vector};

/// An index for [`pick_bytes`] that gives 0.
pub const NO_BYTE: u8 = 0x80;

macro_rules! bytewise {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub fn $name<S: Simd>(first: Lanes<S>, second: Lanes<S>) -> Lanes<S> {
            Vector { simd: first.simd, register: first.register.$name(second.register) }
        }
    )*};
}

bytewise! {
    /// Saturates.
    add_bytes,
    /// Saturates.
    subtract_bytes,
    /// Rounds to nearest.
    multiply_bytes,
    min_bytes,
    max_bytes,
    /// The bytes of `first` that those of `second` name.
    pick_bytes,
}
