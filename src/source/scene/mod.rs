//! The scene builder: a model and a choice of techniques, to commands for the chip or to a ray-traced picture.

mod build;
mod draw;
mod dress;
mod geometry;
mod load;
mod material;
mod options;
mod parse;
mod procedural;
pub mod reference;
mod size;
mod solids;
mod view;

use std::path::Path;

pub use build::Scene;
pub use draw::Commands;
pub use load::named_files;
pub use options::Options;
pub use parse::within;

use crate::error::Result;
use crate::source::Source;

/// The commands that draw a model with the default options.
pub fn open_default(path: &Path) -> Result<Box<dyn Source>> {
    Ok(Box::new(Commands::new(Scene::build(path, Options::default())?)?))
}
