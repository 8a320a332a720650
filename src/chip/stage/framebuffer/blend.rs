//! Blending, on a quad's rgba8 words. Each factor is decoded into the bytes that it takes, so none needs a branch.

use crate::chip::command::{Blend, BlendEquation, BlendFactor};
use crate::chip::number::lanes::*;

const ALPHA: usize = 3;

/// A quad's weights: some of its source's bytes, some of its destination's, and the bits to flip in the result.
#[derive(Clone, Copy)]
struct Factor {
    from_source: [i32; 4],
    from_destination: [i32; 4],
    flipped: i32,
    /// Whether the weight of red, green and blue is at most 1 less the destination's alpha.
    saturates: bool,
}

#[derive(Clone, Copy)]
pub struct Blender {
    /// Of the source and of the destination.
    factors: [Factor; 2],
    /// Of the colour and of alpha.
    equations: [BlendEquation; 2],
}

/// Indices for [`pick_bytes`] that take the same channels from each of the four pixels.
fn picks(channels: [Option<usize>; 4]) -> [i32; 4] {
    let index = |lane: usize, channel: Option<usize>| channel.map_or(NO_BYTE, |channel| (4 * lane + channel) as u8);
    std::array::from_fn(|lane| i32::from_le_bytes(channels.map(|channel| index(lane, channel))))
}

impl Factor {
    fn new(color: BlendFactor, alpha: BlendFactor, constant: [u8; 4]) -> Self {
        use BlendFactor::*;
        let (mut source, mut destination, mut flipped) = ([None; 4], [None; 4], [0; 4]);
        for (channel, factor) in [color, color, color, alpha].into_iter().enumerate() {
            match factor {
                Zero => {}
                One => flipped[channel] = 0xff,
                SrcAlphaSaturate if channel == ALPHA => flipped[channel] = 0xff,
                SrcColor | OneMinusSrcColor => source[channel] = Some(channel),
                SrcAlpha | OneMinusSrcAlpha | SrcAlphaSaturate => source[channel] = Some(ALPHA),
                DstColor | OneMinusDstColor => destination[channel] = Some(channel),
                DstAlpha | OneMinusDstAlpha => destination[channel] = Some(ALPHA),
                ConstantColor | OneMinusConstantColor => flipped[channel] = constant[channel],
                ConstantAlpha | OneMinusConstantAlpha => flipped[channel] = constant[ALPHA],
            }
            if let OneMinusSrcColor
            | OneMinusSrcAlpha
            | OneMinusDstColor
            | OneMinusDstAlpha
            | OneMinusConstantColor
            | OneMinusConstantAlpha = factor
            {
                flipped[channel] ^= 0xff;
            }
        }
        Self {
            from_source: picks(source),
            from_destination: picks(destination),
            flipped: i32::from_le_bytes(flipped),
            saturates: color == SrcAlphaSaturate,
        }
    }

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
    /// `constant` is an rgba8 word.
    pub fn new(color: Blend, alpha: Blend, constant: i32) -> Self {
        let factor = |color, alpha| Factor::new(color, alpha, constant.to_le_bytes());
        Self {
            factors: [factor(color.source, alpha.source), factor(color.destination, alpha.destination)],
            equations: [color.equation, alpha.equation],
        }
    }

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
            let (blend, [source, destination, _]) =
                (blends[channel / ALPHA], colors.map(|color| 255.0 * color[channel]));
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
