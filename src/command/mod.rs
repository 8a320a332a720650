//! The chip's programming interface: registers, commands, and the files that store them.

pub mod binary;
mod encoder;
mod image;
mod packet;
pub mod picture;
mod rect;
mod register_file;
mod register_table;
pub mod registers;
#[cfg(test)]
mod round_trip;
mod source;
mod state;
mod stored;
pub mod text;
mod value;

pub use encoder::{Encoder, clip_matrix, frustum_matrix, matrix, real, reals};
pub use image::{Format, ImageKind, ImageShape, MAX_IMAGE_SIDE};
pub use packet::{Cells, Command, MAX_ARGUMENTS, MAX_BUFFER_BYTES, Numbered, routine};
pub use register_file::RegisterFile;
pub use register_table::{Declaration, Groups, REGISTERS, Register, RegisterId, RegisterInfo};
pub use source::{Caveats, Source};
pub use state::*;
pub use stored::Writer;
#[cfg(test)]
pub use value::Documented;
pub(crate) use value::choices;
pub use value::{Handle, Kind, Scalar, Value};
