//! The chip's programming interface: registers and commands.

mod image;
mod packet;
mod rect;
mod register_file;
mod register_table;
pub mod registers;
mod state;
mod value;

pub use image::{Format, ImageKind, ImageShape, MAX_IMAGE_DEPTH, MAX_IMAGE_SIDE};
pub use packet::{Cells, Command, MAX_ARGUMENTS, MAX_BUFFER_BYTES, Numbered, routine};
pub use register_file::RegisterFile;
pub use register_table::{Declaration, Groups, REGISTERS, Register, RegisterId, RegisterInfo};
pub use state::*;
#[cfg(test)]
pub use value::Documented;
pub(crate) use value::choices;
pub use value::{Handle, Kind, Scalar, Value};
