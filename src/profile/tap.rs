//! The packets of one FIFO as JSON Lines: test vectors for a stage in RTL.

use std::io::{self, Write};
use std::ops::Range;

use super::Format;
use crate::chip::Tapped;
use crate::replay::Sample;

#[derive(serde::Serialize)]
struct Line<'a> {
    cycle: u64,
    frame: u64,
    #[serde(flatten)]
    packet: &'a Tapped,
}

pub struct Tap {
    pub fifo: String,
}

impl Format for Tap {
    fn tap(&self) -> Option<String> {
        Some(self.fifo.clone())
    }

    fn sample(&mut self, out: &mut dyn Write, sample: &Sample, cycles: Range<u64>, is_start: bool) -> io::Result<()> {
        for packet in sample.packets(&self.fifo).iter().filter(|_| is_start) {
            serde_json::to_writer(&mut *out, &Line { cycle: cycles.start, frame: sample.frame, packet })?;
            out.write_all(b"\n")?;
        }
        Ok(())
    }
}
