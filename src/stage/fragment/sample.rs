//! The texture unit's datapath: the level of detail from a quad's derivatives, and the filters.

use super::fetch::{Reads, Source, wrap_indices};
use super::texturing::{LOD_BITS, Sampler};
use crate::command::{Filter, ImageKind, MipFilter, Wrap};
use crate::memory::texel::DEPTH_ONE;
use crate::number::lanes::*;
use crate::number::{Divisor, Real, quantize, tables};

/// Coordinates have 22 fraction bits: 8 below a texel of the largest texture, and one to round with.
const COORDINATE_BITS: u32 = 22;
const ONE: i32 = 1 << COORDINATE_BITS;
/// The derivatives of a quad share an exponent, and keep this many bits.
const DERIVATIVE_BITS: u32 = 30;

/// Where a quad samples.
#[derive(Clone, Copy)]
struct Footprint<S: Simd> {
    coordinates: [Lanes<S>; 3],
    face: Lanes<S>,
    /// The depth that a shadow texture compares.
    reference: Lanes<S>,
}

/// Which levels a quad reads, and how.
struct Plan {
    filter: Filter,
    level: usize,
    /// The weight of the next level, in 256ths.
    blend: i32,
    probes: i32,
    /// The axis that the probes are spread along, in s and t.
    axis: [i32; 2],
}

/// Whole repeats fall off the top of a repeating coordinate; any other is held within ±256.
#[inline(always)]
fn narrow(wrap: Wrap, mut values: [i64; 4]) -> [i32; 4] {
    let mut narrow = [0; 4];
    if !matches!(wrap, Wrap::Repeat | Wrap::MirroredRepeat) {
        for value in &mut values {
            *value = (*value).clamp(-255 << 32, 255 << 32);
        }
    }
    for (narrow, value) in narrow.iter_mut().zip(values) {
        *narrow = (value.wrapping_add(1 << (31 - COORDINATE_BITS)) >> (32 - COORDINATE_BITS)) as i32;
    }
    narrow
}

/// The face of a cube that a direction points at.
fn cube_face([x, y, z]: [i64; 3]) -> usize {
    let [a, b, c] = [x, y, z].map(i64::unsigned_abs);
    let (axis, value) = if c >= a.max(b) {
        (2, z)
    } else if b >= a {
        (1, y)
    } else {
        (0, x)
    };
    2 * axis + usize::from(value < 0)
}

/// The s and t of a direction on a face's plane.
fn on_face(face: usize, [x, y, z]: [i64; 3]) -> [i32; 2] {
    let [left, down, back] = [x, y, z].map(i64::saturating_neg);
    let [s, t, major] =
        [[back, down, x], [z, down, left], [x, z, y], [x, back, down], [x, down, z], [left, down, back]][face];
    let major = Divisor::new(major.max(0));
    [s, t].map(|part| {
        major.divide(part, COORDINATE_BITS as i32 - 1).clamp(-64 * i64::from(ONE), 64 * i64::from(ONE)) as i32 + ONE / 2
    })
}

/// Each lane's s, t and face, and for the derivatives its s and t on the face of lane 2.
fn project_cube(directions: &[[i64; 4]; 3]) -> ([[i32; 4]; 3], [[i64; 4]; 3]) {
    let (mut own, mut shared) = ([[0; 4]; 3], [[0; 4]; 3]);
    let shared_face = cube_face(directions.map(|axis| axis[2]));
    for lane in 0..4 {
        let direction = directions.map(|axis| axis[lane]);
        let face = cube_face(direction);
        let [s, t] = on_face(face, direction);
        (own[0][lane], own[1][lane], own[2][lane]) = (s, t, face as i32);
        let on_shared = if face == shared_face { [s, t] } else { on_face(shared_face, direction) };
        [shared[0][lane], shared[1][lane]] = on_shared.map(|part| i64::from(part) << (32 - COORDINATE_BITS));
    }
    (own, shared)
}

