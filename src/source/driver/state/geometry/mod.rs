//! Vertices, from glBegin, arrays, buffer objects and evaluators.

pub mod array;
pub mod assembler;
pub mod attribute;
pub mod batch;
pub mod buffer;
pub mod evaluator;
