//! What memory was asked and what its channels did, for probes.

use super::port::Request;
use super::{Address, Client};
use crate::chip::clock::{Cycle, Time};

#[derive(Default)]
pub struct MemoryLog {
    /// In the order of their cycles.
    pub issued: Vec<Issued>,
    /// Each channel's are in order, and may lie in the future.
    pub served: Vec<Served>,
}

/// A request as its client makes it.
#[derive(Clone, Copy)]
pub struct Issued {
    pub cycle: Cycle,
    pub address: Address,
    pub bytes: u32,
    pub is_write: bool,
    /// Its place in [`super::TRAFFIC`].
    pub traffic: usize,
    pub client: Client,
    pub pipe: usize,
}

impl Issued {
    pub(super) fn new(cycle: Cycle, request: &Request) -> Self {
        let (client, pipe) = Client::of_port(request.port());
        let Request { address, bytes, .. } = *request;
        Self { cycle, address, bytes, is_write: request.is_write(), traffic: request.traffic(), client, pipe }
    }
}

/// The time that a request, or one channel's part of it, took of its channel.
#[derive(Clone, Copy)]
pub struct Served {
    pub channel: usize,
    pub bank: usize,
    /// Where each of [`Served::PARTS`] starts, and where the last ends.
    pub bounds: [Time; 5],
}

impl Served {
    pub const PARTS: [&str; 4] = ["refresh", "turnaround", "rows", "data"];
}
