//! Bytes, variable-length integers and strings from the unpacked stream.

use super::container::{CUT_OFF, Container};
use crate::error::{Result, bail};

/// The longest name of a function, an argument, an enum or a source file.
const MAX_NAME_BYTES: u64 = 1 << 16;

pub struct Input {
    container: Container,
    block: Vec<u8>,
    position: usize,
    /// The bytes of the blocks before this one.
    passed: u64,
}

impl Input {
    pub fn new(container: Container) -> Self {
        Self { container, block: Vec::new(), position: 0, passed: 0 }
    }

    pub fn bytes_read(&self) -> u64 {
        self.passed + self.position as u64
    }

    pub fn is_at_end(&mut self) -> Result<bool> {
        if self.position == self.block.len() {
            self.passed += std::mem::take(&mut self.position) as u64;
            self.container.next_block(&mut self.block)?;
        }
        Ok(self.block.is_empty())
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        if self.is_at_end()? {
            bail!("{CUT_OFF}");
        }
        Ok(())
    }

    #[inline]
    pub fn byte(&mut self) -> Result<u8> {
        if self.position >= self.block.len() {
            self.refill()?;
        }
        self.position += 1;
        Ok(self.block[self.position - 1])
    }

    #[inline]
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        if let Some(&bytes) = self.block[self.position..].first_chunk() {
            self.position += N;
            return Ok(bytes);
        }
        let mut bytes = [0; N];
        for byte in &mut bytes {
            *byte = self.byte()?;
        }
        Ok(bytes)
    }

    #[inline]
    pub fn unsigned(&mut self) -> Result<u64> {
        let mut value = 0;
        let mut shift = 0;
        while shift < 64 {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
            shift += 7;
        }
        bail!("the recording is damaged: a number has more than 64 bits")
    }

    /// Appends as the bytes arrive, so that a false length allocates nothing.
    pub fn append(&mut self, mut count: usize, bytes: &mut Vec<u8>) -> Result<()> {
        while count > 0 {
            self.refill()?;
            let taken = count.min(self.block.len() - self.position);
            bytes.extend_from_slice(&self.block[self.position..][..taken]);
            self.position += taken;
            count -= taken;
        }
        Ok(())
    }

    pub fn name(&mut self) -> Result<Vec<u8>> {
        let length = self.unsigned()?;
        if length > MAX_NAME_BYTES {
            bail!("a name of {length} bytes is past the limit of {MAX_NAME_BYTES}");
        }
        let mut name = Vec::new();
        self.append(length as usize, &mut name)?;
        Ok(name)
    }
}
