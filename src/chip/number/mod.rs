//! Fixed-point numbers, and the table-driven functions that the chip computes with them.
//!
//! `fixed` floors products and wraps on overflow. Everything here rounds to nearest and saturates.

pub mod lanes;
mod real;
mod scaled;
pub mod tables;

pub use real::*;
pub use scaled::{Float, Scaled};

/// The chip's general number: 32 whole and 32 fraction bits.
pub type Real = fixed::types::I32F32;
pub type Vec3 = [Real; 3];
pub type Vec4 = [Real; 4];
/// Row-major.
pub type Matrix3 = [Real; 9];
/// Row-major.
pub type Matrix4 = [Real; 16];
