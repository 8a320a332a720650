//! A value change dump for GTKWave and Surfer. One unit of time is one cycle.

use std::io::{self, Write};
use std::ops::Range;

use vcd::{IdCode, TimescaleUnit, VarType, Writer};

use super::Format;
use crate::chip::{Activity, FifoView};
use crate::replay::Sample;

#[derive(Clone, Copy, PartialEq)]
enum Value {
    Bit(bool),
    Number(u64),
    State(Activity),
}

const FRAME_BITS: u32 = 32;
const STAGE_SIGNALS: [(&str, VarType, u32); 2] = [("state", VarType::String, 1), ("job", VarType::Wire, 32)];

/// Viewers take a dot for a step down the tree.
fn scope(name: &str) -> String {
    name.replace('.', "_")
}

fn fifo_signals(fifo: &FifoView) -> [(&'static str, u32); 5] {
    let bits = fifo.depth.ilog2() + 1;
    [("valid", 1), ("ready", 1), ("level", bits), ("pushed", bits), ("popped", bits)]
}

/// The value of each signal, in the order of the header.
fn values(sample: &Sample, is_start: bool) -> impl Iterator<Item = Value> {
    let stages = sample.stages.iter().flat_map(|stage| [Value::State(stage.activity), Value::Number(stage.job.into())]);
    let fifos = sample.fifos.iter().flat_map(move |fifo| {
        let (pushed, popped) = if is_start { (fifo.pushed, fifo.popped) } else { (0, 0) };
        // The handshake shows the level that the cycle started with, as a registered FIFO's does.
        let before = fifo.level + popped - pushed;
        let [level, pushed, popped] = [fifo.level, pushed, popped].map(|count| Value::Number(count.into()));
        [Value::Bit(before > 0), Value::Bit(before < fifo.depth), level, pushed, popped]
    });
    [Value::Number(sample.frame)].into_iter().chain(stages).chain(fifos)
}

#[derive(Default)]
pub struct Waveform {
    signals: Vec<(IdCode, Option<Value>)>,
    /// The last time written.
    time: Option<u64>,
    /// The cycle after the last one seen.
    end: u64,
}

impl Waveform {
    fn declare(&mut self, out: &mut Writer<&mut dyn Write>, sample: &Sample) -> io::Result<()> {
        out.version(concat!("fillrate ", env!("CARGO_PKG_VERSION")))?;
        out.comment("One unit of time is one cycle of the chip.")?;
        out.timescale(1, TimescaleUnit::NS)?;
        out.add_module("gpu")?;
        let mut codes = vec![out.add_wire(FRAME_BITS, "frame")?];
        out.add_module("stage")?;
        for stage in &sample.stages {
            out.add_module(&scope(stage.name))?;
            for (name, kind, bits) in STAGE_SIGNALS {
                codes.push(out.add_var(kind, bits, name, None)?);
            }
            out.upscope()?;
        }
        out.upscope()?;
        out.add_module("fifo")?;
        for fifo in &sample.fifos {
            out.add_module(&scope(fifo.name))?;
            for (name, bits) in fifo_signals(fifo) {
                codes.push(out.add_wire(bits, name)?);
            }
            out.upscope()?;
        }
        out.upscope()?;
        out.upscope()?;
        self.signals = codes.into_iter().map(|code| (code, None)).collect();
        out.enddefinitions()
    }

    fn change(&mut self, out: &mut dyn Write, time: u64, values: impl Iterator<Item = Value>) -> io::Result<()> {
        for ((code, last), value) in self.signals.iter_mut().zip(values) {
            if last.replace(value) == Some(value) {
                continue;
            }
            if self.time.replace(time) != Some(time) {
                writeln!(out, "#{time}")?;
            }
            match value {
                Value::Bit(bit) => writeln!(out, "{}{code}", u8::from(bit))?,
                Value::Number(number) => writeln!(out, "b{number:b} {code}")?,
                Value::State(activity) => writeln!(out, "s{} {code}", activity.name())?,
            }
        }
        Ok(())
    }
}

impl Format for Waveform {
    fn sample(&mut self, out: &mut dyn Write, sample: &Sample, cycles: Range<u64>, is_start: bool) -> io::Result<()> {
        if self.signals.is_empty() {
            self.declare(&mut Writer::new(&mut *out), sample)?;
        }
        self.change(out, cycles.start, values(sample, is_start))?;
        if cycles.start + 1 < cycles.end {
            self.change(out, cycles.start + 1, values(sample, false))?;
        }
        self.end = cycles.end;
        Ok(())
    }

    /// Gives the last values their length.
    fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.time.is_some_and(|time| time < self.end) {
            self.time = Some(self.end);
            writeln!(out, "#{}", self.end)?;
        }
        Ok(())
    }
}
