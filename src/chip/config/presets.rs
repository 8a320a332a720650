//! The chips that are built in.

macro_rules! presets {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../../../chips/", $name, ".toml")))),*] };
}

/// Each name, with the text of `chips/NAME.toml`.
pub const PRESETS: &[(&str, &str)] = presets![
    "default",
    "ideal",
    "wide",
    "parallel",
    "tiler",
    "deferred",
    "n64",
    "voodoo1",
    "rasterix-if64",
    "rasterix-if128",
    "rasterix-ef64"
];

pub fn source(name: &str) -> Option<&'static str> {
    PRESETS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, source)| *source)
}

pub fn names() -> impl Iterator<Item = &'static str> {
    PRESETS.iter().map(|(name, _)| *name)
}
