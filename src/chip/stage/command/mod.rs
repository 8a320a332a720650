//! The command processor. Register writes and data go straight through; calls run firmware, an instruction a cycle.

mod datapath;
mod display;
mod hazards;
mod history;
mod launch;
mod unit;

pub use datapath::{Action, Processor};
pub use unit::{CommandUnit, Fault};

use crate::chip::clock::counters;

counters! {
    Counters {
        /// Commands carried out.
        commands,
        /// Firmware instructions run.
        instructions,
        /// Draws launched.
        draws,
        /// Clears launched.
        clears,
        /// Copies, mipmap levels and resolves launched.
        blits,
        /// Draws whose state differed from the draw before.
        contexts,
        /// Draws that asked for the stencil test on a depth target with no stencil.
        draws_without_stencil,
        /// Times that all pixels had to go out to memory before the next command.
        flushes,
    }
}
