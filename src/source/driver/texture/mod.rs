//! Texture objects, their images in video memory, and the units that apply them.

pub mod coordinates;
pub mod environment;
pub mod format;
pub mod image;
pub mod object;
pub mod s3tc;
mod storage;
mod unit;

pub use object::{Parameters, Target, TextureKey, Textures};
pub use unit::Texturing;
