//! The host bus, which carries commands to the chip at a limited rate.

use super::pace::period;
use super::shell::{Spec, Step};
use super::{Machine, Unit, Wires};
use crate::chip::clock::{Inlet, Time, counters};
use crate::chip::command::{Command, Numbered};
use crate::chip::config::Chip;
use crate::chip::memory::Accesses;

counters! {
    Counters {
        /// Bytes that crossed the host bus.
        bytes,
    }
}

#[derive(Clone)]
pub enum Transfer {
    Command(Box<Numbered>),
    /// This many bytes of the data of the write before it. They take the time and the room; the write has the values.
    Burst(u32),
    /// Not a command: the host waits until everything is drawn.
    Settle,
}

impl Transfer {
    /// On the bus a command is a header word and a word for each value.
    pub fn bytes(&self) -> u32 {
        match self {
            Transfer::Command(numbered) => match &numbered.command {
                Command::Set { cells: values, .. } | Command::Call { arguments: values, .. } => {
                    4 + 4 * values.len() as u32
                }
                Command::Destroy { .. } => 8,
                Command::CreateBuffer { .. } | Command::WriteBuffer { .. } => 12,
                Command::CreateImage { .. } | Command::WriteImage { .. } => 24,
            },
            Transfer::Burst(bytes) => *bytes,
            Transfer::Settle => 4,
        }
    }
}

pub struct HostBus {
    byte: Time,
    burst: u32,
    /// The data of the last write that has yet to cross.
    unsent: usize,
}

impl HostBus {
    pub fn new(chip: &Chip) -> Self {
        Self { byte: period(chip.host.rate), burst: chip.host.burst.0, unsent: 0 }
    }
}

impl Unit for HostBus {
    type In = Transfer;
    type Out = Transfer;
    const USES_MEMORY: bool = false;

    fn spec(&self) -> Spec {
        Spec { period: Time::CYCLE, shortest: Time::CYCLE, latency: 0, memory: None }
    }

    fn step(
        &mut self,
        input: &mut impl Inlet<Transfer>,
        machine: &mut Machine,
        _: &mut Wires,
        _: &mut Accesses,
    ) -> Step<Transfer> {
        let transfer = if self.unsent > 0 {
            let bytes = self.unsent.min(self.burst as usize);
            self.unsent -= bytes;
            Transfer::Burst(bytes as u32)
        } else {
            let Some(transfer) = input.pop() else { return Step::Starved };
            transfer
        };
        if let Transfer::Command(numbered) = &transfer
            && let Command::WriteBuffer { data, .. } | Command::WriteImage { data, .. } = &numbered.command
        {
            self.unsent = data.len();
        }
        machine.counters.host.bytes += u64::from(transfer.bytes());
        Step::Done((self.byte * transfer.bytes()).max(Time::CYCLE), Some(transfer))
    }

    fn job(&self) -> u32 {
        0
    }
}
