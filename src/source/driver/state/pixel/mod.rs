//! Pixels in the program's memory, and where they are drawn.

pub mod layout;
pub mod position;
pub mod store;
pub mod transfer;
