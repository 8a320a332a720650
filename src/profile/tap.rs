//! The packets of one tap as JSON Lines: test vectors for a stage in RTL.

use std::io::{self, Write};

use super::Format;
use crate::chip::config::Chip;
use crate::chip::vectors::{Speller, Vector};
use crate::replay::{Events, Needs, Place};

#[derive(serde::Serialize)]
struct Line {
    cycle: u64,
    frame: u64,
    #[serde(flatten)]
    packet: Vector,
}

pub struct Tap {
    name: &'static str,
    speller: Speller,
}

impl Tap {
    pub fn new(chip: &Chip, name: &'static str) -> Self {
        Self { name, speller: Speller::new(chip, name) }
    }
}

impl Format for Tap {
    fn needs(&self) -> Needs {
        Needs { taps: vec![self.name], vectors: true, steps: false }
    }

    fn notice(&mut self, out: &mut dyn Write, events: &Events) -> io::Result<()> {
        let Place { frame, offset, ref window } = events.place;
        let packets = events.taps.iter().filter(|(name, _)| *name == self.name).flat_map(|(_, packets)| packets);
        for packet in packets.filter(|packet| window.contains(&packet.cycle)) {
            let line = Line { cycle: offset + packet.cycle, frame, packet: self.speller.spell(packet) };
            serde_json::to_writer(&mut *out, &line)?;
            out.write_all(b"\n")?;
        }
        Ok(())
    }
}
