//! Commands, with the data that they carry.

use serde::Serialize;

use super::hex;
use crate::chip::command::{Command, Numbered, REGISTERS};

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
        let new = |command, name, values: &[i64], operands| Self {
            number: *number,
            command,
            name,
            values: values.into(),
            operands,
        };
        let (command, handle, operands) = match *command {
            Command::Set { register, ref cells } => {
                return new("set", REGISTERS.by_id(register).map_or(String::new(), |it| it.name.clone()), cells, None);
            }
            Command::Call { ref routine, ref arguments } => return new("call", routine.to_string(), arguments, None),
            Command::CreateBuffer { handle, bytes, .. } => ("create", handle, Some(Operands::Buffer { bytes })),
            Command::CreateImage { handle, shape, .. } => {
                let (kind, format, size) = (shape.kind.name(), shape.format.name(), shape.size);
                (
                    "create",
                    handle,
                    Some(Operands::Image { kind, format, size, levels: shape.levels, samples: shape.samples }),
                )
            }
            Command::WriteBuffer { handle, offset, ref data } => {
                ("write", handle, Some(Operands::BufferData { offset, data: hex(data) }))
            }
            Command::WriteImage { handle, level, origin, size, ref data } => {
                ("write", handle, Some(Operands::ImageData { level, origin, size, data: hex(data) }))
            }
            Command::Destroy { handle } => ("destroy", handle, None),
        };
        new(command, handle.to_string(), &[], operands)
    }
}
