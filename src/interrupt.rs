//! Whether the user has asked the process to stop. Only the command line sets this; long loops look at it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use crate::error::{Result, bail};

pub static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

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
