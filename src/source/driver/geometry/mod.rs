//! Vertices, from glBegin, arrays, buffer objects, evaluators and display lists, to streams that the chip fetches.

pub mod array;
mod assembler;
mod attribute;
mod batch;
pub mod buffer;
pub mod draw;
pub mod evaluator;
pub mod immediate;

pub use assembler::Assembler;
pub use attribute::{AttributeSet, Current, MATERIALS, Streams};
pub use batch::{Batch, BatchBuilder};
pub use immediate::VertexOp;
