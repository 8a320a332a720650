//! Commands, with the data that they carry.

use serde::Serialize;

use super::hex;
use crate::chip::command::{Command, ImageShape, Numbered, REGISTERS};

#[derive(Serialize)]
pub struct CommandVector {
    number: u64,
    command: &'static str,
    /// The register, the routine or the handle.
    name: String,
    /// The register's cells, or the arguments.
    values: Vec<i64>,
    #[serde(flatten)]
    operands: Option<Operands>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Operands {
    Buffer { bytes: u32 },
    Image { kind: &'static str, format: &'static str, size: [u32; 3], levels: u32, samples: u32 },
    BufferData { offset: u32, data: String },
    ImageData { level: u32, origin: [u32; 3], size: [u32; 3], data: String },
}

impl CommandVector {
    pub fn of(Numbered { number, command, .. }: &Numbered) -> Self {
        let (name, values) = match command {
            Command::Set { register, cells } => {
                (REGISTERS.by_id(*register).map_or(String::new(), |it| it.name.clone()), cells.to_vec())
            }
            Command::Call { routine, arguments } => (routine.to_string(), arguments.to_vec()),
            Command::CreateBuffer { handle, .. }
            | Command::CreateImage { handle, .. }
            | Command::WriteBuffer { handle, .. }
            | Command::WriteImage { handle, .. }
            | Command::Destroy { handle } => (handle.to_string(), Vec::new()),
        };
        Self { number: *number, command: verb(command), name, values, operands: Operands::of(command) }
    }
}

fn verb(command: &Command) -> &'static str {
    match command {
        Command::Set { .. } => "set",
        Command::Call { .. } => "call",
        Command::CreateBuffer { .. } | Command::CreateImage { .. } => "create",
        Command::WriteBuffer { .. } | Command::WriteImage { .. } => "write",
        Command::Destroy { .. } => "destroy",
    }
}

impl Operands {
    fn of(command: &Command) -> Option<Self> {
        match *command {
            Command::CreateBuffer { bytes, .. } => Some(Self::Buffer { bytes }),
            Command::CreateImage { shape: ImageShape { kind, format, size, levels, samples }, .. } => {
                Some(Self::Image { kind: kind.name(), format: format.name(), size, levels, samples })
            }
            Command::WriteBuffer { offset, ref data, .. } => Some(Self::BufferData { offset, data: hex(data) }),
            Command::WriteImage { level, origin, size, ref data, .. } => {
                Some(Self::ImageData { level, origin, size, data: hex(data) })
            }
            Command::Set { .. } | Command::Call { .. } | Command::Destroy { .. } => None,
        }
    }
}
