//! Blending, on a quad's rgba8 words.

use crate::chip::command::BlendEquation;
use crate::chip::number::lanes::*;
use crate::chip::state::blend::{Blender, Factor};

impl Factor {
    #[inline(always)]
    fn weights<S: Simd>(&self, source: Lanes<S>, destination: Lanes<S>) -> Lanes<S> {
        let picked = pick_bytes(source, lanes(source.simd, self.from_source))
            | pick_bytes(destination, lanes(source.simd, self.from_destination));
        match self.saturates {
            true => min_bytes(picked ^ self.flipped, !(((destination >> 24) & 0xff) * 0x01_0101)),
            false => picked ^ self.flipped,
        }
    }
}

impl Blender {
    #[inline(always)]
    pub fn blend<S: Simd>(&self, source: Lanes<S>, destination: Lanes<S>) -> Lanes<S> {
        let weighted = [
            multiply_bytes(source, self.factors[0].weights(source, destination)),
            multiply_bytes(destination, self.factors[1].weights(source, destination)),
        ];
        if self.equations == [BlendEquation::Add; 2] {
            return add_bytes(weighted[0], weighted[1]);
        }
        let color = combine(self.equations[0], [source, destination], weighted);
        let alpha = combine(self.equations[1], [source, destination], weighted);
        (color & 0xff_ffff) | (alpha & !0xff_ffff)
    }
}

#[inline(always)]
fn combine<S: Simd>(equation: BlendEquation, plain: [Lanes<S>; 2], weighted: [Lanes<S>; 2]) -> Lanes<S> {
    match equation {
        BlendEquation::Add => add_bytes(weighted[0], weighted[1]),
        BlendEquation::Subtract => subtract_bytes(weighted[0], weighted[1]),
        BlendEquation::ReverseSubtract => subtract_bytes(weighted[1], weighted[0]),
        BlendEquation::Min => min_bytes(plain[0], plain[1]),
        BlendEquation::Max => max_bytes(plain[0], plain[1]),
    }
}

#[cfg(test)]
#[allow(clippy::float_arithmetic)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::chip::command::{Blend, BlendFactor};
    use crate::chip::state::blend::ALPHA;

    /// OpenGL's table of blend factors, for one channel.
    fn weight(factor: BlendFactor, channel: usize, colors: [[f64; 4]; 3]) -> f64 {
        let [source, destination, constant] = colors;
        let name = factor.name();
        let weight = match name.trim_start_matches("one_minus_") {
            "zero" => 0.0,
            "src_color" => source[channel],
            "src_alpha" => source[ALPHA],
            "dst_color" => destination[channel],
            "dst_alpha" => destination[ALPHA],
            "constant_color" => constant[channel],
            "constant_alpha" => constant[ALPHA],
            "src_alpha_saturate" if channel != ALPHA => source[ALPHA].min(1.0 - destination[ALPHA]),
            _ => 1.0,
        };
        if name.starts_with("one_minus_") { 1.0 - weight } else { weight }
    }

    fn expected(blends: [Blend; 2], words: [i32; 3]) -> i32 {
        let colors = words.map(|word| word.to_le_bytes().map(|byte| f64::from(byte) / 255.0));
        i32::from_le_bytes(std::array::from_fn(|channel| {
            let blend = blends[channel / ALPHA];
            let [source, destination, _] = colors.map(|color| 255.0 * color[channel]);
            let from_source = (source * weight(blend.source, channel, colors)).round();
            let from_destination = (destination * weight(blend.destination, channel, colors)).round();
            (match blend.equation {
                BlendEquation::Add => from_source + from_destination,
                BlendEquation::Subtract => from_source - from_destination,
                BlendEquation::ReverseSubtract => from_destination - from_source,
                BlendEquation::Min => source.min(destination).round(),
                BlendEquation::Max => source.max(destination).round(),
            }) as u8
        }))
    }

    fn blend() -> impl Strategy<Value = Blend> {
        let factor = || prop::sample::select(BlendFactor::ALL);
        (prop::sample::select(BlendEquation::ALL), factor(), factor())
            .prop_map(|(equation, source, destination)| Blend { equation, source, destination })
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), cases: 5000, ..Default::default() })]

        #[test]
        fn every_factor_and_equation_follows_the_formula(blends in [blend(), blend()], source: [i32; 4], destination: [i32; 4], constant: i32) {
            let blender = &Blender::new(blends[0], blends[1], constant);
            for level in [Level::Portable, Level::detect()] {
                let actual = dispatch!(level, |simd, blender, source, destination| {
                    array(blender.blend(lanes(simd, source), lanes(simd, destination)))
                });
                prop_assert_eq!(actual, [0, 1, 2, 3].map(|lane| expected(blends, [source[lane], destination[lane], constant])));
            }
        }
    }
}
