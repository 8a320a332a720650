//! A value change dump for GTKWave and Surfer, and a save file that lays it out. One nanosecond is one cycle.

use std::io::{self, Write};

use vcd::{IdCode, TimescaleUnit, VarType, Writer};

use super::Format;
use super::memory_use::{MemoryUse, part_names};
use crate::chip::config::Chip;
use crate::chip::memory::{CACHES, TRAFFIC};
use crate::replay::{Events, Needs, Replay, Sample};

#[derive(Clone, Copy, PartialEq)]
enum Value {
    Number(u64),
    Word(&'static str),
}

struct Signal {
    /// Its group, such as `fifo`, its unit in that, and its own name.
    path: Vec<String>,
    /// 0 for a string.
    bits: u32,
    code: IdCode,
    last: Option<Value>,
}

/// The units of time in a cycle, where the clock must fall in its middle.
const TENTHS: u64 = 10;

/// GTKWave's flags for a row of a save file, which it reads as hexadecimal.
const HEADING_ROW: &str = "@200";
const DECIMAL_ROW: &str = "@24";
const BINARY_ROW: &str = "@28";

pub struct Waveform {
    /// The clock first.
    signals: Vec<Signal>,
    memory: MemoryUse,
    /// Whether the clock rises at each cycle. Otherwise each of its edges starts one, and times are whole cycles.
    has_rising_clock: bool,
    /// The last time written.
    time: Option<u64>,
    /// The cycle after the last one seen.
    end: u64,
}

impl Waveform {
    /// The first line of a save file that the user has not saved over.
    pub const SAVE_FILE_MARK: &str = "[*] Written by fillrate, which keeps this file once you have saved over it.";

    pub fn new(chip: &Chip, replay: &Replay, has_rising_clock: bool) -> Self {
        let memory = MemoryUse::new(chip);
        let mut signals = Vec::new();
        // Viewers take a dot for a step down the tree.
        let mut add = |path: &[&str], bits| {
            let path = path.iter().map(|name| name.replace('.', "_")).collect();
            signals.push(Signal { path, bits, code: IdCode::FIRST, last: None });
        };
        add(&["clock"], 1);
        add(&["frame"], 32);
        for stage in replay.stages() {
            add(&["stage", stage.name, "state"], 0);
            add(&["stage", stage.name, "job"], 32);
        }
        for fifo in replay.fifos() {
            for name in ["valid", "ready"] {
                add(&["fifo", fifo.name, name], 1);
            }
            for name in ["level", "pushed", "popped"] {
                add(&["fifo", fifo.name, name], fifo.depth.ilog2() + 1);
            }
        }
        TRAFFIC.iter().for_each(|(client, _)| add(&["memory", "bytes", client], 32));
        CACHES.iter().for_each(|cache| add(&["memory", "misses", cache], 16));
        for (index, channel) in memory.channels.iter().enumerate() {
            let unit = format!("channel{index}");
            add(&["memory", &unit, "state"], 0);
            for bank in 0..channel.banks.len() {
                add(&["memory", &unit, &format!("bank{bank}")], 1);
            }
        }
        Self { signals, memory, has_rising_clock, time: None, end: 0 }
    }

    /// For GTKWave: each stage below its FIFO, then memory, with names that tell the rows apart.
    pub fn save_file(&self, dump: &str) -> String {
        let mut text =
            format!("{}\n[dumpfile] \"{dump}\"\n[size] 1400 900\n[signals_width] 290\n", Self::SAVE_FILE_MARK);
        // Eight pixels or so for a cycle.
        text += if self.has_rising_clock { "*-8.9 -1\n" } else { "*-2.3 -1\n" };
        let mut units: Vec<&[String]> = self.signals.iter().map(|it| &it.path[..it.path.len() - 1]).collect();
        units.dedup();
        for &unit in units.iter().filter(|unit| unit.first().is_none_or(|group| group != "fifo")) {
            let is_own = |signal: &&Signal| match &signal.path[..] {
                [group, name, _] if group == "fifo" => unit == ["stage", name],
                path => path[..path.len() - 1] == *unit,
            };
            text += &unit.last().map_or(String::new(), |name| format!("{HEADING_ROW}\n-{name}\n"));
            let mut own: Vec<_> = self.signals.iter().filter(is_own).collect();
            own.sort_by_key(|signal| signal.path[0] != "fifo");
            for Signal { path, bits, .. } in own {
                // GTKWave would cut a name at its last dot.
                let label = path[if path[0] == "fifo" { 0 } else { path.len().saturating_sub(2) }..].join(" ");
                let (flags, range) =
                    if *bits > 1 { (DECIMAL_ROW, format!("[{}:0]", bits - 1)) } else { (BINARY_ROW, String::new()) };
                text += &format!("{flags}\n+{{{label}}} gpu.{}{range}\n", path.join("."));
            }
        }
        text
    }

