//! The binary trace, `.frb`. `docs/traces.md` gives its layout.
//!
//! It is not compressed: a replay then reads at the speed of the disk, and `zstd` does better on the whole file.

mod reader;
mod writer;

pub use reader::Reader;
pub use writer::Writer;

/// The first byte is not ASCII and the last is a newline, so a transfer as text spoils them.
pub const MAGIC: &[u8; 5] = b"\x89FRB\n";
const VERSION: u32 = 1;

/// The first byte of a command.
mod opcode {
    pub const SET: u8 = 1;
    pub const CREATE_BUFFER: u8 = 2;
    pub const CREATE_IMAGE: u8 = 3;
    pub const DESTROY: u8 = 4;
    pub const WRITE_BUFFER: u8 = 5;
    pub const WRITE_IMAGE: u8 = 6;
    pub const CALL: u8 = 7;
    /// Not 0, which is what a crash leaves in a file.
    pub const END: u8 = 0xff;
}

/// The routines that a call names by position, from 1. Files store the position, so only append.
const NUMBERED_ROUTINES: [&str; 8] = {
    use crate::chip::command::routine::*;
    [RESET, CLEAR, DRAW, DRAW_INDEXED, COPY, MIPMAP, PATCH, SWAP]
};
