//! The chips that are built in.

macro_rules! presets {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../../../chips/", $name, ".toml")))),*] };
}

/// Each name, with the text of `chips/NAME.toml`.
pub const PRESETS: &[(&str, &str)] = presets!["default", "ideal", "wide", "tiler", "n64", "voodoo1"];

pub fn source(name: &str) -> Option<&'static str> {
    PRESETS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, source)| *source)
}

pub fn names() -> impl Iterator<Item = &'static str> {
    PRESETS.iter().map(|(name, _)| *name)
}
