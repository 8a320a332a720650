//! The types that a key's value may have, and what the declarations in `keys.rs` expand to.

use std::fmt;
use std::ops::RangeInclusive;

use super::Chip;
use super::keys::{Layout, Overlap, Pattern, Priority, RasterMode, RasterOrder, Replacement, Scheduler, Walker};

/// The range of a key that has none.
pub(super) const ANY: RangeInclusive<u32> = 0..=0;

/// A key's value, as text sees it.
pub trait Setting: Sized {
    /// Whether TOML and JSON put the value in quotes.
    const QUOTED: bool = false;
    /// `None` if the text is not what [`Setting::expected`] describes.
    fn parse(text: &str, range: &RangeInclusive<u32>) -> Option<Self>;
    fn expected(range: &RangeInclusive<u32>) -> String;
    fn text(&self) -> String;
}

impl Setting for u32 {
    fn parse(text: &str, range: &RangeInclusive<u32>) -> Option<Self> {
        text.parse().ok().filter(|number| range.contains(number))
    }
    fn expected(range: &RangeInclusive<u32>) -> String {
        format!("a whole number from {} to {}", range.start(), range.end())
    }
    fn text(&self) -> String {
        self.to_string()
    }
}

impl Setting for bool {
    fn parse(text: &str, _: &RangeInclusive<u32>) -> Option<Self> {
        match text.to_ascii_lowercase().as_str() {
            "true" | "on" | "1" => Some(true),
            "false" | "off" | "0" => Some(false),
            _ => None,
        }
    }
    fn expected(_: &RangeInclusive<u32>) -> String {
        "true or false".into()
    }
    fn text(&self) -> String {
        self.to_string()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PowerOfTwo(pub u32);

impl Setting for PowerOfTwo {
    fn parse(text: &str, range: &RangeInclusive<u32>) -> Option<Self> {
        u32::parse(text, range).filter(|number| number.is_power_of_two()).map(PowerOfTwo)
    }
    fn expected(range: &RangeInclusive<u32>) -> String {
        format!("a power of two from {} to {}", range.start(), range.end())
    }
    fn text(&self) -> String {
        self.0.to_string()
    }
}

/// An exact number with up to six decimal places.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Decimal {
    pub millionths: u64,
}

impl Decimal {
    pub const ONE: u64 = 1_000_000;
}

impl Setting for Decimal {
    fn parse(text: &str, range: &RangeInclusive<u32>) -> Option<Self> {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let has_digits = text.bytes().any(|byte| byte.is_ascii_digit());
        let fraction = fraction.trim_end_matches('0');
        if !has_digits || fraction.len() > 6 {
            return None;
        }
        let millionths: u64 = format!("0{whole}{fraction:0<6}").parse().ok()?;
        let [least, most] = [range.start(), range.end()].map(|&bound| u64::from(bound) * Decimal::ONE);
        (least..=most).contains(&millionths).then_some(Decimal { millionths })
    }
    fn expected(range: &RangeInclusive<u32>) -> String {
        format!("a number from {} to {}, with at most 6 decimal places", range.start(), range.end())
    }
    fn text(&self) -> String {
        self.to_string()
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{}.{:06}", self.millionths / Decimal::ONE, self.millionths % Decimal::ONE);
        formatter.write_str(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

/// Packets or bytes a cycle: a [`Decimal`] of at least 0.001.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Rate(pub Decimal);

impl Rate {
    pub(super) const LEAST: Decimal = Decimal { millionths: Decimal::ONE / 1000 };
}

impl Setting for Rate {
    fn parse(text: &str, range: &RangeInclusive<u32>) -> Option<Self> {
        Decimal::parse(text, range).filter(|&rate| rate >= Rate::LEAST).map(Rate)
    }
    fn expected(range: &RangeInclusive<u32>) -> String {
        format!("a number from 0.001 to {}, with at most 6 decimal places", range.end())
    }
    fn text(&self) -> String {
        self.0.to_string()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TileSize {
    pub width: u32,
    pub height: u32,
}

impl Setting for TileSize {
    const QUOTED: bool = true;
    fn parse(text: &str, range: &RangeInclusive<u32>) -> Option<Self> {
        let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
        let side = |text: &str| u32::parse(text.trim(), range).filter(|side| side % 2 == 0);
        Some(TileSize { width: side(width)?, height: side(height)? })
    }
    fn expected(range: &RangeInclusive<u32>) -> String {
        format!("a size such as 16 or 32x16, with even sides from {} to {}", range.start(), range.end())
    }
    fn text(&self) -> String {
        format!("{}x{}", self.width, self.height)
    }
}

macro_rules! choice_settings {
    ($($type:ty),*) => {$(
        impl Setting for $type {
            const QUOTED: bool = true;
            fn parse(text: &str, _: &RangeInclusive<u32>) -> Option<Self> {
                Self::ALL.iter().copied().find(|choice| choice.name().eq_ignore_ascii_case(&text.replace('-', "_")))
            }
            fn expected(_: &RangeInclusive<u32>) -> String {
                format!("one of {}", Self::NAMES.join(", "))
            }
            fn text(&self) -> String {
                self.name().into()
            }
        }
    )*};
}

choice_settings!(Walker, Pattern, Replacement, RasterMode, RasterOrder, Overlap, Layout, Scheduler, Priority);

/// One key of a chip description.
pub struct Key {
    pub name: &'static str,
    pub doc: &'static str,
    /// Whether TOML and JSON put the value in quotes.
    pub quoted: bool,
    pub expected: fn() -> String,
    pub get: fn(&Chip) -> String,
    /// `None` if the text is not what `expected` describes.
    pub set: fn(&mut Chip, &str) -> Option<()>,
}

macro_rules! keys {
    ($($section:ident: $section_type:ident {$(
        $(#[doc = $doc:literal])+
        $key:ident: $type:ty = $default:literal $(, $range:expr)?;
    )*})*) => {
        $(
            #[derive(Debug, Clone, PartialEq, Eq)]
            pub struct $section_type { $($(#[doc = $doc])+ pub $key: $type),* }
        )*

        /// A chip description: the value of every key. The default is a chip of the year 2000.
        #[derive(Debug, Clone, PartialEq, Eq)]
        pub struct Chip { $(pub(crate) $section: $section_type,)* pub(crate) policies: super::Policies }

        impl Default for Chip {
            fn default() -> Self {
                Chip {$($section: $section_type {$(
                    $key: super::Setting::parse($default, &keys!(@range $($range)?)).expect("a default is in range")
                ),*},)* policies: Default::default()}
            }
        }

        pub static KEYS: &[super::Key] = &[$($(super::Key {
            name: concat!(stringify!($section), ".", stringify!($key)),
            doc: concat!($($doc),+).trim_ascii(),
            quoted: <$type as super::Setting>::QUOTED,
            expected: || <$type as super::Setting>::expected(&keys!(@range $($range)?)),
            get: |chip| super::Setting::text(&chip.$section.$key),
            set: |chip, text| {
                chip.$section.$key = super::Setting::parse(text, &keys!(@range $($range)?))?;
                Some(())
            },
        }),*),*];
    };
    (@range) => { super::setting::ANY };
    (@range $range:expr) => { $range };
}
pub(super) use keys;
