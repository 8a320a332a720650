//! The statements that write registers.

use std::sync::LazyLock;

use glam::{DMat4, DVec4};

use super::interpreter::Interpreter;
use super::transforms::{multiply, vector};
use super::words::Words;
use crate::chip::command::{Cells, Groups, Kind, REGISTERS, RegisterId, RegisterInfo, registers as reg};
use crate::error::Result;
use crate::source::{matrix, real};

/// The registers whose bits `enable` and `disable` know by name.
const SWITCHES: [RegisterId; 5] =
    [reg::VERTEX_FLAGS.id, reg::RASTER_FLAGS.id, reg::PIXEL_FLAGS.id, reg::LIGHTS_ON.id, reg::CLIP_PLANES_ON.id];

fn register(words: &mut Words) -> Result<&'static RegisterInfo> {
    let name = words.word("a register")?;
    let names = REGISTERS.registers.iter().map(|register| &register.name);
    REGISTERS.by_name(name).ok_or_else(|| words.line.unknown("register", name, names))
}

/// Each bit that `enable` knows: its name, its register and its mask.
static SWITCH_BITS: LazyLock<Vec<(&str, &RegisterInfo, i64)>> = LazyLock::new(|| {
    let bits = SWITCHES.into_iter().filter_map(|id| REGISTERS.by_id(id)).flat_map(|register| {
        let names = if let [Kind::Flags(names)] = register.declaration.kinds { *names } else { &[] };
        names.iter().enumerate().map(move |(bit, name)| (*name, register, 1 << bit))
    });
    bits.collect()
});

impl Interpreter {
    /// `set REGISTER VALUE...`. Values left out at the end are as at reset.
    pub(super) fn set(&mut self, words: &mut Words) -> Result<()> {
        let register = register(words)?;
        let kinds = register.declaration.kinds;
        let mut cells = Cells::from_slice(&REGISTERS.defaults[register.cells.clone()]);
        cells[0] = self.value(words, kinds[0], kinds.len() == 1)?;
        for (cell, &kind) in cells.iter_mut().zip(kinds).skip(1) {
            *cell = words.or(*cell, |words| self.value(words, kind, false))?;
        }
        if words.next().is_some() {
            return Err(words.error(format_args!("`{}` takes at most {} values", register.name, kinds.len())));
        }
        self.send(register, cells);
        Ok(())
    }

    /// Writes a register that helpers may write too, so that the later line wins.
    pub(super) fn send(&mut self, register: &RegisterInfo, cells: Cells) {
        if register.declaration.group == Groups::TRANSFORM {
            self.transforms.flush(&mut self.encoder);
        }
        self.objects.note_write(register.id);
        self.encoder.force_cells(register.id, cells);
    }

    /// One value. Bits that are `alone` on their line may be parted by spaces.
    pub(super) fn value(&self, words: &mut Words, kind: Kind, alone: bool) -> Result<i64> {
        Ok(match kind {
            Kind::Unsigned => words.unsigned()?.into(),
            Kind::Signed => words.integer(i32::MIN.into(), i32::MAX.into())?,
            Kind::Real => words.real()?.to_bits(),
            Kind::Handle => self.handles.read(words)?.0.into(),
            Kind::Choice(names) => words.choice("choice", names)? as i64,
            Kind::Flags(names) => {
                let mut bits = words.flags(names)?;
                while alone && !words.is_empty() {
                    bits |= words.flags(names)?;
                }
                bits
            }
        })
    }

    /// `enable BIT...` and `disable BIT...`.
    pub(super) fn switch(&mut self, words: &mut Words, on: bool) -> Result<()> {
        let mut masks: Vec<(&RegisterInfo, i64)> = Vec::new();
        let names: Vec<_> = SWITCH_BITS.iter().map(|(name, ..)| *name).collect();
        while masks.is_empty() || !words.is_empty() {
            let word = words.word("a state bit")?;
            let (_, register, bit) = SWITCH_BITS[words.line.choose("state bit", word, &names)?];
            match masks.iter_mut().find(|(known, _)| known.id == register.id) {
                Some((_, mask)) => *mask |= bit,
                None => masks.push((register, bit)),
            }
        }
        for (register, mask) in masks {
            let bits = self.encoder.cells(register)[0];
            self.send(register, Cells::from_slice(&[if on { bits | mask } else { bits & !mask }]));
        }
        Ok(())
    }

    /// `matrix REGISTER`, and a block of helpers whose product it takes.
    pub(super) fn matrix(&mut self, opening: &mut Words) -> Result<()> {
        let register = register(opening)?;
        if register.declaration.kinds != [Kind::Real; 16] {
            return Err(opening.expected("a register that holds a 4×4 matrix"));
        }
        let mut product = DMat4::IDENTITY;
        self.script.block(opening, |words| {
            product = multiply(product, self.transforms.block_line(words)?, words)?;
            Ok(())
        })?;
        self.send(register, matrix(product).iter().map(|cell| cell.to_bits()).collect());
        Ok(())
    }

    /// `place REGISTER X Y Z [W]`: sets a register that is in eye space from object coordinates.
    pub(super) fn place(&mut self, words: &mut Words) -> Result<()> {
        let register = register(words)?;
        let number = register.id.number;
        let to_eye = self.transforms.model_view();
        let eye: DVec4 = if number == reg::LIGHT_POSITION.id.number {
            to_eye * vector(words)?.extend(words.or(1.0, Words::float)?)
        } else if number == reg::LIGHT_SPOT_DIRECTION.id.number {
            to_eye * vector(words)?.extend(0.0)
        } else if number == reg::CLIP_PLANE.id.number {
            to_eye.inverse().transpose() * DVec4::from_array(words.floats()?)
        } else {
            return Err(words.expected("a light's position or spot direction, or a clip plane"));
        };
        if !eye.is_finite() {
            return Err(words.line_error("this has no place in eye space: the matrix has no inverse, or is too large"));
        }
        let cells: Cells = eye.to_array()[..register.cells.len()].iter().map(|&cell| real(cell).to_bits()).collect();
        self.send(register, cells);
        Ok(())
    }
}
