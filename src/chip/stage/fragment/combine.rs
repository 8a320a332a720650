//! The combiners: OpenGL's texture environment in its general form.

use crate::chip::command::{Combine, CombineOp, CombineOperand, CombineSource, RegisterFile, registers as reg};
use crate::chip::number::lanes::*;
use crate::chip::number::quantize;
use crate::chip::stage::lighting::Color;

/// Where an argument comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Own,
    /// Another unit's texture, by its place among those that are on.
    Other(usize),
    Previous,
    Primary,
    Constant(Color),
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Argument {
    source: Source,
    takes_alpha: bool,
    is_inverted: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Function {
    op: CombineOp,
    arguments: [Argument; 3],
    shift: u32,
}

pub struct Combiner {
    color: Function,
    /// `None` when the colour function gives the right alpha too.
    alpha: Option<Function>,
    /// Whether all that it does is the usual: its texture times the previous result.
    modulates: bool,
}

/// What a quad's combiners can read.
pub struct Inputs<'a, S: Simd> {
    pub own: Colors<S>,
    /// Of all units. Only a combiner that [reads others](Combiner::reads_others) needs them.
    pub textures: &'a [Colors<S>],
    pub primary: Colors<S>,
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

    #[inline(always)]
    fn argument<S: Simd>(&self, index: usize, inputs: &Inputs<S>, previous: Colors<S>) -> Colors<S> {
        let argument = &self.arguments[index];
        let color = match argument.source {
            Source::Own => inputs.own,
            Source::Other(place) => inputs.textures[place],
            Source::Previous => previous,
            Source::Primary => inputs.primary,
            Source::Constant(color) => uniform(previous.simd, color),
        };
        let color = if argument.takes_alpha { spread(alpha(color)) } else { color };
        if argument.is_inverted { -color + COLOR_ONE } else { color }
    }

    #[inline(always)]
    fn apply<S: Simd>(&self, inputs: &Inputs<S>, previous: Colors<S>) -> Colors<S> {
        use CombineOp::*;
        const HALF: i32 = COLOR_ONE / 2;
        let (a, b) = (self.argument(0, inputs, previous), self.argument(1, inputs, previous));
        let result = match self.op {
            Replace => a,
            Modulate => modulate(a, b),
            Add => a + b,
            AddSigned => a + b - HALF,
            Subtract => a - b,
            Dot3 | Dot3Alpha => {
                let [red, green, blue, _] = channels((a - HALF) * (b - HALF));
                spread((red + green + blue + HALF / 4) >> (COLOR_BITS - 2))
            }
            Interpolate | ModulateAdd | ModulateSignedAdd | ModulateSubtract => {
                let c = self.argument(2, inputs, previous);
                match self.op {
                    Interpolate => mix(b, a, c),
                    ModulateAdd => modulate(a, c) + b,
                    ModulateSignedAdd => modulate(a, c) + b - HALF,
                    _ => modulate(a, c) - b,
                }
            }
        };
        saturated(result << self.shift)
    }
}

impl Combiner {
    /// `on` lists the units that are on.
    pub fn decode(registers: &RegisterFile, unit: usize, on: &[usize]) -> Self {
        let white = Source::Constant([COLOR_ONE; 4]);
        let texture = |named: usize| match named == unit {
            true => Source::Own,
            false => on.iter().position(|&other| other == named).map_or(white, Source::Other),
        };
        let source = |source: CombineSource| match source {
            CombineSource::Texture => texture(unit),
            CombineSource::Previous => Source::Previous,
            CombineSource::Primary => Source::Primary,
            CombineSource::Constant => Source::Constant(
                registers.get(reg::COMBINE_CONSTANT.at(unit)).map(|channel| quantize(channel, COLOR_ONE)),
            ),
            CombineSource::Zero => Source::Constant([0; 4]),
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

    #[inline(always)]
    pub fn apply<S: Simd>(&self, inputs: &Inputs<S>, previous: Colors<S>) -> Colors<S> {
        if self.modulates {
            return modulate(inputs.own, previous);
        }
        let color = self.color.apply(inputs, previous);
        match &self.alpha {
            Some(alpha) => with_alpha_of(color, alpha.apply(inputs, previous)),
            None => color,
        }
    }
}
