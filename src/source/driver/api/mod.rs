//! OpenGL's own terms: enums, the arguments of a call, and how a call ends.

mod arguments;
mod enums;
pub mod gl;
mod outcome;
mod scalar;

pub use arguments::{Arguments, Spelling, unit_range};
pub use enums::{FromEnum, either, faces, position};
pub use outcome::{Outcome, Stop, assign, past_errors, require, unknown};
pub use scalar::Scalar;
