//! What crosses the host bus.

use crate::chip::command::{Command, Numbered};

const WORD_BYTES: u32 = 4;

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
        let values = match &numbered.command {
            Command::Set { cells: values, .. } | Command::Call { arguments: values, .. } => values.len() as u32,
            Command::Destroy { .. } => 1,
            Command::CreateBuffer { .. } | Command::WriteBuffer { .. } => 2,
            Command::CreateImage { .. } | Command::WriteImage { .. } => 5,
        };
        BusPacket::Command(Box::new(numbered), WORD_BYTES * (1 + values))
    }

    pub fn bytes(&self) -> u32 {
        match self {
            BusPacket::Command(_, bytes) | BusPacket::Part(bytes) | BusPacket::Burst(bytes) => *bytes,
            BusPacket::Settle => WORD_BYTES,
        }
    }
}
