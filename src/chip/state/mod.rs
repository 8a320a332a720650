//! The registers, decoded once a draw into what the datapaths need, and never changed again.

pub mod blend;
pub mod blit;
pub mod color;
pub mod combiner;
pub mod context;
mod demands;
pub mod depth;
pub mod fog;
pub mod fragment;
pub mod geometry;
pub mod inputs;
pub mod job;
pub mod lighting;
pub mod mip_level;
pub mod raster;
pub mod record;
pub mod stencil;
pub mod targets;
pub mod texturing;

pub use context::Context;
pub use demands::Demands;
pub use job::{Job, Work};
pub use targets::Targets;
