//! The combiners' arithmetic.

use crate::chip::command::CombineOp;
use crate::chip::number::color_bits;
use crate::chip::number::lanes::*;
use crate::chip::state::combiner::{Combiner, Function, Source};

/// What a quad's combiners can read.
pub struct Inputs<'a, S: Simd> {
    pub own: Colors<S>,
    /// Of all units. Only a combiner that [reads others](Combiner::reads_others) needs them.
    pub textures: &'a [Colors<S>],
    pub primary: Colors<S>,
}

impl Function {
    #[inline(always)]
    fn argument<S: Simd>(&self, index: usize, inputs: &Inputs<S>, previous: Colors<S>) -> Colors<S> {
        let argument = &self.arguments[index];
        let color = match argument.source {
            Source::Own => inputs.own,
            Source::Other(place) => inputs.textures[place],
            Source::Previous => previous,
            Source::Primary => inputs.primary,
            Source::Constant(color) => uniform(previous.simd, color_bits(color)),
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