impl Sampler {
    /// Filters at a quad's coordinates, which are the bits of `Real`s.
    #[inline(always)]
    pub fn sample<S: Simd, const PLAIN: bool>(
        &self,
        simd: S,
        bytes: &[u8],
        coordinates: &[[i64; 4]; 3],
        reads: &mut Reads,
    ) -> Colors<S> {
        let (mut face, mut reference) = ([0; 4], [0; 4]);
        let mut own = [narrow(self.wrap[0], coordinates[0]), narrow(self.wrap[1], coordinates[1]), [0; 4]];
        let mut on_cube = None;
        match self.kind {
            _ if PLAIN => {}
            ImageKind::Texture1d => own[1] = [0; 4],
            ImageKind::Texture3d => own[2] = narrow(self.wrap[2], coordinates[2]),
            ImageKind::Cube => {
                let ([s, t, faces], shared) = project_cube(coordinates);
                (own, face, on_cube) = ([s, t, [0; 4]], faces, Some(shared));
            }
            ImageKind::Texture2d | ImageKind::Surface => {}
        }
        if !PLAIN && self.shadow.is_some() {
            reference = coordinates[2].map(|depth| quantize(Real::from_bits(depth), DEPTH_ONE));
        }
        let plan = self.plan::<PLAIN>(on_cube.as_ref().unwrap_or(coordinates));
        let coordinates = [lanes(simd, own[0]), lanes(simd, own[1]), lanes(simd, own[2])];
        let centre = Footprint { coordinates, face: lanes(simd, face), reference: lanes(simd, reference) };

        let mut sum = Colors::<S>::splat(simd, 0);
        for probe in 0..plan.probes {
            let mut footprint = centre;
            if plan.probes > 1 {
                for axis in 0..2 {
                    footprint.coordinates[axis] += plan.axis[axis] / (2 * plan.probes) * (2 * probe + 1 - plan.probes);
                }
            }
            let (mut level, mut weight) = (plan.level, 256 - plan.blend);
            loop {
                let source = Source::<PLAIN> { sampler: self, view: &self.levels[level], bytes };
                let color = source.filter(plan.filter, &footprint, reads);
                if weight == 256 && plan.probes == 1 {
                    return color;
                }
                sum += color * weight;
                if plan.blend == 0 || level > plan.level {
                    break;
                }
                (level, weight) = (level + 1, plan.blend);
            }
        }
        let sum = (sum + 128) >> 8;
        if plan.probes == 1 {
            return sum;
        }
        reads.extra_probes += plan.probes as u32 - 1;
        saturated((sum * (65_536 / plan.probes + 1)) >> 16)
    }

    /// As Mesa does, this takes the derivatives at the quad's top left pixel.
    #[inline(always)]
    fn plan<const PLAIN: bool>(&self, coordinates: &[[i64; 4]; 3]) -> Plan {
        let mut plan = Plan { filter: self.filters.magnify, level: 0, blend: 0, probes: 1, axis: [0; 2] };
        if self.levels.len() == 1 && self.filters.minify == self.filters.magnify && (PLAIN || self.anisotropy == 1) {
            return plan;
        }
        let base = &self.levels[0];
        let height = if !PLAIN && self.kind == ImageKind::Texture1d { 0 } else { base.height };
        let layers = if !PLAIN && self.kind == ImageKind::Texture3d { base.layers } else { 0 };
        let (mut steps, mut texels, mut any) = ([[0; 3]; 2], [[0u64; 3]; 2], 0);
        for (axis, size) in [base.width, height, layers].into_iter().enumerate() {
            for (direction, lane) in [3, 0].into_iter().enumerate() {
                steps[direction][axis] = coordinates[axis][lane].wrapping_sub(coordinates[axis][2]);
                texels[direction][axis] = steps[direction][axis].unsigned_abs().min(1 << 50) * u64::from(size);
                any |= texels[direction][axis];
            }
        }
        // A bias of ±16 can bring any size of footprint into play, so no fixed point will do.
        let dropped = (u64::BITS - any.leading_zeros()).saturating_sub(DERIVATIVE_BITS);
        let fraction_bits = 32 - dropped as i32;
        let mut squares = [0; 2];
        for (square, [s, t, r]) in squares.iter_mut().zip(texels) {
            *square = (s >> dropped).pow(2) + (t >> dropped).pow(2) + (r >> dropped).pow(2);
        }
        let mut longest = squares[0].max(squares[1]);
        if !PLAIN && self.anisotropy > 1 {
            // More probes than the footprint has texels would only blur.
            let shortest = squares[0].min(squares[1]).max(1 << (2 * fraction_bits).clamp(0, 63));
            let probes = (1..self.anisotropy.into())
                .find(|probes| shortest.saturating_mul(probes * probes) >= longest)
                .unwrap_or(self.anisotropy.into());
            let [s, t, _] =
                steps[usize::from(squares[1] > squares[0])].map(|step| (step >> (32 - COORDINATE_BITS)) as i32);
            (plan.probes, plan.axis, longest) = (probes as i32, [s, t], longest / (probes * probes));
        }
        let lod = (tables::log2(longest.max(1)) >> (33 - LOD_BITS)) as i32 - (fraction_bits << LOD_BITS);
        let lod = (lod + self.lod_bias).max(self.lod_range[0]).min(self.lod_range[1]);
        if lod <= 0 && plan.probes == 1 {
            return plan;
        }
        let lod = lod.clamp(0, (self.levels.len() as i32 - 1) << LOD_BITS);
        plan.filter = if self.filters.minify == Filter::Nearest { Filter::Nearest } else { Filter::Linear };
        (plan.level, plan.blend) = match self.filters.mipmap {
            MipFilter::Linear => ((lod >> LOD_BITS) as usize, lod & 0xff),
            _ => (((lod + 127) >> LOD_BITS) as usize, 0),
        };
        plan
    }
}

