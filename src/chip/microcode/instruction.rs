//! The instruction set. Variables hold 64-bit signed numbers, and arithmetic wraps.

use crate::chip::command::{ImageShape, RegisterInfo, choices};

/// The variables of one routine.
pub const MAX_VARIABLES: usize = 128;
/// The instructions of one routine.
pub const MAX_INSTRUCTIONS: usize = 4096;

choices! {
    /// Work that a routine starts, with its operands in the launch registers.
    Kick { Draw "draw", DrawIndexed "draw_indexed", Fill "fill", Blit "blit", Resolve "resolve", Present "present" }
    Operation {
        Move "mov", Bits "bits", Add "add", Subtract "sub", Multiply "mul", Divide "div", And "and", Or "or", Xor "xor",
        ShiftLeft "shl", ShiftRight "shr", Min "min", Max "max", MultiplyFraction "mulf", MultiplyAdd "mad", Lerp "lerp",
    }
    Condition { Equal "beq", NotEqual "bne", Less "blt", LessEqual "ble", Greater "bgt", GreaterEqual "bge" }
    Measure { Width "width", Height "height", Layers "layers", Levels "levels", Samples "samples" }
}

pub type Variable = u8;

#[derive(Clone, Copy)]
pub enum Operand {
    Variable(Variable),
    Number(i64),
}

/// One value of a chip register.
#[derive(Clone, Copy)]
pub struct Cell {
    pub register: &'static RegisterInfo,
    pub index: usize,
}

#[derive(Clone, Copy)]
pub struct Address {
    pub buffer: Operand,
    pub base: Operand,
    pub displacement: i64,
}

pub enum Instruction {
    Compute { operation: Operation, result: Variable, operands: [Operand; 3] },
    Branch { condition: Condition, operands: [Operand; 2], target: usize },
    Get { result: Variable, cell: Cell },
    Set { cell: Cell, value: Operand },
    Restore { position: Operand },
    Measure { measure: Measure, result: Variable, image: Operand, level: Operand },
    Load { result: Variable, address: Address },
    Store { value: Operand, address: Address },
    Kick(Kick),
    Fail(String),
    Return,
}

pub struct Routine {
    pub name: String,
    /// The names of the arguments, which are the first variables.
    pub arguments: Vec<String>,
    pub variables: usize,
    /// Each instruction, with its line in the source.
    pub code: Vec<(Instruction, u32)>,
    /// The first line that is allowed but is likely a mistake, and why.
    pub doubt: Option<String>,
}

impl Operation {
    pub fn operands(self) -> usize {
        match self {
            Operation::Move | Operation::Bits => 1,
            Operation::MultiplyAdd | Operation::Lerp => 3,
            _ => 2,
        }
    }

    /// `None` for a division by zero.
    pub fn apply(self, [a, b, c]: [i64; 3]) -> Option<i64> {
        Some(match self {
            Operation::Move => a,
            Operation::Bits => (u64::BITS - a.unsigned_abs().leading_zeros()).into(),
            Operation::Add => a.wrapping_add(b),
            Operation::Subtract => a.wrapping_sub(b),
            Operation::Multiply => a.wrapping_mul(b),
            Operation::Divide => (b != 0).then(|| a.wrapping_div(b))?,
            Operation::And => a & b,
            Operation::Or => a | b,
            Operation::Xor => a ^ b,
            Operation::ShiftLeft => shift_left(a, b),
            Operation::ShiftRight => shift_left(a, b.saturating_neg()),
            Operation::Min => a.min(b),
            Operation::Max => a.max(b),
            Operation::MultiplyFraction => multiply_fraction(a, b),
            Operation::MultiplyAdd => a.wrapping_mul(b).wrapping_add(c),
            Operation::Lerp => a.wrapping_add(multiply_fraction(b.wrapping_sub(a), c)),
        })
    }
}

/// A negative distance shifts right, keeping the sign.
fn shift_left(number: i64, distance: i64) -> i64 {
    let bits = distance.unsigned_abs().min(64) as u32;
    if distance < 0 { number.unbounded_shr(bits) } else { number.unbounded_shl(bits) }
}

/// a × b ÷ 2³², to nearest.
fn multiply_fraction(a: i64, b: i64) -> i64 {
    ((i128::from(a) * i128::from(b) + (1 << 31)) >> 32) as i64
}

impl Condition {
    pub fn holds(self, [a, b]: [i64; 2]) -> bool {
        match self {
            Condition::Equal => a == b,
            Condition::NotEqual => a != b,
            Condition::Less => a < b,
            Condition::LessEqual => a <= b,
            Condition::Greater => a > b,
            Condition::GreaterEqual => a >= b,
        }
    }
}

impl Measure {
    pub fn takes_level(self) -> bool {
        matches!(self, Measure::Width | Measure::Height | Measure::Layers)
    }

    pub fn of(self, shape: &ImageShape, level: u32) -> u32 {
        let [width, height, layers] = shape.level_size(level);
        match self {
            Measure::Width => width,
            Measure::Height => height,
            Measure::Layers => layers,
            Measure::Levels => shape.levels,
            Measure::Samples => shape.samples,
        }
    }
}
