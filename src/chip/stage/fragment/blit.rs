//! Blits: the fragment stage reads one image through the texture cache, and the framebuffer stage writes another.

use super::fetch::Reads;
use super::fxaa::smooth_edge;
use crate::chip::command::{DisplayFilter, Format};
use crate::chip::memory::texel::{decode, encode_depth};
use crate::chip::memory::{Store, View, accumulation, word};
use crate::chip::packet::{Quad, Rgba8};
use crate::chip::state::blit::{Blit, Resample};

pub(super) type Pixel = [i32; 4];

/// One lane's reads.
struct Reader<'a, 'b> {
    source: &'a View,
    bytes: &'a [u8],
    lane: usize,
    reads: &'a mut Reads<'b>,
}

impl Reader<'_, '_> {
    #[inline(always)]
    fn locate(&mut self, x: i32, y: i32, layer: u32) -> (i32, i32) {
        let inside = (x.clamp(0, self.source.width as i32 - 1), y.clamp(0, self.source.height as i32 - 1));
        self.reads.touch(self.source, self.lane, inside, layer);
        inside
    }

    #[inline(always)]
    fn pixel(&mut self, x: i32, y: i32, layer: u32) -> Pixel {
        let (x, y) = self.locate(x, y, layer);
        let channels = self.source.resolved(self.bytes, x, y, layer);
        std::array::from_fn(|channel| channels[channel].into())
    }

    /// The mean of a square of `scale` pixels a side, at (x, y) of the smaller picture.
    #[inline(always)]
    fn square(&mut self, x: i32, y: i32, scale: i32) -> Pixel {
        let mut sums = [scale * scale / 2; 4];
        for row in y * scale..(y + 1) * scale {
            for column in x * scale..(x + 1) * scale {
                let pixel = self.pixel(column, row, 0);
                sums = std::array::from_fn(|channel| sums[channel] + pixel[channel]);
            }
        }
        std::array::from_fn(|channel| sums[channel] / (scale * scale))
    }
}

pub(super) fn weighted_mean(pixels: impl Iterator<Item = (Pixel, i32)>) -> Pixel {
    let add = |(sums, total): (Pixel, i32), (pixel, weight): (Pixel, i32)| {
        (std::array::from_fn(|at| sums[at] + pixel[at] * weight), total + weight)
    };
    let (sums, total) = pixels.fold(([0; 4], 0), add);
    sums.map(|sum| (sum + total / 2) / total)
}

/// Filters between pixels at a position in 256ths, where 0 is the centre of pixel 0.
fn bilinear([x, y]: [i32; 2], mut pixel: impl FnMut(i32, i32) -> Pixel) -> Pixel {
    let weight = |position: i32, side: i32| if side == 0 { 256 - (position & 0xff) } else { position & 0xff };
    let taps = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(right, up)| (right, up, weight(x, right) * weight(y, up)));
    weighted_mean(
        taps.into_iter()
            .filter(|tap| tap.2 > 0)
            .map(|(right, up, weight)| (pixel((x >> 8) + right, (y >> 8) + up), weight)),
    )
}

impl Blit {
    /// Sets the quad's colours, which for depth are pixels as `target` stores them.
    pub fn shade(&self, store: &Store, target: &View, quad: &mut Quad, reads: &mut Reads) {
        let live = quad.live_lanes();
        let bytes = store.bytes(self.source.slot);
        if live == 0xf && self.is_box_filter() && reads.covers_a_quad_with_a_line(&self.source) {
            quad.color = std::array::from_fn(|lane| Rgba8(self.halve(bytes, quad.lane_position(lane), lane, reads)));
            return;
        }
        for lane in (0..4).filter(|lane| live >> lane & 1 == 1) {
            let (x, y) = quad.lane_position(lane);
            let mut reader = Reader { source: &self.source, bytes, lane, reads };
            quad.color[lane].0 = match self.source.format.is_depth() {
                true => self.depth(&mut reader, target, x, y),
                false => i32::from_le_bytes(self.color(&mut reader, x, y).map(|channel| channel as u8)),
            };
            if let Some(table) = &self.table {
                let mut table = Reader { source: table, bytes: store.bytes(table.slot), lane, reads };
                quad.color[lane].0 = Self::look_up(quad.color[lane].0, target.format, &mut table);
            }
        }
    }

    /// Whether each pixel is the mean of one quad of bytes, as in nearly every mipmap level.
    fn is_box_filter(&self) -> bool {
        let source = &self.source;
        let Resample::Halve { target_size: [width, height], layers: 1 } = self.resample else { return false };
        [2 * width, 2 * height] == [source.width, source.height]
            && matches!(source.format, Format::Rgba8 | Format::Rgbx8)
            && source.samples == 1
            && self.table.is_none()
    }

