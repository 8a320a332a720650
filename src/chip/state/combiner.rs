//! The state of a combiner: OpenGL's texture environment in its general form.

use crate::chip::command::{Combine, CombineOp, CombineOperand, CombineSource, RegisterFile, registers as reg};
use crate::chip::number::{Channel, Color, to_channel};

/// Where an argument comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Own,
    /// Another unit's texture, by its place among those that are on.
    Other(usize),
    Previous,
    Primary,
    Constant(Color),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Argument {
    pub source: Source,
    pub takes_alpha: bool,
    pub is_inverted: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Function {
    pub op: CombineOp,
    pub arguments: [Argument; 3],
    pub shift: u32,
}

pub struct Combiner {
    pub color: Function,
    /// `None` when the colour function gives the right alpha too.
    pub alpha: Option<Function>,
    /// Whether all that it does is the usual: its texture times the previous result.
    pub modulates: bool,
}

impl Function {
    fn decode(combine: Combine, source: impl Fn(CombineSource) -> Source) -> Self {
        let Combine { op, source_a, operand_a, source_b, operand_b, source_c, operand_c, shift } = combine;
        let mut arguments =
            [(source_a, operand_a), (source_b, operand_b), (source_c, operand_c)].map(|(from, operand)| Argument {
                source: source(from),
                takes_alpha: matches!(operand, CombineOperand::Alpha | CombineOperand::OneMinusAlpha),
                is_inverted: matches!(operand, CombineOperand::OneMinusColor | CombineOperand::OneMinusAlpha),
            });
        let unused = Argument { source: Source::Previous, takes_alpha: false, is_inverted: false };
        arguments[Self::arity(op)..].fill(unused);
        Self { op, arguments, shift: shift.min(2) }
    }

    fn arity(op: CombineOp) -> usize {
        use CombineOp::*;
        match op {
            Replace => 1,
            Modulate | Add | AddSigned | Subtract | Dot3 | Dot3Alpha => 2,
            Interpolate | ModulateAdd | ModulateSignedAdd | ModulateSubtract => 3,
        }
    }

    /// The same function as far as the alpha channel goes.
    fn on_alpha(self) -> Self {
        Self { arguments: self.arguments.map(|argument| Argument { takes_alpha: false, ..argument }), ..self }
    }
}

impl Combiner {
    /// `on` lists the units that are on.
    pub fn decode(registers: &RegisterFile, unit: usize, on: &[usize]) -> Self {
        let white = Source::Constant([Channel::ONE; 4]);
        let texture = |named: usize| {
            if named == unit {
                return Source::Own;
            }
            on.iter().position(|&other| other == named).map_or(white, Source::Other)
        };
        let source = |source: CombineSource| match source {
            CombineSource::Texture => texture(unit),
            CombineSource::Previous => Source::Previous,
            CombineSource::Primary => Source::Primary,
            CombineSource::Constant => Source::Constant(registers.get(reg::COMBINE_CONSTANT.at(unit)).map(to_channel)),
            CombineSource::Zero => Source::Constant([Channel::ZERO; 4]),
            CombineSource::One => white,
            other => texture(other as usize - CombineSource::Texture0 as usize),
        };
        let color = Function::decode(registers.get(reg::COMBINE_COLOR.at(unit)), source);
        let mut alpha = Function::decode(registers.get(reg::COMBINE_ALPHA.at(unit)), source);
        if color.op == CombineOp::Dot3Alpha {
            alpha = Function { shift: alpha.shift, ..color };
        }
        let alpha = (alpha.on_alpha() != color.on_alpha()).then_some(alpha);
        let modulates = alpha.is_none() && color == Function::decode(Combine::MODULATE, source);
        Self { color, alpha, modulates }
    }

    pub fn reads_others(&self) -> bool {
        let mut arguments = [self.color].into_iter().chain(self.alpha).flat_map(|function| function.arguments);
        arguments.any(|argument| matches!(argument.source, Source::Other(_)))
    }
}
