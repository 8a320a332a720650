//! glTexEnv. The chip has only combiners, so the older modes become combiner settings by the texture's base format.

use super::format::Base;
use crate::chip::command::{Combine, CombineOp, CombineOperand, CombineSource};
use crate::source::driver::api::{Arguments, Outcome, Stop, gl, position, require, unknown};

#[derive(Clone)]
pub struct Environment {
    mode: u32,
    pub color: [f64; 4],
    /// For colour and for alpha, in `GL_COMBINE` mode.
    combine: [Combine; 2],
    /// The dot products of the EXT extension, unlike the later ones, are not scaled.
    ignores_scale: bool,
    pub lod_bias: f64,
}

impl Default for Environment {
    fn default() -> Self {
        Self {
            mode: gl::MODULATE,
            color: [0.0; 4],
            combine: [Combine::MODULATE; 2],
            ignores_scale: false,
            lod_bias: 0.0,
        }
    }
}

pub fn arguments_of(combine: &mut Combine) -> [(&mut CombineSource, &mut CombineOperand); 3] {
    let Combine { source_a, operand_a, source_b, operand_b, source_c, operand_c, .. } = combine;
    [(source_a, operand_a), (source_b, operand_b), (source_c, operand_c)]
}

impl Environment {
    pub fn set(&mut self, arguments: &Arguments) -> Outcome {
        let parameter = arguments.unsigned(1);
        let name = arguments.unsigned(2);
        let shift = || [1.0, 2.0, 4.0].iter().position(|&scale| scale == arguments.real(2)).ok_or(Stop::Invalid);
        match parameter {
            gl::TEXTURE_ENV_MODE => match name {
                gl::MODULATE | gl::REPLACE | gl::DECAL | gl::BLEND | gl::ADD | gl::COMBINE => self.mode = name,
                gl::REPLACE_EXT => self.mode = gl::REPLACE,
                _ => return Err(unknown(name)),
            },
            gl::TEXTURE_ENV_COLOR => self.color = arguments.color(2),
            gl::COMBINE_RGB => {
                self.combine[0].op = arguments.choice(2)?;
                self.ignores_scale = matches!(name, gl::DOT3_RGB_EXT | gl::DOT3_RGBA_EXT);
            }
            gl::COMBINE_ALPHA => {
                let op = arguments.choice(2)?;
                require(!matches!(op, CombineOp::Dot3 | CombineOp::Dot3Alpha))?;
                self.combine[1].op = op;
            }
            gl::RGB_SCALE => self.combine[0].shift = shift()? as u32,
            gl::ALPHA_SCALE => self.combine[1].shift = shift()? as u32,
            _ => {
                // Four runs of eight enums: the sources of colour and of alpha, then the operands of each.
                let index = position(parameter, gl::SRC0_RGB, 32).or(Err(unknown(parameter)))?;
                let is_alpha = index & 8 != 0;
                let is_operand = index & 16 != 0;
                let mut places = arguments_of(&mut self.combine[usize::from(is_alpha)]).into_iter();
                let (source, operand) = places.nth(index % 8).ok_or(Stop::Invalid)?;
                if is_operand {
                    require(!is_alpha || matches!(name, gl::SRC_ALPHA | gl::ONE_MINUS_SRC_ALPHA))?;
                    *operand = arguments.choice(2)?;
                } else {
                    *source = arguments.choice(2)?;
                }
            }
        }
        Ok(())
    }

    /// Tables 3.22 and 3.23 of the OpenGL 1.5 specification, with Mesa's answers where they have none.
    pub fn combiners(&self, base: Base) -> [Combine; 2] {
        use CombineSource::{Constant, Previous, Texture};
        let replace = Combine { op: CombineOp::Replace, ..Combine::MODULATE };
        let add = Combine { op: CombineOp::Add, ..Combine::MODULATE };
        let mix = |source_a, operand_c| Combine {
            op: CombineOp::Interpolate,
            source_a,
            source_b: Previous,
            source_c: Texture,
            operand_c,
            ..Combine::MODULATE
        };
        let blend = mix(Constant, CombineOperand::Color);
        let is_intensity = base == Base::Intensity;
        let [color, alpha] = match self.mode {
            gl::COMBINE if self.ignores_scale => {
                let [color, alpha] = self.combine;
                let shift = if color.op == CombineOp::Dot3Alpha { 0 } else { alpha.shift };
                return [Combine { shift: 0, ..color }, Combine { shift, ..alpha }];
            }
            gl::COMBINE => return self.combine,
            gl::REPLACE => [replace; 2],
            gl::DECAL if base == Base::Rgb => [replace, Combine::KEEP],
            gl::DECAL if base == Base::Rgba => [mix(Texture, CombineOperand::Alpha), Combine::KEEP],
            gl::DECAL => [Combine::KEEP; 2],
            gl::BLEND => [blend, if is_intensity { blend } else { Combine::MODULATE }],
            gl::ADD => [add, if is_intensity { add } else { Combine::MODULATE }],
            _ => [Combine::MODULATE; 2],
        };
        // A missing alpha reads as 1, so modulating may stay, and then the combiner need not change with the texture.
        let keeps_alpha = matches!(base, Base::Luminance | Base::Rgb) && alpha != Combine::MODULATE;
        [if base == Base::Alpha { Combine::KEEP } else { color }, if keeps_alpha { Combine::KEEP } else { alpha }]
    }
}
