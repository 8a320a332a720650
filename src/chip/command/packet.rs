//! The commands of a command buffer: the only way into the chip.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::image::ImageShape;
use super::register_table::RegisterId;
use super::value::Handle;

/// The largest buffer, in bytes.
pub const MAX_BUFFER_BYTES: u32 = 1 << 28;
/// The most arguments of a firmware routine.
pub const MAX_ARGUMENTS: usize = 8;

pub type Cells = SmallVec<[i64; 5]>;

/// Every command takes effect in order: the chip waits where an earlier draw still needs what it changes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Command {
    /// Writes all cells of a register.
    Set {
        register: RegisterId,
        cells: Cells,
    },
    /// Makes a buffer of zeros, in place of whatever had the handle. `placement` asks for an address.
    CreateBuffer {
        handle: Handle,
        bytes: u32,
        placement: Option<u32>,
    },
    /// Makes an image of zeros, in place of whatever had the handle.
    CreateImage {
        handle: Handle,
        shape: ImageShape,
        placement: Option<u32>,
    },
    /// Frees a buffer or an image. Like creating, this never waits: draws in flight keep the old one.
    Destroy {
        handle: Handle,
    },
    WriteBuffer {
        handle: Handle,
        offset: u32,
        data: Vec<u8>,
    },
    /// Writes a box of pixels in the image's own format. Compressed boxes start on a block.
    WriteImage {
        handle: Handle,
        level: u32,
        origin: [u32; 3],
        size: [u32; 3],
        data: Vec<u8>,
    },
    /// Runs a firmware routine.
    Call {
        routine: Cow<'static, str>,
        arguments: Cells,
    },
}

impl Command {
    /// Whether this command clears or draws. A routine of the user's own counts as one that does.
    pub fn draws(&self) -> bool {
        use routine::{ACCUMULATE, COPY, MIPMAP, RESET, RIPMAP, SWAP};
        let Command::Call { routine, .. } = self else { return false };
        ![RESET, COPY, ACCUMULATE, MIPMAP, RIPMAP, SWAP].contains(&routine.as_ref())
    }

    /// Whether this command ends a frame.
    pub fn is_swap(&self) -> bool {
        matches!(self, Command::Call { routine, .. } if routine == routine::SWAP)
    }
}

/// The routines that every firmware has, and their arguments.
pub mod routine {
    /// Sets every register to its value at reset.
    pub const RESET: &str = "reset";
    /// `Buffers`: clears them, inside the scissor and through the colour and stencil write masks.
    pub const CLEAR: &str = "clear";
    /// `Topology`, first vertex, count.
    pub const DRAW: &str = "draw";
    /// `Topology`, first index, count.
    pub const DRAW_INDEXED: &str = "draw_indexed";
    /// Copies from `blit.source` to `blit.target`.
    pub const COPY: &str = "copy";
    /// `BlitFilter`: the same with another filter, which may scale, mirror or read an accumulation buffer.
    pub const BLIT: &str = "blit";
    /// Adds `blit.source` to the accumulation buffer in `blit.target`, whose layer it changes.
    pub const ACCUMULATE: &str = "accumulate";
    /// Image, base level, last level: builds the levels after the base, of every layer. Changes `blit` registers.
    pub const MIPMAP: &str = "mipmap";
    /// Image: builds every level of a ripmap from the first. Changes `blit` registers.
    pub const RIPMAP: &str = "ripmap";
    /// Control buffer, its offset, work buffer, steps: tessellates and draws a bicubic Bézier patch.
    ///
    /// The 16 control points are x, y, z as `fixed`, u fastest. The routine writes (steps + 1)² vertices of 32 bytes
    /// (position, normal ∂u × ∂v of any length, u, v) and their indices into the work buffer, which needs
    /// [`patch_work_bytes`]. It changes `draw.indices` and the position, normal and texcoord0 streams.
    pub const PATCH: &str = "patch";
    /// Shows the back buffer and ends the frame.
    pub const SWAP: &str = "swap";

    /// The control points of one patch.
    pub const PATCH_BYTES: usize = 16 * 3 * 4;
    pub const MAX_PATCH_STEPS: u32 = 128;

    /// For each point of the grid, a vertex of 32 bytes and room for a quad's four 16-bit indices.
    pub fn patch_work_bytes(steps: u32) -> u32 {
        40 * (steps + 1).pow(2)
    }
}

/// A command, and where it came from: a recording's call number, or its position in a command trace, from 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Numbered {
    pub number: u64,
    /// Its line, in a text trace.
    pub line: Option<u32>,
    pub command: Command,
}
