//! The text trace, `.frt`. `docs/traces.md` describes the language.
//!
//! Some statements are one command each, and are all that [`Writer`] writes. The others are helpers for people,
//! which the reader expands on the host: the chip sees commands alone.

mod calls;
mod data;
mod doubts;
mod geometry;
mod handles;
mod interpreter;
mod objects;
mod reader;
mod resources;
mod script;
mod shapes;
mod state;
#[cfg(test)]
mod tests;
mod texture;
mod transforms;
mod words;
mod writer;

pub use reader::Reader;
#[cfg(test)]
pub use reader::keywords;
pub use texture::named_files;
pub use writer::{Spelled, Writer};

/// The first word of a file, before its version.
const MARK: &str = "fillrate";
const VERSION: u32 = 1;
/// No handle, or no state bits.
const NONE: &str = "none";
