//! How typed values map to register cells. A cell is 64 bits; a register is one or more cells.

use crate::chip::number::Real;

/// What one cell may hold. Parsers, printers and the chip's checks all work from this.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Unsigned,
    Signed,
    /// The bits of a [`Real`].
    Real,
    Handle,
    /// An index into these names.
    Choice(&'static [&'static str]),
    /// Bit n has the nth name.
    Flags(&'static [&'static str]),
}

impl Kind {
    pub fn accepts(self, cell: i64) -> bool {
        match self {
            Kind::Unsigned | Kind::Handle => u32::try_from(cell).is_ok(),
            Kind::Signed => i32::try_from(cell).is_ok(),
            Kind::Real => true,
            Kind::Choice(names) => (0..names.len() as i64).contains(&cell),
            Kind::Flags(names) => cell >> names.len() == 0,
        }
    }
}

/// A value that fills one cell.
pub trait Scalar: Copy {
    const KIND: Kind;
    /// `cell` has passed [`Kind::accepts`].
    fn from_cell(cell: i64) -> Self;
    fn to_cell(self) -> i64;
}

/// A value that fills a register.
pub trait Value: Copy {
    const KINDS: &'static [Kind];
    fn load(cells: &[i64]) -> Self;
    fn store(self, cells: &mut [i64]);
}

impl<T: Scalar> Value for T {
    const KINDS: &'static [Kind] = &[T::KIND];
    fn load(cells: &[i64]) -> Self {
        T::from_cell(cells[0])
    }
    fn store(self, cells: &mut [i64]) {
        cells[0] = self.to_cell();
    }
}

impl<T: Scalar, const N: usize> Value for [T; N] {
    const KINDS: &'static [Kind] = &[T::KIND; N];
    fn load(cells: &[i64]) -> Self {
        std::array::from_fn(|index| T::from_cell(cells[index]))
    }
    fn store(self, cells: &mut [i64]) {
        for (cell, value) in cells.iter_mut().zip(self) {
            *cell = value.to_cell();
        }
    }
}

/// The name of a buffer or an image. The two share one name space.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle(pub u32);

impl Handle {
    pub const NONE: Handle = Handle(0);

    pub fn is_some(self) -> bool {
        self != Handle::NONE
    }
}

impl std::fmt::Display for Handle {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(formatter)
    }
}

macro_rules! scalars {
    ($($type:ty: $kind:ident, $from:expr, $to:expr;)*) => {$(
        impl Scalar for $type {
            const KIND: Kind = Kind::$kind;
            fn from_cell(cell: i64) -> Self {
                $from(cell)
            }
            fn to_cell(self) -> i64 {
                $to(self)
            }
        }
    )*};
}

scalars! {
    u32: Unsigned, |cell| cell as u32, i64::from;
    i32: Signed, |cell| cell as i32, i64::from;
    Real: Real, Real::from_bits, Real::to_bits;
    Handle: Handle, |cell| Handle(cell as u32), |handle: Handle| i64::from(handle.0);
}

/// An enum or a set of bits, with the comments of its declaration, from which a test writes the reference tables.
#[cfg(test)]
pub trait Documented {
    const DOC: &str;
    /// Each name, with its comment.
    const WORDS: &[(&str, &str)];
}

/// Declares enums whose variants have names in text. Files store the position, so only append.
macro_rules! choices {
    ($($(#[doc = $doc:literal])* $name:ident { $($(#[doc = $note:literal])* $variant:ident $text:literal),* $(,)? })*) => {$(
        $(#[doc = $doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name { $(#[doc = concat!("`", $text, "`.")] $(#[doc = $note])* $variant),* }

        #[cfg(test)]
        impl $crate::chip::command::Documented for $name {
            const DOC: &str = concat!($($doc),*);
            const WORDS: &[(&str, &str)] = &[$(($text, concat!($($note),*))),*];
        }

        #[allow(dead_code, reason = "each enum gets all three; not each needs them")]
        impl $name {
            pub(crate) const ALL: &'static [Self] = &[$(Self::$variant),*];
            pub(crate) const NAMES: &'static [&'static str] = &[$($text),*];

            pub(crate) fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }
        }

        impl $crate::chip::command::Scalar for $name {
            const KIND: $crate::chip::command::Kind = $crate::chip::command::Kind::Choice(Self::NAMES);
            fn from_cell(cell: i64) -> Self {
                Self::ALL[cell as usize]
            }
            fn to_cell(self) -> i64 {
                self as i64
            }
        }
    )*};
}
pub(crate) use choices;

/// Declares sets of state bits with names in text. Files store the position, so only append.
macro_rules! flags {
    ($($(#[doc = $doc:literal])* $name:ident { $($(#[doc = $flag_doc:literal])* $flag:ident $text:literal),* $(,)? })*) => {$(
        #[cfg(test)]
        impl $crate::chip::command::Documented for $name {
            const DOC: &str = concat!($($doc),*);
            const WORDS: &[(&str, &str)] = &[$(($text, concat!($($flag_doc),*))),*];
        }

        #[allow(dead_code, reason = "some bits are only ever reached by their position")]
        const _: () = {
            #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
            enum Position { $($flag),* }

            impl $name {
                $($(#[doc = $flag_doc])* pub const $flag: Self = Self::from_bits_retain(1 << Position::$flag as u32);)*
                pub const NAMES: &'static [&'static str] = &[$($text),*];
            }
        };

        bitflags::bitflags! {
            $(#[doc = $doc])*
            #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
            pub struct $name: u32 { const _ = (1 << [$($text),*].len()) - 1; }
        }

        impl $crate::chip::command::Scalar for $name {
            const KIND: $crate::chip::command::Kind = $crate::chip::command::Kind::Flags(Self::NAMES);
            fn from_cell(cell: i64) -> Self {
                Self::from_bits_truncate(cell as u32)
            }
            fn to_cell(self) -> i64 {
                self.bits().into()
            }
        }
    )*};
}
pub(crate) use flags;

/// Declares structs whose fields fill one cell each.
macro_rules! records {
    ($($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty),* $(,)? })*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub struct $name { $($(#[$field_doc])* pub $field: $type),* }

        impl $crate::chip::command::Value for $name {
            const KINDS: &'static [$crate::chip::command::Kind] = &[$(<$type as $crate::chip::command::Scalar>::KIND),*];
            fn load(cells: &[i64]) -> Self {
                let mut cells = cells.iter().copied();
                Self { $($field: $crate::chip::command::Scalar::from_cell(cells.next().unwrap_or(0))),* }
            }
            fn store(self, cells: &mut [i64]) {
                cells.copy_from_slice(&[$($crate::chip::command::Scalar::to_cell(self.$field)),*]);
            }
        }
    )*};
}
pub(crate) use records;