    /// Averages two channels at a time, each in half a word.
    fn halve(&self, bytes: &[u8], (x, y): (i32, i32), lane: usize, reads: &mut Reads) -> i32 {
        const PAIR: i32 = 0x00ff_00ff;
        reads.touch(&self.source, lane, (2 * x, 2 * y), 0);
        reads.texels += 3;
        let words: [i32; 4] = std::array::from_fn(|at| {
            word::<4>(bytes, self.source.position(2 * x + (at as i32 & 1), 2 * y + at as i32 / 2, 0))
        });
        let mean = |shift: u32| {
            ((words.iter().map(|word| word >> shift & PAIR).sum::<i32>() + 0x0002_0002) >> 2 & PAIR) << shift
        };
        decode(self.source.format, mean(0) | mean(8))
    }

    /// Where the centre of a target pixel lies in the source, in 256ths from its corner.
    fn stretched(&self, pixel: [i32; 2]) -> [i32; 2] {
        let Resample::Stretch { corner, start, step, .. } = &self.resample else { return pixel };
        [0, 1].map(|axis| {
            let half_pixels = 2 * (i128::from(pixel[axis]) - i128::from(corner[axis])) + 1;
            let position = i128::from(start[axis].to_bits()) + half_pixels * i128::from(step[axis].to_bits()) / 2;
            // The nudge keeps an exact boundary from falling short by the rounding of the step.
            ((position + (1 << 14)) >> 24).clamp(-1 << 30, 1 << 30) as i32
        })
    }

    /// Replaces each channel by the same channel of the table's texel at its value. Of depth, it replaces the stencil.
    fn look_up(word: i32, format: Format, table: &mut Reader) -> i32 {
        let channels = match format {
            Format::Depth16 => 0,
            Format::Depth24Stencil8 => 1,
            _ => 4,
        };
        let mut bytes = word.to_le_bytes();
        for (channel, byte) in bytes[..channels].iter_mut().enumerate() {
            *byte = table.pixel((*byte).into(), 0, 0)[channel] as u8;
        }
        i32::from_le_bytes(bytes)
    }

    /// Depths are not averaged: each pixel takes one sample.
    fn depth(&self, reader: &mut Reader, target: &View, x: i32, y: i32) -> i32 {
        let (x, y) = match self.resample {
            Resample::Copy([right, up]) => reader.locate(x.saturating_add(right), y.saturating_add(up), 0),
            Resample::Stretch { .. } => {
                let [x, y] = self.stretched([x, y]);
                reader.locate(x >> 8, y >> 8, 0)
            }
            _ => reader.locate(2 * x, 2 * y, 0),
        };
        let word = self.source.depth_stencil(reader.bytes, x, y, 0);
        if target.format.block_bytes() == 4 { word } else { encode_depth(target.format, (word as u32 >> 8) as i32) }
    }

    fn color(&self, reader: &mut Reader, x: i32, y: i32) -> Pixel {
        match self.resample {
            Resample::Copy([right, up]) => reader.pixel(x.saturating_add(right), y.saturating_add(up), 0),
            Resample::Stretch { is_linear, .. } => {
                let [x, y] = self.stretched([x, y]);
                if is_linear {
                    bilinear([x - 128, y - 128], |x, y| reader.pixel(x, y, 0))
                } else {
                    reader.pixel(x >> 8, y >> 8, 0)
                }
            }
            Resample::Accumulate { offset: [right, up], first_channel, factor, bias } => {
                let pixel =
                    if factor == 0 { [0; 4] } else { reader.pixel(x.saturating_add(right), y.saturating_add(up), 0) };
                let word = accumulation::from_bytes([pixel[first_channel], pixel[first_channel + 1]], factor, bias);
                word.to_le_bytes().map(i32::from)
            }
            Resample::Return { offset: [right, up], factor } => {
                let [[red, green], [blue, alpha]] = [0, 1].map(|layer| {
                    let (x, y) = reader.locate(x.saturating_add(right), y.saturating_add(up), layer);
                    accumulation::to_bytes(self.source.raw(reader.bytes, x, y, layer), factor)
                });
                [red, green, blue, alpha]
            }
            Resample::Halve { target_size, layers } => {
                let centre = |pixel: i32, source: u32, target: u32| {
                    (i64::from(256 * pixel + 128) * i64::from(source) / i64::from(target)) as i32 - 128
                };
                let position =
                    [centre(x, self.source.width, target_size[0]), centre(y, self.source.height, target_size[1])];
                weighted_mean((0..layers).map(|layer| (bilinear(position, |x, y| reader.pixel(x, y, layer)), 1)))
            }
            Resample::Resolve { scale, filter: DisplayFilter::Off } => reader.square(x, y, scale as i32),
            Resample::Resolve { scale, filter: DisplayFilter::Edges } => {
                smooth_edge(x, y, |x, y| reader.square(x, y, scale as i32))
            }
        }
    }
}
