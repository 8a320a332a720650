//! What crosses the host bus.

use crate::chip::command::{Command, Numbered};

#[derive(Clone)]
pub enum BusPacket {
    /// A command, and the bytes of it that are in this packet.
    Command(Box<Numbered>, u32),
    /// This many bytes of the next command, which is longer than a packet.
    Part(u32),
    /// This many bytes of the data of the write before it. They take the time and the room; the write has the values.
    Burst(u32),
    /// Not a command: the host waits until everything is drawn.
    Settle,
}

impl BusPacket {
    /// On the bus a command is a header word and a word for each value.
    pub fn of(numbered: Numbered) -> Self {
        let bytes = match &numbered.command {
            Command::Set { cells: values, .. } | Command::Call { arguments: values, .. } => 4 + 4 * values.len() as u32,
            Command::Destroy { .. } => 8,
            Command::CreateBuffer { .. } | Command::WriteBuffer { .. } => 12,
            Command::CreateImage { .. } | Command::WriteImage { .. } => 24,
        };
        BusPacket::Command(Box::new(numbered), bytes)
    }

    pub fn bytes(&self) -> u32 {
        match self {
            BusPacket::Command(_, bytes) | BusPacket::Part(bytes) | BusPacket::Burst(bytes) => *bytes,
            BusPacket::Settle => 4,
        }
    }
}
