//! glFog.

use crate::source::driver::instance::{Entry, setter};
use crate::source::driver::state::dirty::Dirty;

pub const CALLS: &[Entry] = &[setter("glFog*", Dirty::FOG.union(Dirty::LIGHTING), |d, a| d.gl.fog.set(a))];
