//! The values of all registers.

use super::register_table::{Groups, REGISTERS, Register, RegisterId, RegisterInfo};
use super::value::Value;
use crate::error::Result;

#[derive(Clone)]
pub struct RegisterFile {
    cells: Box<[i64]>,
    changed: Groups,
}

impl Default for RegisterFile {
    fn default() -> Self {
        Self { cells: REGISTERS.defaults.as_slice().into(), changed: Groups::all() }
    }
}

impl RegisterFile {
    pub fn get<T: Value>(&self, register: Register<T>) -> T {
        T::load(&self.cells[REGISTERS.cells_of(&register)])
    }

    pub fn cells(&self, register: &RegisterInfo) -> &[i64] {
        &self.cells[register.cells.clone()]
    }

    /// Writes a whole register, and says whether that changed it.
    pub fn write(&mut self, id: RegisterId, cells: &[i64]) -> Result<bool> {
        let register = REGISTERS.find(id)?;
        register.check_count(cells)?;
        let mut changed = false;
        for (index, &cell) in cells.iter().enumerate() {
            changed |= self.write_cell(register, index, cell)?;
        }
        Ok(changed)
    }

    /// Writes cell `index` of a register, which must have it, and says whether that changed it.
    pub fn write_cell(&mut self, register: &RegisterInfo, index: usize, cell: i64) -> Result<bool> {
        register.check_cell(index, cell)?;
        let changed = std::mem::replace(&mut self.cells[register.cells.start + index], cell) != cell;
        if changed {
            self.changed |= register.declaration.group;
        }
        Ok(changed)
    }

    /// The groups that have changed since the last call.
    pub fn take_changed(&mut self) -> Groups {
        std::mem::take(&mut self.changed)
    }
}
