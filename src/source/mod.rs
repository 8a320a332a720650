//! Where commands come from: a command trace, a recording or a model.

#[cfg(not(feature = "cli"))]
mod absent;
#[cfg(feature = "recordings")]
pub mod apitrace;
mod chip_file;
#[cfg(feature = "recordings")]
pub mod driver;
mod encoder;
mod firmware_folder;
pub mod picture;
#[cfg(feature = "scenes")]
pub mod scene;
pub mod trace;

#[cfg(not(feature = "recordings"))]
pub use absent::driver;
#[cfg(not(feature = "scenes"))]
pub use absent::scene;
pub use encoder::{Encoder, clip_matrix, frustum_matrix, matrix, real, reals};

use crate::chip::command::Numbered;
use crate::error::Result;

/// Anything that yields a command buffer, a piece at a time.
pub trait Source: Send {
    /// The next command, or `None` at a proper end. Numbers never fall. An error names the place and the cause;
    /// all commands before it are good.
    fn next_command(&mut self) -> Result<Option<Numbered>>;

    /// Those of the commands so far.
    fn caveats(&self) -> Caveats {
        Caveats::default()
    }

    /// The number of the last call read, for a source in which some calls yield no command.
    fn last_number(&self) -> Option<u64> {
        None
    }
}

/// Why the pictures may differ from what the program or the model means.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Caveats {
    pub(crate) unsupported: Vec<(String, u64)>,
    /// The parts of a model that are missing, a sentence each.
    pub(crate) left_out: Vec<String>,
    /// What the input leaves open, and may well be drawn right.
    pub(crate) doubts: Vec<String>,
}

impl Caveats {
    /// The OpenGL calls that would have changed the picture and were left out, with their counts.
    pub fn unsupported(&self) -> impl Iterator<Item = (&str, u64)> {
        self.unsupported.iter().map(|(call, count)| (call.as_str(), *count))
    }

    /// All else, in sentences for people, such as that a model's texture is missing.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.left_out.iter().chain(&self.doubts).map(String::as_str)
    }

    /// Whether there are neither.
    pub fn is_empty(&self) -> bool {
        self.count() == 0
    }

    /// It never falls as a source is read.
    pub(crate) fn count(&self) -> u64 {
        self.unsupported_count() + self.warnings().count() as u64
    }

    pub(crate) fn unsupported_count(&self) -> u64 {
        self.unsupported().map(|(_, count)| count).sum()
    }
}
