//! Bytes that checkpoints share until someone writes. Unlike `Arc::make_mut`, writing needs no atomic operation.

use std::sync::Arc;

#[derive(Clone)]
#[repr(u8)]
pub enum Bytes {
    Owned(Vec<u8>),
    Shared(Arc<Vec<u8>>),
}

impl Bytes {
    /// Makes later clones cheap.
    pub fn share(&mut self) {
        if let Bytes::Owned(bytes) = self {
            *self = Bytes::Shared(Arc::new(std::mem::take(bytes)));
        }
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[u8] {
        match self {
            Bytes::Owned(bytes) => bytes,
            Bytes::Shared(bytes) => {
                std::hint::cold_path();
                bytes
            }
        }
    }

    /// Copies them first if they are shared.
    #[inline(always)]
    pub fn as_mut_slice(&mut self) -> &mut [u8] {
        #[cold]
        fn copy(shared: &[u8]) -> Bytes {
            Bytes::Owned(shared.to_vec())
        }
        if let Bytes::Shared(shared) = self {
            *self = copy(shared);
        }
        match self {
            Bytes::Owned(bytes) => bytes,
            Bytes::Shared(_) => &mut [],
        }
    }
}
