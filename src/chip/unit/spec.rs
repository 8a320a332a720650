//! The keys of a stage, as its shell and its FIFO need them.

use crate::chip::clock::Time;
use crate::chip::memory::Client;

#[derive(Clone, Copy)]
pub struct Spec {
    /// The entries of the FIFO before it. The first stage has none.
    pub fifo: u32,
    /// The time of the operation that the stage's rate key is about.
    pub period: Time,
    /// The time of its shortest operation, which sets how many packets a cycle it is built for.
    pub shortest: Time,
    pub latency: u32,
    /// Whom it asks memory as, and how many packets may wait for the answer.
    pub memory: Option<(Client, u32)>,
}

impl Spec {
    /// Of a stage that uses no memory, and has no operation shorter than `period`.
    pub fn new(fifo: u32, period: Time, latency: u32) -> Self {
        Self { fifo, period, shortest: period, latency, memory: None }
    }

    pub fn with_memory(self, client: Client, queue: u32) -> Self {
        Self { memory: Some((client, queue)), ..self }
    }
}

/// The width of a packet on its way in, while it waits for memory, and during the stage's latency.
#[derive(Clone, Copy, Default)]
pub struct Bits {
    pub input: u64,
    pub queued: u64,
    pub result: u64,
}

impl Bits {
    /// Of a stage whose queue holds packets as they came.
    pub fn new(input: u64, result: u64) -> Self {
        Self { input, queued: input, result }
    }
}
