//! Runs a routine, one instruction a step.

use super::firmware::Firmware;
use super::instruction::{Address, Instruction, Kick, Operand, Variable};
use crate::chip::command::{Handle, ImageShape, REGISTERS, RegisterFile};
use crate::error::{Error, Result, bail};

/// The instructions that one call may run. The largest patch takes a third of them.
pub const MAX_STEPS: u32 = 1 << 22;
/// The kicks of one call. The mipmaps of the deepest 3D image take half of them.
pub const MAX_KICKS: u32 = 4096;

/// What an instruction leaves for the command stage to do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Ran,
    Kick(Kick),
    Load { buffer: Handle, offset: u32 },
    Store { buffer: Handle, offset: u32, word: u32 },
    Done,
}

#[derive(Debug, Clone, Default)]
pub struct Engine {
    routine: usize,
    next: usize,
    variables: Vec<i64>,
    /// Where the word of the last load goes.
    loading: Variable,
    steps: u32,
    kicks: u32,
    /// Where an earlier branch went, and the variables then, if no register or buffer has changed since.
    landmark: Option<(usize, Vec<i64>)>,
    backward_branches: u32,
}

impl Engine {
    pub fn start(&mut self, firmware: &Firmware, routine: &str, arguments: &[i64]) -> Result<()> {
        self.routine = firmware.position(routine)?;
        let routine = firmware.routine(self.routine);
        if arguments.len() != routine.arguments.len() {
            let count = routine.arguments.len();
            let names = routine.arguments.join(", ");
            bail!("routine `{}` takes {count} arguments ({names}), not {}", routine.name, arguments.len());
        }
        self.variables.clear();
        self.variables.extend_from_slice(arguments);
        self.variables.resize(routine.variables, 0);
        self.next = 0;
        self.steps = 0;
        self.kicks = 0;
        self.landmark = None;
        self.backward_branches = 0;
        Ok(())
    }

    /// Runs one instruction of the routine that was started. `image` looks up an image's shape.
    pub fn step(
        &mut self,
        firmware: &Firmware,
        registers: &mut RegisterFile,
        image: impl Fn(Handle) -> Result<ImageShape>,
    ) -> Result<Step> {
        let routine = firmware.routine(self.routine);
        let Some((instruction, line)) = routine.code.get(self.next) else {
            bail!("routine `{}` ran past its last instruction; it needs a `ret`", routine.name);
        };
        self.next += 1;
        self.steps += 1;
        let step = self.execute(instruction, registers, image);
        step.map_err(|error| error.at(format_args!("routine `{}` (firmware line {line})", routine.name)))
    }

    /// Delivers the word that a [`Step::Load`] asked for.
    pub fn complete_load(&mut self, word: i32) {
        self.assign(self.loading, word.into());
    }

    fn execute(
        &mut self,
        instruction: &Instruction,
        registers: &mut RegisterFile,
        shape_of: impl Fn(Handle) -> Result<ImageShape>,
    ) -> Result<Step> {
        if self.steps > MAX_STEPS {
            bail!("it has not returned after the limit of {MAX_STEPS} instructions");
        }
        match *instruction {
            Instruction::Compute { operation, result, operands } => {
                let value = operation.apply(operands.map(|operand| self.value(operand)));
                self.assign(result, value.ok_or_else(|| Error::new("it divides by zero"))?);
            }
            Instruction::Branch { condition, operands, target } => {
                if condition.holds(operands.map(|operand| self.value(operand))) {
                    self.branch(target)?;
                }
            }
            Instruction::Get { result, cell } => self.assign(result, registers.cells(cell.register)[cell.index]),
            Instruction::Set { cell, value } => {
                if registers.write_cell(cell.register, cell.index, self.value(value))? {
                    self.landmark = None;
                }
            }
            Instruction::Restore { position } => {
                let position = unsigned("a register's position", self.value(position))?;
                let Some(register) = REGISTERS.registers.get(position as usize) else {
                    bail!("there is no register at position {position}");
                };
                if registers.write(register.id, &REGISTERS.defaults[register.cells.clone()])? {
                    self.landmark = None;
                }
            }
            Instruction::Measure { measure, result, image, level } => {
                let shape = shape_of(Handle(unsigned("a handle", self.value(image))?))?;
                self.assign(result, measure.of(&shape, unsigned("a level", self.value(level))?).into());
            }
            Instruction::Load { result, address } => {
                let (buffer, offset) = self.locate(address)?;
                self.loading = result;
                return Ok(Step::Load { buffer, offset });
            }
            Instruction::Store { value, address } => {
                let (buffer, offset) = self.locate(address)?;
                self.landmark = None;
                return Ok(Step::Store { buffer, offset, word: self.value(value) as u32 });
            }
            Instruction::Kick(kick) => {
                self.kicks += 1;
                if self.kicks > MAX_KICKS {
                    bail!("it has not returned after the limit of {MAX_KICKS} kicks");
                }
                return Ok(Step::Kick(kick));
            }
            Instruction::Fail(ref cause) => bail!("{cause}"),
            Instruction::Return => return Ok(Step::Done),
        }
        Ok(Step::Ran)
    }

    /// Notices a loop that changes nothing, by Brent's method. One that kicks could take minutes to reach a limit.
    fn branch(&mut self, target: usize) -> Result<()> {
        let goes_forward = target >= self.next;
        self.next = target;
        if goes_forward {
            return Ok(());
        }
        if self.landmark.as_ref().is_some_and(|(place, variables)| *place == target && *variables == self.variables) {
            bail!("it will never return: this loop comes round with nothing changed");
        }
        self.backward_branches += 1;
        if self.backward_branches.is_power_of_two() {
            self.landmark = Some((target, self.variables.clone()));
        }
        Ok(())
    }

    fn value(&self, operand: Operand) -> i64 {
        match operand {
            Operand::Variable(variable) => self.variables[usize::from(variable)],
            Operand::Number(number) => number,
        }
    }

    fn assign(&mut self, variable: Variable, value: i64) {
        self.variables[usize::from(variable)] = value;
    }

    fn locate(&self, address: Address) -> Result<(Handle, u32)> {
        let offset = self.value(address.base).saturating_add(address.displacement);
        Ok((Handle(unsigned("a handle", self.value(address.buffer))?), unsigned("an offset", offset)?))
    }
}

fn unsigned(what: &str, number: i64) -> Result<u32> {
    u32::try_from(number).map_err(|_| Error::new(format_args!("{what} cannot be {number}")))
}
