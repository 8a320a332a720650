//! The stages of the pipeline, a folder each. None imports another, but that depth calls the stencil unit.
//!
//! `mod.rs` has a stage's counters. `datapath.rs` does its work, with no clock. `unit.rs` says what each packet costs
//! and needs of memory.

pub mod binner;
pub mod clip;
pub mod command;
pub mod depth;
pub mod fragment;
pub mod framebuffer;
pub mod host;
pub mod raster;
pub mod scanout;
pub mod setup;
pub mod stencil;
pub mod tag_buffer;
pub mod tile_store;
pub mod vertex;
