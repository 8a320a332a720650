//! What a `begin` tells of its job: its state, its targets, and the memory that the stage may read for it.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Speller, hex};
use crate::chip::command::{Kind, REGISTERS};
use crate::chip::memory::View;
use crate::chip::state::Job;
use crate::chip::state::record::{Contents, Place, Record};

#[derive(Serialize)]
pub struct StateVector {
    job: u32,
    kind: &'static str,
    tested_by: Option<&'static str>,
    color_target: Option<Surface>,
    depth_target: Option<Surface>,
    precision: Vec<String>,
    varyings: Option<Varyings>,
    /// `None` for a job that was launched before the tap was on.
    registers: Option<BTreeMap<&'static str, Vec<Cell>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reads: Option<Vec<Read>>,
}

#[derive(Serialize)]
struct Surface {
    format: &'static str,
    size: [u32; 3],
    samples: u32,
}

impl Surface {
    fn of(view: View) -> Self {
        Self { format: view.format.name(), size: [view.width, view.height, view.layers], samples: view.samples }
    }
}

#[derive(Serialize)]
struct Varyings {
    /// The unit, its first varying, and their count.
    textures: Vec<[usize; 3]>,
    fog: Option<usize>,
    surface: Option<usize>,
    clip_distances: usize,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Cell {
    Number(i64),
    Choice(&'static str),
    Bits(Vec<&'static str>),
}

#[derive(Serialize)]
struct Read {
    #[serde(flatten)]
    origin: Origin,
    hash: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<String>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Origin {
    Buffer { buffer: u32, offset: u64 },
    Image { image: u32, level: u32, layer: u32, shape: Surface },
}

/// Those of a light, a texture unit, an attribute or a plane are left out while they are as at reset.
fn registers(record: &Record) -> BTreeMap<&'static str, Vec<Cell>> {
    let single = REGISTERS.registers.iter().filter(|register| register.declaration.instances.len() <= 2);
    let at_reset = single.map(|register| (register, &REGISTERS.defaults[register.cells.clone()]));
    let all = at_reset.chain(record.changed.iter().map(|(register, cells)| (*register, cells.as_slice())));
    let cell = |(&kind, &cell): (&Kind, &i64)| match kind {
        Kind::Choice(names) => Cell::Choice(names[cell as usize]),
        Kind::Flags(names) => {
            Cell::Bits((0..names.len()).filter(|bit| cell >> bit & 1 == 1).map(|bit| names[bit]).collect())
        }
        _ => Cell::Number(cell),
    };
    all.map(|(register, cells)| {
        (register.name.as_str(), register.declaration.kinds.iter().zip(cells).map(cell).collect())
    })
    .collect()
}

impl Speller {
    pub(super) fn state(&mut self, job: &Job) -> StateVector {
        let reads = job.record.get().and_then(|record| match self.kind {
            "vertex" => Some(&record.vertex_reads),
            "fragment" => Some(&record.fragment_reads),
            _ => None,
        });
        let varyings = job.draw().map(|draw| {
            let units = &draw.context.texturing.units;
            let varyings = &draw.context.varyings;
            let textures =
                units.iter().zip(&varyings.texture).map(|(unit, &(first, count))| [unit.index, first, count]);
            Varyings {
                textures: textures.collect(),
                fog: varyings.fog,
                surface: varyings.surface,
                clip_distances: varyings.interpolated,
            }
        });
        StateVector {
            job: job.id,
            kind: job.kind(),
            tested_by: job.uses_depth().then(|| if job.is_tested_late(&self.chip) { "late_z" } else { "early_z" }),
            color_target: job.targets.color.map(Surface::of),
            depth_target: job.targets.depth.map(Surface::of),
            precision: self.chip.precision_keys(),
            varyings,
            registers: job.record.get().map(registers),
            reads: reads.map(|reads| reads.iter().map(|contents| self.read(contents)).collect()),
        }
    }

    fn read(&mut self, Contents { place, hash, bytes }: &Contents) -> Read {
        let origin = match *place {
            Place::Buffer(handle, offset) => Origin::Buffer { buffer: handle.0, offset },
            Place::Image(slice, view) => {
                Origin::Image { image: slice.image.0, level: slice.level, layer: slice.layer, shape: Surface::of(view) }
            }
        };
        Read { origin, hash: format!("{hash:032x}"), data: self.contents.insert(*hash).then(|| hex(bytes)) }
    }
}
