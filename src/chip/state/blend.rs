//! The state of blending. Each factor is decoded into the bytes that it takes, so none needs a branch.

use crate::chip::command::{Blend, BlendEquation, BlendFactor};
use crate::chip::number::lanes::NO_BYTE;

pub const ALPHA: usize = 3;

/// A quad's weights: some of its source's bytes, some of its destination's, and the bits to flip in the result.
#[derive(Clone, Copy)]
pub struct Factor {
    pub from_source: [i32; 4],
    pub from_destination: [i32; 4],
    pub flipped: i32,
    /// Whether the weight of red, green and blue is at most 1 less the destination's alpha.
    pub saturates: bool,
}

#[derive(Clone, Copy)]
pub struct Blender {
    /// Of the source and of the destination.
    pub factors: [Factor; 2],
    /// Of the colour and of alpha.
    pub equations: [BlendEquation; 2],
}

/// Indices for `pick_bytes` that take the same channels from each of the four pixels.
fn picks(channels: [Option<usize>; 4]) -> [i32; 4] {
    let index = |lane: usize, channel: Option<usize>| channel.map_or(NO_BYTE, |channel| (4 * lane + channel) as u8);
    std::array::from_fn(|lane| i32::from_le_bytes(channels.map(|channel| index(lane, channel))))
}

impl Factor {
    fn new(color: BlendFactor, alpha: BlendFactor, constant: [u8; 4]) -> Self {
        use BlendFactor::*;
        let mut source = [None; 4];
        let mut destination = [None; 4];
        let mut flipped = [0; 4];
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
}
