//! glPixelStore and glPixelTransfer.

use crate::source::driver::api::assign;
use crate::source::driver::instance::{Entry, direct, listed};

pub const CALLS: &[Entry] = &[
    direct("glPixelStore*", |d, a| d.gl.unpack.set(a)),
    listed("glPixelTransfer*", |d, a| d.gl.transfer.set(a)),
    listed("glPixelZoom", |d, a| assign(&mut d.gl.transfer.zoom, a.reals(0))),
];
