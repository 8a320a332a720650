//! What a stage is made of. A [`Unit`] says what each operation costs, and the one [`Shell`] keeps the time for all.

mod expander;
mod rate;
mod shell;
pub mod tile;

pub use expander::Expander;
pub use rate::{QuadRate, duration, period};
pub use shell::Shell;

use crate::chip::clock::{Counter, Cycle, Inlet, Meter, Time, Units};
use crate::chip::config::Chip;
use crate::chip::memory::{Client, MemoryPort, Requests};

/// One operation of a unit, or why there is none.
pub enum Step<T> {
    /// The operation takes this long, and may yield a packet.
    Done(Time, Option<T>),
    Starved,
    Sync,
}

/// The keys of a stage, as its shell and its FIFO need them.
#[derive(Clone, Copy)]
pub struct Spec {
    /// The entries of the FIFO before it, and the bits of one. The first stage has none.
    pub fifo: u32,
    pub entry_bits: u32,
    /// The time of the operation that the stage's rate key is about.
    pub period: Time,
    /// The time of its shortest operation, which sets how many packets a cycle it is built for.
    pub shortest: Time,
    pub latency: u32,
    /// Whom it asks memory as, and how many packets may wait for the answer.
    pub memory: Option<(Client, u32)>,
}

/// The ports of a unit that touches nothing but its FIFOs.
pub struct NoPorts {}

/// What is particular to a stage.
pub trait Unit: Sized {
    type In;
    type Out;
    /// All that it may touch besides its FIFOs and its memory port. `pipeline.rs` connects them.
    type Ports<'a>;
    /// Whether [`Spec::memory`] names a client.
    const USES_MEMORY: bool = false;

    fn new(chip: &Chip) -> (Self, Spec);

    /// Does one operation and lists what it needs of memory. Without one, it changes nothing.
    fn step(
        &mut self,
        now: Cycle,
        input: &mut impl Inlet<Self::In>,
        ports: &mut Self::Ports<'_>,
        memory: &mut Requests,
    ) -> Step<Self::Out>;

    /// Whether it may have an operation to do without more input.
    #[inline(always)]
    fn has_more(&self) -> bool {
        false
    }

    /// The job in hand, for probes; 0 before the first.
    fn job(&self) -> u32 {
        0
    }

    fn list_counters(&self, _into: &mut Vec<Counter>) {}
}

/// A unit that stands beside the chain of FIFOs, and so keeps its own time.
pub trait SideUnit {
    type Ports<'a>;
    const CLIENT: Client;

    fn new(chip: &Chip) -> Self;

    /// Returns the cycle of its next tick, at the latest. `bit` names it to whatever must wake it sooner.
    fn tick(&mut self, now: Cycle, ports: Self::Ports<'_>, memory: MemoryPort, meter: &mut Meter, bit: Units) -> Cycle;

    /// The operations so far, and the time that they took.
    fn work(&self) -> (u64, Time);

    fn list_counters(&self, into: &mut Vec<Counter>);
}