    fn declare(&mut self, out: &mut Writer<&mut dyn Write>) -> io::Result<()> {
        out.version(concat!("fillrate ", env!("CARGO_PKG_VERSION")))?;
        out.comment("One nanosecond is one cycle of the chip.")?;
        if self.has_rising_clock {
            out.timescale(100, TimescaleUnit::PS)?
        } else {
            out.timescale(1, TimescaleUnit::NS)?
        }
        out.add_module("gpu")?;
        let mut open: &[String] = &[];
        for Signal { path, bits, code, .. } in &mut self.signals {
            let (scope, name) = path.split_at(path.len() - 1);
            let shared = open.iter().zip(scope).take_while(|(old, new)| old == new).count();
            (shared..open.len()).try_for_each(|_| out.upscope())?;
            scope[shared..].iter().try_for_each(|name| out.add_module(name))?;
            open = scope;
            *code = if *bits == 0 {
                out.add_var(VarType::String, 1, &name[0], None)?
            } else {
                out.add_wire(*bits, &name[0])?
            };
        }
        (0..=open.len()).try_for_each(|_| out.upscope())?;
        out.enddefinitions()
    }

    /// The value of each signal, in their order.
    fn values(&self, clock: bool, sample: &Sample) -> Vec<Value> {
        let mut values = vec![Value::Number(clock.into()), Value::Number(sample.place.frame)];
        values.extend(
            sample.stages.iter().flat_map(|it| [Value::Word(it.activity.name()), Value::Number(it.job.into())]),
        );
        for fifo in &sample.fifos {
            // The handshake shows the level that the cycle started with, as a registered FIFO's does.
            let before = fifo.level + fifo.popped - fifo.pushed;
            let numbers = [(before > 0).into(), (before < fifo.depth).into(), fifo.level, fifo.pushed, fifo.popped];
            values.extend(numbers.map(|number| Value::Number(number.into())));
        }
        values.extend(self.memory.bytes.into_iter().chain(self.memory.misses).map(Value::Number));
        for channel in &self.memory.channels {
            values.extend(
                part_names().zip(channel.parts).max_by_key(|(_, time)| *time).map(|(part, _)| Value::Word(part)),
            );
            values.extend(channel.banks.iter().map(|&time| Value::Number((time > 0).into())));
        }
        values
    }

    fn change(&mut self, out: &mut dyn Write, time: u64, values: Vec<Value>) -> io::Result<()> {
        if self.time.replace(time) != Some(time) {
            writeln!(out, "#{time}")?;
        }
        for (Signal { bits, code, last, .. }, value) in self.signals.iter_mut().zip(values) {
            match value {
                _ if last.replace(value) == Some(value) => {}
                Value::Number(bit) if *bits == 1 => writeln!(out, "{bit}{code}")?,
                Value::Number(number) => writeln!(out, "b{number:b} {code}")?,
                Value::Word(word) => writeln!(out, "s{word} {code}")?,
            }
        }
        Ok(())
    }

    fn time_of(&self, cycle: u64) -> u64 {
        if self.has_rising_clock { cycle * TENTHS } else { cycle }
    }
}

impl Format for Waveform {
    fn needs(&self) -> Needs {
        Needs { steps: true, ..Needs::default() }
    }

    fn notice(&mut self, _: &mut dyn Write, events: &Events) -> io::Result<()> {
        self.memory.notice(events);
        Ok(())
    }

    fn observe(&mut self, out: &mut dyn Write, sample: &Sample) -> io::Result<()> {
        if self.time.is_none() {
            self.declare(&mut Writer::new(&mut *out))?;
        }
        let cycle = sample.place.offset + sample.cycles.start;
        self.memory.read(sample);
        self.change(out, self.time_of(cycle), self.values(self.has_rising_clock || cycle.is_multiple_of(2), sample))?;
        self.end = cycle + 1;
        if self.has_rising_clock {
            self.change(out, cycle * TENTHS + TENTHS / 2, vec![Value::Number(0)])
        } else {
            Ok(())
        }
    }

    /// Gives the last values their length.
    fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.memory.end_frame();
        if self.time.is_some() { self.change(out, self.time_of(self.end), Vec::new()) } else { Ok(()) }
    }
}