/// A coordinate in texels, with 8 fraction bits, at most a texel and a half outside the level.
#[inline(always)]
fn texel_position<S: Simd>(wrap: Wrap, coordinate: Lanes<S>, size: u32) -> Lanes<S> {
    let folded = match wrap {
        Wrap::Repeat => coordinate & (ONE - 1),
        Wrap::MirroredRepeat => (((coordinate + ONE) & (2 * ONE - 1)) - ONE).abs(),
        Wrap::Clamp | Wrap::ClampToEdge => coordinate.max(0).min(ONE),
        Wrap::ClampToBorder => coordinate.max(-2 * ONE).min(3 * ONE),
        Wrap::MirrorClamp | Wrap::MirrorClampToEdge => coordinate.abs().min(ONE),
        Wrap::MirrorClampToBorder => coordinate.abs().min(3 * ONE),
    };
    // The product needs 35 bits, so it is made in two halves.
    ((folded >> 11) * size as i32 + (((folded & 0x7ff) * size as i32) >> 11) + 4) >> 3
}

/// The weights of a Catmull-Rom spline's four texels, in 1024ths.
#[inline(always)]
fn cubic_weights<S: Simd>(fraction: Lanes<S>) -> [Lanes<S>; 4] {
    let (linear, square) = (fraction << 16, (fraction * fraction) << 8);
    let cube = fraction * fraction * fraction;
    let before = (square * 2 - cube - linear + (1 << 14)) >> 15;
    let high = (square * 4 - cube * 3 + linear + (1 << 14)) >> 15;
    let after = (cube - square + (1 << 14)) >> 15;
    [before, -(before + high + after) + 1024, high, after]
}

/// From 255 × 65536 to [`COLOR_ONE`].
#[inline(always)]
fn from_weighted<S: Simd>(sum: Colors<S>) -> Colors<S> {
    (sum + (sum >> 8) + 2048) >> 12
}

impl<const PLAIN: bool> Source<'_, PLAIN> {
    #[inline(always)]
    fn filter<S: Simd>(&self, filter: Filter, footprint: &Footprint<S>, reads: &mut Reads) -> Colors<S> {
        let (simd, view, wrap) = (footprint.face.simd, self.view, self.sampler.wrap);
        let x = texel_position(wrap[0], footprint.coordinates[0], view.width);
        let y = texel_position(wrap[1], footprint.coordinates[1], view.height);
        let is_volume = !PLAIN && self.sampler.kind == ImageKind::Texture3d;
        if !PLAIN && filter == Filter::Bicubic && matches!(self.sampler.kind, ImageKind::Texture2d | ImageKind::Surface)
        {
            return self.bicubic(x - 128, y - 128, footprint, reads);
        }
        let is_nearest = filter == Filter::Nearest;
        let z = if is_volume {
            texel_position(wrap[2], footprint.coordinates[2], view.layers) - if is_nearest { 0 } else { 128 }
        } else {
            x
        };
        let mut color = Colors::<S>::splat(simd, 0);
        for slice in 0..1 + i32::from(is_volume && !is_nearest) {
            let mut border = 0;
            let layer = if is_volume {
                wrap_indices(wrap[2], is_nearest, (z >> 8) + slice, view.layers, &mut border)
            } else {
                footprint.face
            };
            let filtered = match is_nearest {
                true => from_bytes(unpack(self.fetch([x >> 8, y >> 8, layer, footprint.reference], border, reads))),
                false => self.bilinear([x - 128, y - 128, layer, footprint.reference], border * 0x1111, reads),
            };
            color = if slice == 0 { filtered } else { mix(color, filtered, spread((z & 0xff) << (COLOR_BITS - 8))) };
        }
        color
    }

    #[inline(always)]
    fn bilinear<S: Simd>(&self, [x, y, layer, reference]: [Lanes<S>; 4], border: u32, reads: &mut Reads) -> Colors<S> {
        let simd = x.simd;
        let (columns, rows) =
            (spread(x >> 8) + uniform(simd, [0, 1, 0, 1]), spread(y >> 8) + uniform(simd, [0, 0, 1, 1]));
        let texels = channels(self.fetch([columns, rows, spread(layer), spread(reference)], border, reads));
        let (across, up) = (spread(x & 0xff), spread(y & 0xff));
        let (low_left, high_left) = (unpack(texels[0]), unpack(texels[2]));
        let low = (low_left << 8) + (unpack(texels[1]) - low_left) * across;
        let high = (high_left << 8) + (unpack(texels[3]) - high_left) * across;
        from_weighted((low << 8) + (high - low) * up)
    }

    #[inline(always)]
    fn bicubic<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>, footprint: &Footprint<S>, reads: &mut Reads) -> Colors<S> {
        let simd = x.simd;

        let (columns, across) = (spread(x >> 8) + uniform(simd, [-1, 0, 1, 2]), cubic_weights(x & 0xff));
        let mut sum = Colors::<S>::splat(simd, 0);
        for (row, row_weight) in (-1..).zip(cubic_weights(y & 0xff)) {
            let taps = [columns, spread((y >> 8) + row), spread(footprint.face), spread(footprint.reference)];
            for (texels, weight) in channels(self.fetch(taps, 0, reads)).into_iter().zip(across) {
                sum += unpack(texels) * spread(weight * row_weight);
            }
        }
        saturated(from_weighted(sum >> 4))
    }
}
