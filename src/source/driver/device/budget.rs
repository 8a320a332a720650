//! Limits on the host memory that a recording's objects hold together, over all its contexts.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::error::{Result, bail};

/// Of each budget. A card of OpenGL 1.5's time had half of this for everything.
const MAX_BYTES: usize = 512 << 20;

#[derive(Clone)]
pub struct Budget {
    /// What it is spent on, in the plural.
    holders: &'static str,
    used: Arc<AtomicUsize>,
}

impl Budget {
    pub fn new(holders: &'static str) -> Self {
        Self { holders, used: Arc::default() }
    }

    pub fn empty_share(&self) -> Share {
        Share { budget: self.clone(), bytes: 0 }
    }

    pub fn share(&self, bytes: usize) -> Result<Share> {
        let mut share = self.empty_share();
        share.grow(bytes).map(|()| share)
    }

    pub fn copy(&self, bytes: &[u8]) -> Result<HostCopy> {
        Ok(HostCopy { _share: self.share(bytes.len())?, bytes: bytes.to_vec() })
    }

    /// Allocates zeros, if there is room for them.
    pub fn zeros(&self, length: usize) -> Result<HostCopy> {
        Ok(HostCopy { _share: self.share(length)?, bytes: vec![0; length] })
    }
}

/// Bytes of a budget, which go back to it when this is dropped.
pub struct Share {
    budget: Budget,
    bytes: usize,
}

impl Share {
    pub fn grow(&mut self, bytes: usize) -> Result<()> {
        self.bytes += bytes;
        if self.budget.used.fetch_add(bytes, Ordering::Relaxed) + bytes > MAX_BYTES {
            bail!("the {} together are past the limit of {} MiB", self.budget.holders, MAX_BYTES >> 20);
        }
        Ok(())
    }

    pub fn shrink(&mut self, bytes: usize) {
        self.bytes -= bytes;
        self.budget.used.fetch_sub(bytes, Ordering::Relaxed);
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.shrink(self.bytes);
    }
}

/// Data that the driver must be able to read again.
pub struct HostCopy {
    pub bytes: Vec<u8>,
    _share: Share,
}
