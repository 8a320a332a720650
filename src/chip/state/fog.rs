//! The state of fog.

use crate::chip::command::{FogMode, RegisterFile, registers as reg};
use crate::chip::number::{self, Channel, Color, Real, Vec3, mul, to_channel};

pub struct Fog {
    pub mode: FogMode,
    pub color: Color,
    pub end: Real,
    /// Linear fog's slope, or the density scaled for a power of two.
    pub scale: Real,
    /// Whether it is linear, over more than 2 units, and ends within 2²⁹ of the eye. Narrower arithmetic then does.
    pub is_gentle: bool,
}

impl Fog {
    pub fn decode(registers: &RegisterFile) -> Self {
        let color = registers.get(reg::FOG_COLOR);
        Self::new(registers.get(reg::FOG_MODE), registers.get(reg::FOG_DENSITY), registers.get(reg::FOG_RANGE), color)
    }

    pub fn new(mode: FogMode, density: Real, [start, end]: [Real; 2], color: Vec3) -> Self {
        let scale = match mode {
            FogMode::Linear if start != end => number::div(Real::ONE, end.saturating_sub(start)),
            FogMode::Off | FogMode::Linear => Real::ONE,
            FogMode::Exp => mul(density, Real::LOG2_E),
            FogMode::Exp2 => mul(density, number::sqrt(Real::LOG2_E)),
        };
        let [red, green, blue] = color.map(to_channel);
        let is_shallow = scale.to_bits() >> (Real::FRAC_NBITS - 1) == 0;
        let ends_near = end.to_bits().unsigned_abs() >> (Real::FRAC_NBITS + 29) == 0;
        let is_gentle = mode == FogMode::Linear && is_shallow && ends_near;
        Self { mode, color: [red, green, blue, Channel::ZERO], end, scale, is_gentle }
    }
}
