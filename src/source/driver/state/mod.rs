//! OpenGL's state and objects. Nothing here knows of the driver that holds it.

pub mod capability;
pub mod context;
pub mod dirty;
pub mod fog;
pub mod fragment;
pub mod geometry;
pub mod lighting;
pub mod list;
pub mod list_builder;
pub mod list_item;
pub mod pixel;
pub mod platform;
pub mod programmable;
pub mod raster;
pub mod texture;
pub mod transform;
pub mod window;
