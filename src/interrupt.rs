//! Whether the user has asked the process to stop. Only the command line sets this; long loops look at it.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Result, bail};

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// Asks for a stop, and tells whether that had been asked before.
pub fn request() -> bool {
    REQUESTED.swap(true, Ordering::Relaxed)
}

pub fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// An error once a stop has been asked for.
pub fn check() -> Result<()> {
    if is_requested() {
        bail!("interrupted");
    }
    Ok(())
}
