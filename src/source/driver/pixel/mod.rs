//! Pixels from the program's memory, and the rectangles drawn with them.

pub mod layout;
pub mod position;
pub mod rectangle;
pub mod store;
pub mod unpack;
