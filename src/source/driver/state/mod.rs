//! OpenGL's state and objects. Nothing here knows of the driver that holds it.

pub mod capability;
pub mod context;
pub mod dirty;
pub mod fog;
pub mod fragment;
pub mod framebuffer;
pub mod geometry;
pub mod lighting;
pub mod list;
pub mod list_builder;
pub mod list_item;
pub mod objects;
pub mod omissions;
pub mod pixel;
pub mod platform;
pub mod programmable;
pub mod raster;
pub mod surface;
pub mod table;
pub mod texture;
pub mod transform;
pub mod visual;
pub mod window;
