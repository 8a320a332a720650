//! Counts what each frame of a trace asks for.

use std::collections::BTreeMap;

use crate::chip::command::{Command, Handle, RegisterFile, Scalar, Topology, registers as reg, routine};
use crate::error::Result;
use crate::source::Source;

/// What the commands ask for, before clipping and culling. The chip is not run.
#[derive(Default)]
pub struct Frame {
    pub size: [u32; 2],
    /// Of its first and its last call or command.
    pub numbers: Option<[u64; 2]>,
    has_drawn: bool,
    draws: u64,
    /// Triangles, lines and points.
    primitives: [u64; 3],
    uploaded_bytes: u64,
}

#[derive(Default)]
pub struct Survey {
    registers: RegisterFile,
    sizes: BTreeMap<Handle, [u32; 3]>,
    frame: Frame,
    pub frames: Vec<Frame>,
}

impl Survey {
    pub fn read(&mut self, source: &mut dyn Source) -> Result<()> {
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
        self.frames.push(Frame { size: [width, height], ..frame });
    }
}

impl Frame {
    /// Draws, triangles, lines, points and uploaded bytes.
    pub fn counts(&self) -> [u64; 5] {
        let [triangles, lines, points] = self.primitives;
        [self.draws, triangles, lines, points, self.uploaded_bytes]
    }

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
