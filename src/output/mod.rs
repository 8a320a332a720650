//! Output files that appear whole or not at all, and never in place of an input.

mod folder;
mod pending;
mod png;

pub use folder::{Folder, Inputs, check_distinct};
pub use pending::{PendingFile, abandon_and_exit, cannot_write, write};
pub use png::write_png;
