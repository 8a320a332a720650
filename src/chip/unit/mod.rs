//! What a stage is made of. A [`Unit`] says what each operation costs, and the one [`Shell`] keeps the time for all.

mod buffer_tap;
mod delivery;
mod expander;
mod interlock;
mod note;
mod rate;
mod shell;
mod skid_buffer;
mod spec;
pub mod tile;

pub use buffer_tap::BufferTap;
pub use delivery::Delivery;
pub use expander::Expander;
pub use interlock::Interlock;
pub use note::{Effects, Note};
pub use rate::{QuadRate, duration, period};
pub use shell::Shell;
pub use skid_buffer::SkidBuffer;
pub use spec::{Bits, Spec};

use crate::chip::clock::{Activity, Counter, Cycle, Inlet, Meter, NEVER, Storage, Time, Units};
use crate::chip::config::Chip;
use crate::chip::memory::{Accesses, Client, MemoryPort, Requests};
use crate::chip::packet::Widths;

/// One operation of a unit, or why there is none.
pub enum Step<T> {
    /// The operation takes this long, and may yield a packet.
    Done(Time, Option<T>),
    /// The same, and the unit gets the note back when the operation's turn comes.
    Noted(Time, Option<T>, Note),
    Starved,
    /// It waits, until this cycle or until a signal changes.
    Wait(Activity, Cycle),
}

impl<T> Step<T> {
    pub const SYNC: Self = Step::Wait(Activity::Sync, NEVER);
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
    /// The name of the tap on its buffer, if it has one.
    const BUFFER_TAP: Option<&'static str> = None;

    /// `pipe` is 0 for the stages that stand once.
    fn new(chip: &Chip, pipe: usize) -> (Self, Spec);

    /// The width of an entry of its FIFO, its queue and its delay.
    fn bits(&self, widths: &Widths) -> Bits;

    /// Adds what else it holds.
    fn count_storage(&self, _: &Chip, _: &Widths, _: &mut Storage) {}

    /// Takes on one operation: does its work, and lists what it needs of memory.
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

    /// The first cycle in which the oldest operation may start, as far as hazards go.
    #[inline(always)]
    fn clear_at(&self, _now: Cycle, _: &Note) -> Cycle {
        0
    }

    /// The oldest operation has its data, and takes the cycles from `now` to `last`. Its latency follows.
    #[inline(always)]
    fn started(&mut self, _now: Cycle, _last: Cycle, _: Note, _: &mut Self::Ports<'_>) {}

    /// A packet leaves the stage, and so all operations before it are over.
    #[inline(always)]
    fn sent(&mut self, _now: Cycle, _: &Self::Out, _: &mut Self::Ports<'_>) {}

    /// The job in hand, for probes; 0 before the first.
    fn job(&self) -> u32 {
        0
    }

    fn list_counters(&self, _into: &mut Vec<Counter>) {}

    fn buffer_tap(&mut self) -> Option<&mut BufferTap> {
        None
    }
}

/// What a unit beside the chain has to keep its own time with.
pub struct Side<'a> {
    pub memory: MemoryPort<'a>,
    pub accesses: &'a mut Accesses,
    pub meter: &'a mut Meter,
    /// Its name to whatever must wake it.
    pub bit: Units,
}

/// A unit that stands beside the chain of FIFOs, and so has no shell.
pub trait SideUnit {
    type Ports<'a>;
    const CLIENT: Client = Client::Command;

    fn new(chip: &Chip) -> Self;

    /// Returns the cycle of its next tick, at the latest.
    fn tick(&mut self, now: Cycle, ports: Self::Ports<'_>, side: Side) -> Cycle;

    /// The operations so far, and the time that they took.
    fn work(&self) -> (u64, Time);

    /// The time of one operation at its full rate.
    fn period(&self) -> Time {
        Time::CYCLE
    }

    fn count_storage(&self, _: &Chip, _: &Widths, _: &mut Storage) {}

    fn list_counters(&self, _into: &mut Vec<Counter>) {}
}
