//! Texture objects, their images in video memory, and the units that apply them.

pub mod coordinates;
pub mod environment;
pub mod etc1;
pub mod format;
pub mod object;
pub mod parameters;
pub mod s3tc;
pub mod storage;
pub mod target;
pub mod unit;
