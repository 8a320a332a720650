//! An OpenGL 1.5 driver: recorded calls in, the chip's commands out.
//!
//! A call only changes the context and marks a group of it dirty; the next draw writes those groups to the
//! registers. Where the specification leaves room, the driver does as Mesa does. Each layer uses only those below it:
//!
//! | layer | job |
//! | --- | --- |
//! | `recording` | reads calls, and hands out commands |
//! | `dispatch`, `ignored` | finds a call's handler, and decides when it takes effect |
//! | `calls` | the handlers |
//! | `emit` | writes state to registers, and starts draws |
//! | `instance` | the `Driver`, which holds all that is below |
//! | `options`, `offer` | what the user says of the windows, and what a program is told of the chip |
//! | `state` | contexts, objects and windows |
//! | `device` | the command buffer and video memory |
//! | `api` | OpenGL's enums, arguments and errors |

mod api;
mod calls;
mod device;
mod dispatch;
mod emit;
mod ignored;
mod instance;
mod offer;
mod options;
mod recording;
mod state;
#[cfg(test)]
mod tests;

pub use offer::{ES_EXTENSIONS, EXTENSIONS, LIMITS};
pub use options::{FrameEnd, Options, WindowSize};
pub use recording::{Recording, Survey};
pub use state::visual::Traits;
