//! The host's side of a command buffer: typed writes, of which only the changes are sent.

use std::collections::VecDeque;

use glam::{DMat3, DMat4};

use crate::chip::command::{
    Buffers, Cells, Command, Register, RegisterFile, RegisterId, RegisterInfo, Scalar, Topology, Value,
    registers as reg, routine,
};
use crate::chip::number::{Matrix4, Real};

/// Collects commands. It starts with the registers as they are at reset.
#[derive(Default)]
pub struct Encoder {
    /// What the chip's registers will hold, but for those that firmware sets.
    shadow: RegisterFile,
    commands: VecDeque<Command>,
}

impl Encoder {
    pub fn get<T: Value>(&self, register: Register<T>) -> T {
        self.shadow.get(register)
    }

    /// Writes a register, unless it already holds `value`.
    pub fn set<T: Value>(&mut self, register: Register<T>, value: T) {
        self.write(register, value, false);
    }

    /// Writes a register that firmware may have changed.
    pub fn force<T: Value>(&mut self, register: Register<T>, value: T) {
        self.write(register, value, true);
    }

    /// Writes a register that is known only at run time.
    pub fn force_cells(&mut self, register: RegisterId, cells: Cells) {
        // Sending an invalid value lets the chip say why.
        let _ = self.shadow.write(register, &cells);
        self.push(Command::Set { register, cells });
    }

    pub fn cells(&self, register: &RegisterInfo) -> &[i64] {
        self.shadow.cells(register)
    }

    fn write<T: Value>(&mut self, register: Register<T>, value: T, always: bool) {
        let mut cells = Cells::from_elem(0, T::KINDS.len());
        value.store(&mut cells);
        // A typed value is always valid; were it not, sending it lets the chip say why.
        if self.shadow.write(register.id, &cells).unwrap_or(true) || always {
            self.push(Command::Set { register: register.id, cells });
        }
    }

    /// Sets the three transform registers.
    pub fn set_transforms(&mut self, model_view: DMat4, projection: DMat4) {
        self.set(reg::TRANSFORM_CLIP, clip_matrix(projection * model_view));
        self.set(reg::TRANSFORM_EYE, matrix(model_view));
        // Columns of the inverse are rows of the inverse transpose.
        self.set(reg::TRANSFORM_NORMAL, reals(DMat3::from_mat4(model_view).inverse().to_cols_array()));
    }

    pub fn push(&mut self, command: Command) {
        self.commands.push_back(command);
    }

    pub fn call(&mut self, routine: &'static str, arguments: &[i64]) {
        self.push(Command::Call { routine: routine.into(), arguments: arguments.into() });
    }

    pub fn clear(&mut self, buffers: Buffers) {
        self.call(routine::CLEAR, &[buffers.to_cell()]);
    }

    pub fn draw(&mut self, topology: Topology, first: u32, count: u32) {
        self.call(routine::DRAW, &[topology.to_cell(), first.into(), count.into()]);
    }

    pub fn draw_indexed(&mut self, topology: Topology, first: u32, count: u32) {
        self.call(routine::DRAW_INDEXED, &[topology.to_cell(), first.into(), count.into()]);
    }

    pub fn swap(&mut self) {
        self.call(routine::SWAP, &[]);
    }

    /// Takes the oldest command.
    pub fn pop(&mut self) -> Option<Command> {
        self.commands.pop_front()
    }
}

/// The nearest [`Real`]. NaN becomes 0.
pub fn real(number: f64) -> Real {
    Real::from_bits((number * (1u64 << 32) as f64).round() as i64)
}

pub fn reals<const N: usize>(numbers: [f64; N]) -> [Real; N] {
    numbers.map(real)
}

pub fn matrix(matrix: DMat4) -> Matrix4 {
    reals(matrix.transpose().to_cols_array())
}

/// OpenGL's `glFrustum`.
pub fn frustum_matrix([left, right, bottom, top, near, far]: [f64; 6]) -> DMat4 {
    let (width, height, depth) = (right - left, top - bottom, far - near);
    DMat4::from_cols_array_2d(&[
        [2.0 * near / width, 0.0, 0.0, 0.0],
        [0.0, 2.0 * near / height, 0.0, 0.0],
        [(right + left) / width, (top + bottom) / height, -(far + near) / depth, -1.0],
        [0.0, 0.0, -2.0 * far * near / depth, 0.0],
    ])
}

/// Clip space is projective, so a power of two that fills the number format costs nothing and keeps every digit.
pub fn clip_matrix(to_clip: DMat4) -> Matrix4 {
    let largest = to_clip.to_cols_array().into_iter().map(f64::abs).fold(0.0, f64::max);
    let (_, exponent) = libm::frexp(largest);
    matrix(to_clip * libm::ldexp(1.0, 28 - exponent))
}
