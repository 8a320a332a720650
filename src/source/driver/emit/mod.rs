//! From state to registers, before a draw.

mod caveats;
mod fog;
mod fragment;
mod lighting;
mod raster;
mod targets;
mod texture;
mod transform;
mod validate;
mod window;
