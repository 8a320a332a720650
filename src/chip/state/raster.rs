//! The state of setup and the rasterizer.

use super::Targets;
use super::depth::depth_unit;
use crate::chip::command::{PolygonMode, RasterFlags, Rect, RegisterFile, registers as reg};
use crate::chip::config::{Chip, Walker};
use crate::chip::memory::texel::DEPTH_ONE;
use crate::chip::number::{self, Real, Vec3};

/// Window positions have this many fraction bits; `precision.subpixel_bits` rounds to fewer.
pub const SUBPIXEL_BITS: u32 = number::Subpixels::FRAC_NBITS;
pub const PIXEL: i64 = 1 << SUBPIXEL_BITS;
/// Depths have this many bits below the 24 that are stored.
pub const DEPTH_FRACTION_BITS: u32 = number::Depth::FRAC_NBITS;
pub const FARTHEST: i64 = (DEPTH_ONE as i64) << DEPTH_FRACTION_BITS;

/// These keep window positions within 2¹⁶ pixels, and so edge functions within 64 bits.
const MAX_VIEWPORT_SIDE: i32 = 16_384;
const MAX_VIEWPORT_ORIGIN: i32 = 32_768;
const MAX_STIPPLE_REPEAT: u32 = 256;
/// The widest line and the largest point.
pub const MAX_WIDTH: Real = Real::const_from_int(255);

pub struct RasterState {
    pub flags: RasterFlags,
    /// The centre and half the extent of the viewport, in x and y.
    pub viewport: [[Real; 2]; 2],
    /// The same in depth.
    pub depth_range: [i64; 2],
    /// What depths are clamped to.
    pub depth_limits: [i64; 2],
    /// How far the guard band reaches in x and y, where the viewport reaches to 1.
    pub guard_band: [Real; 2],
    /// The pixels that lines and points may cover: the target's, within the scissor.
    pub window: Rect,
    /// The same within the viewport, for polygons.
    pub polygon_window: Rect,
    pub samples: u32,
    /// Whether the walker gets every triangle that has an area, with a box one pixel larger.
    pub has_loose_boxes: bool,
    pub subpixel_bits: u32,
    pub perspective: bool,
    pub polygon_mode: [PolygonMode; 2],
    /// The factor of the slope, and the constant part as a depth.
    pub offset: (Real, i64),
    pub polygon_stipple: Option<Box<[u32; 32]>>,
    pub line_width: Real,
    pub line_stipple: Option<[u32; 2]>,
    pub point_size: Real,
    pub point_range: [Real; 2],
    pub point_attenuation: Vec3,
    pub sprite_units: u32,
}

impl RasterState {
    pub fn decode(chip: &Chip, registers: &RegisterFile, targets: &Targets) -> Self {
        let flags = registers.get(reg::RASTER_FLAGS);
        let viewport = viewport(registers, targets);
        let mut window = targets.rect;
        if flags.contains(RasterFlags::SCISSOR) {
            window = window.intersect(registers.get(reg::SCISSOR));
        }
        let guard_pixels = Real::from_num(chip.precision.guard_band);
        let depth = |depth: Real| {
            number::shift(i128::from(depth.clamp(Real::ZERO, Real::ONE).to_bits()) * i128::from(FARTHEST), -32)
        };
        let [near, far] = registers.get(reg::DEPTH_RANGE).map(depth);
        let [factor, units] = registers.get(reg::POLYGON_OFFSET);
        // Two steps of the depth buffer, since one may round away.
        let offset_unit = i128::from(2 * depth_unit(chip, targets)) << DEPTH_FRACTION_BITS;
        let [pattern, repeat] = registers.get(reg::LINE_STIPPLE);
        Self {
            flags,
            viewport,
            depth_range: [(near + far) / 2, (far - near) / 2],
            depth_limits: if flags.contains(RasterFlags::DEPTH_CLAMP) {
                [near.min(far), near.max(far)]
            } else {
                [0, FARTHEST]
            },
            guard_band: viewport.map(|[_, half]| Real::ONE + number::div(guard_pixels, half.max(Real::ONE))),
            window,
            polygon_window: window.intersect(pixels_in(viewport)),
            samples: targets.samples,
            has_loose_boxes: chip.raster.walker == Walker::Serpentine,
            subpixel_bits: chip.precision.subpixel_bits,
            perspective: chip.precision.perspective,
            polygon_mode: registers.get(reg::POLYGON_MODE),
            offset: (factor, number::shift(offset_unit * i128::from(units.to_bits()), -32).clamp(-FARTHEST, FARTHEST)),
            polygon_stipple: flags
                .contains(RasterFlags::POLYGON_STIPPLE)
                .then(|| Box::new(registers.get(reg::POLYGON_STIPPLE))),
            line_width: registers.get(reg::LINE_WIDTH).clamp(Real::ZERO, MAX_WIDTH),
            line_stipple: flags
                .contains(RasterFlags::LINE_STIPPLE)
                .then_some([pattern, repeat.clamp(1, MAX_STIPPLE_REPEAT)]),
            point_size: registers.get(reg::POINT_SIZE),
            point_range: registers.get(reg::POINT_RANGE),
            point_attenuation: registers.get(reg::POINT_ATTENUATION),
            sprite_units: if flags.contains(RasterFlags::POINT_SPRITE) {
                registers.get(reg::POINT_SPRITE_UNITS).bits()
            } else {
                0
            },
        }
    }

    /// Whether polygons may be drawn as lines or points.
    pub fn has_outlines(&self) -> bool {
        self.polygon_mode != [PolygonMode::Fill; 2]
    }

    pub fn attenuates_points(&self) -> bool {
        self.point_attenuation != [1, 0, 0]
    }
}

/// Its centre and half its extent, in x and y.
fn viewport(registers: &RegisterFile, targets: &Targets) -> [[Real; 2]; 2] {
    let [x, y, width, height] = match registers.get(reg::VIEWPORT) {
        [_, _, width, _] if width < 0 => [0, 0, targets.rect.width, targets.rect.height].map(Real::from_num),
        viewport => viewport,
    };
    [(x, width), (y, height)].map(|(origin, side)| {
        let half = side.clamp(Real::ZERO, MAX_VIEWPORT_SIDE.into()) / 2;
        [origin.clamp((-MAX_VIEWPORT_ORIGIN).into(), MAX_VIEWPORT_ORIGIN.into()) + half, half]
    })
}

/// The pixels whose centres lie in a viewport.
fn pixels_in(viewport: [[Real; 2]; 2]) -> Rect {
    let first_centre_from = |edge: Real| (edge - Real::ONE / 2).ceil().to_num();
    Rect::between(
        viewport.map(|[centre, half]| first_centre_from(centre - half)),
        viewport.map(|[centre, half]| first_centre_from(centre + half)),
    )
}

/// A length in pixels as sub-pixels.
pub fn subpixels(pixels: Real) -> i64 {
    number::shift(pixels.to_bits().into(), SUBPIXEL_BITS as i32 - 32)
}
