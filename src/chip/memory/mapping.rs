//! Which channel, bank and row an address lies in.

use super::Address;
use super::port::Request;
use crate::chip::config::Chip;

pub struct Mapping {
    /// Of one memory. Texture memory, if it is separate, has as many again from `first_texture_channel` on.
    channels: u32,
    first_texture_channel: u32,
    channel_shift: u32,
    bank_shift: u32,
    banks: u32,
    row_shift: u32,
    /// log₂ of the aligned bytes that lie in one row of one channel.
    whole_shift: u32,
    /// log₂ of a stripe: the aligned bytes that touch at most one row of each channel.
    stripe_shift: u32,
}

impl Mapping {
    pub fn new(chip: &Chip) -> Self {
        let memory = &chip.memory;
        let channels = memory.channels.0;
        let row_shift = memory.row_bytes.0.ilog2();
        let channel_shift = memory.channel_interleave.0.ilog2();
        Self {
            channels,
            first_texture_channel: if memory.separate_textures { channels } else { 0 },
            channel_shift,
            bank_shift: memory.bank_interleave.0.ilog2(),
            banks: memory.banks.0,
            row_shift,
            whole_shift: if channels > 1 { row_shift.min(channel_shift) } else { row_shift },
            stripe_shift: row_shift + if channel_shift <= row_shift { channels.ilog2() } else { 0 },
        }
    }

    pub fn all_channels(&self) -> usize {
        (self.first_texture_channel + self.channels) as usize
    }

    #[inline(always)]
    pub fn channel_of(&self, request: &Request) -> usize {
        let first = if request.is_texture() { self.first_texture_channel } else { 0 };
        (first + ((request.address >> self.channel_shift) & (self.channels - 1))) as usize
    }

    /// An address as its channel counts.
    #[inline(always)]
    pub fn local(&self, address: Address) -> Address {
        if self.channels == 1 {
            return address;
        }
        let within = address & ((1 << self.channel_shift) - 1);
        (address >> self.channel_shift >> self.channels.ilog2()) << self.channel_shift | within
    }

    #[inline(always)]
    pub fn bank_and_row(&self, local: Address) -> (u8, u32) {
        (((local >> self.bank_shift) & (self.banks - 1)) as u8, local >> self.row_shift)
    }

    /// Whether a request lies in one row of one channel.
    #[inline(always)]
    pub fn is_whole(&self, request: &Request) -> bool {
        (request.address ^ request.address.wrapping_add(request.bytes - 1)) >> self.whole_shift == 0
    }

    /// Splits what a request has in its first stripe among the channels, and returns the part with this `number`.
    /// With the last part comes the count of the bytes in all of them.
    #[cold]
    pub fn part(&self, request: &Request, number: u32) -> (Request, Option<u32>) {
        let start = u64::from(request.address);
        let end = (start + u64::from(request.bytes)).min(((start >> self.stripe_shift) + 1) << self.stripe_shift);
        // A chunk is `memory.channel_interleave` bytes. Those of one channel are neighbours in its row.
        let first_chunk = (start >> self.channel_shift) + u64::from(number);
        let last_chunk = (end - 1) >> self.channel_shift;
        let start_of = |chunk: u64| (chunk << self.channel_shift).max(start);
        let end_of = |chunk: u64| ((chunk + 1) << self.channel_shift).min(end);
        let chunks = (first_chunk..=last_chunk).step_by(self.channels as usize);
        let bytes = chunks.map(|chunk| (end_of(chunk) - start_of(chunk)) as u32).sum();
        let part = request.part(start_of(first_chunk) as Address, bytes);
        let is_last = number + 1 == self.channels || first_chunk == last_chunk;
        (part, is_last.then_some((end - start) as u32))
    }
}
