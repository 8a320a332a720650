//! `fillrate info`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::{caveats, terminal};
use crate::chip::command::{Command, Handle, RegisterFile, Scalar, Topology, registers as reg, routine};
use crate::error::Result;
use crate::profile::table;
use crate::replay::Trace;
use crate::source::Source;

/// List a trace's frames with their size, draws and triangles, and the calls that are not supported
#[derive(clap::Args)]
#[command(after_help = "Example:
  fillrate info game.trace    then pick frames with `fillrate run game.trace --frames 35-47`")]
pub struct Arguments {
    /// A recording (.trace), a command trace (.frt, .frb), a model, or `demo`
    trace: PathBuf,
}

/// What the commands ask for, before clipping and culling. The chip is not run.
#[derive(Default)]
struct Frame {
    numbers: Option<[u64; 2]>,
    has_drawn: bool,
    draws: u64,
    /// Triangles, lines and points.
    primitives: [u64; 3],
    uploaded_bytes: u64,
}

#[derive(Default)]
struct Survey {
    registers: RegisterFile,
    sizes: BTreeMap<Handle, [u32; 3]>,
    frame: Frame,
    rows: Vec<Vec<String>>,
}

pub fn run(Arguments { trace }: Arguments) -> Result<()> {
    let (mut source, mut survey) = (Trace::open(&trace)?.source()?, Survey::default());
    // A trace that breaks off still has its whole frames listed.
    let outcome = survey.read(source.as_mut()).map_err(|error| error.in_file(&trace));
    let header = ["frame", "size", "calls", "draws", "triangles", "lines", "points", "uploaded bytes"];
    let total = format!("{} frame{}", survey.rows.len(), if survey.rows.len() == 1 { "" } else { "s" });
    terminal::print(table::render(&header, &[], survey.rows))?;
    let caveats = source.caveats();
    caveats::print_warnings(&trace, &caveats);
    let unsupported: Vec<_> = caveats.unsupported().map(|(name, count)| format!("\n  {count} × {name}")).collect();
    match unsupported.concat().as_str() {
        "" if outcome.is_err() => terminal::print(format_args!("\n{total} before the error"))?,
        "" => terminal::print(format_args!("\n{total}; every call is supported"))?,
        list => terminal::print(format_args!("\n{total}; these calls are unsupported and left out:{list}"))?,
    }
    outcome
}

impl Survey {
    fn read(&mut self, source: &mut dyn Source) -> Result<()> {
        while let Some(numbered) = source.next_command()? {
            self.frame.numbers.get_or_insert([numbered.number; 2])[1] = numbered.number;
            self.frame.has_drawn |= numbered.command.draws();
            match numbered.command {
                Command::Set { register, cells } => drop(self.registers.write(register, &cells)?),
                Command::CreateImage { handle, shape, .. } => drop(self.sizes.insert(handle, shape.size)),
                Command::WriteBuffer { data, .. } | Command::WriteImage { data, .. } => {
                    self.frame.uploaded_bytes += data.len() as u64;
                }
                Command::Call { routine, arguments } => self.call(&routine, &arguments),
                Command::CreateBuffer { .. } | Command::Destroy { .. } => {}
            }
        }
        if self.frame.has_drawn {
            self.end_frame();
        }
        Ok(())
    }

    fn call(&mut self, name: &str, arguments: &[i64]) {
        match (name, arguments) {
            (routine::DRAW | routine::DRAW_INDEXED, &[topology, _, count]) if Topology::KIND.accepts(topology) => {
                self.frame.draw(Topology::from_cell(topology), (count as u32).into());
            }
            (routine::PATCH, &[.., steps]) => self.frame.draw(Topology::Triangles, 6 * u64::from(steps as u16).pow(2)),
            (routine::RESET, _) => self.registers = RegisterFile::default(),
            (routine::SWAP, _) => self.end_frame(),
            _ => {}
        }
    }

    fn end_frame(&mut self) {
        let frame = std::mem::take(&mut self.frame);
        let shown = [self.registers.get(reg::DISPLAY_BACK), self.registers.get(reg::TARGET_COLOR).image];
        let size = shown.iter().find_map(|handle| self.sizes.get(handle)).unwrap_or(&[0; 3]);
        let [width, height, _] = size.map(|side| side / self.registers.get(reg::DISPLAY_SCALE).max(1));
        let [first, last] = frame.numbers.unwrap_or_default();
        let counts = [frame.draws].into_iter().chain(frame.primitives).chain([frame.uploaded_bytes]);
        let row = [self.rows.len().to_string(), format!("{width}x{height}"), format!("{first}-{last}")];
        self.rows.push(row.into_iter().chain(counts.map(|count| count.to_string())).collect());
    }
}

impl Frame {
    fn draw(&mut self, topology: Topology, vertices: u64) {
        let (kind, count) = match topology {
            Topology::Triangles => (0, vertices / 3),
            Topology::TriangleStrip | Topology::TriangleFan | Topology::Polygon => (0, vertices.saturating_sub(2)),
            Topology::Quads => (0, vertices / 4 * 2),
            Topology::QuadStrip => (0, vertices.saturating_sub(2) / 2 * 2),
            Topology::Lines => (1, vertices / 2),
            Topology::LineStrip => (1, vertices.saturating_sub(1)),
            Topology::LineLoop => (1, if vertices > 1 { vertices } else { 0 }),
            Topology::Points => (2, vertices),
        };
        self.primitives[kind] += count;
        self.draws += 1;
    }
}
