//! Each request to memory, for a DRAM simulator or a spreadsheet.

use std::io::{self, Write};
use std::path::Path;

use super::Format;
use crate::chip::config::Chip;
use crate::chip::memory::{Issued, TRAFFIC};
use crate::replay::Events;

pub enum MemoryTrace {
    /// DRAMsim3's lines have no length, so a request is a line for each burst of this many bytes that it touches.
    Bursts(u64),
    /// CSV, with a row for each request.
    Table { has_header: bool },
}

impl MemoryTrace {
    pub fn new(chip: &Chip, path: &Path) -> Self {
        match path.extension() {
            Some(ending) if ending.eq_ignore_ascii_case("csv") => Self::Table { has_header: false },
            _ => Self::Bursts(chip.burst_bytes().into()),
        }
    }
}

impl Format for MemoryTrace {
    fn notice(&mut self, out: &mut dyn Write, Events { place, memory, .. }: &Events) -> io::Result<()> {
        if let Self::Table { has_header } = self
            && !std::mem::replace(has_header, true)
        {
            writeln!(out, "cycle,frame,client,operation,address,bytes")?;
        }
        for &Issued { cycle, address, bytes, is_write, traffic, .. } in &memory.issued {
            let time = place.offset + cycle;
            let operation = if is_write { "WRITE" } else { "READ" };
            match *self {
                _ if !place.window.contains(&cycle) => {}
                Self::Table { .. } => {
                    writeln!(out, "{time},{},{},{operation},{address:#010X},{bytes}", place.frame, TRAFFIC[traffic].0)?;
                }
                Self::Bursts(size) => {
                    for burst in u64::from(address) / size..(u64::from(address) + u64::from(bytes)).div_ceil(size) {
                        writeln!(out, "{:#010X} {operation} {time}", burst * size)?;
                    }
                }
            }
        }
        Ok(())
    }
}
