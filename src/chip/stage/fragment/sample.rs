//! The texture unit's datapath: the level of detail from a quad's derivatives, and the levels and probes to filter.

use super::derivatives::Derivatives;
use super::fetch::{Reads, Source};
use super::filter::Footprint;
use crate::chip::command::{Filter, ImageKind, MipFilter, Wrap};
use crate::chip::memory::Store;
use crate::chip::memory::texel::DEPTH_ONE;
use crate::chip::number::lanes::*;
use crate::chip::number::{Divisor, Real, quantize, tables};
use crate::chip::state::mip_level::{COORDINATE_BITS, ONE};
use crate::chip::state::texturing::{LOD_BITS, Sampler};

/// The derivatives of a quad share an exponent, and keep this many bits.
const DERIVATIVE_BITS: u32 = 30;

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
fn narrow<S: Simd>(wraps: [Wrap; 2], mut axes: [Longs<S>; 2]) -> Pairs<S> {
    for (values, wrap) in axes.iter_mut().zip(wraps) {
        if !matches!(wrap, Wrap::Repeat | Wrap::MirroredRepeat) {
            *values = values.max(-255 << 32).min(255 << 32);
        }
        *values = (*values + (1 << (31 - COORDINATE_BITS))) >> (32 - COORDINATE_BITS);
    }
    low_words(axes)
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
    let mut own = [[0; 4]; 3];
    let mut shared = [[0; 4]; 3];
    let shared_face = cube_face(directions.map(|axis| axis[2]));
    for lane in 0..4 {
        let direction = directions.map(|axis| axis[lane]);
        let face = cube_face(direction);
        let [s, t] = on_face(face, direction);
        own[0][lane] = s;
        own[1][lane] = t;
        own[2][lane] = face as i32;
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
        store: &Store,
        [s, t, r]: [Longs<S>; 3],
        reads: &mut Reads,
    ) -> Colors<S> {
        let simd = s.simd;
        let zero = Lanes::<S>::splat(simd, 0);
        let coordinates = narrow([self.wrap[0], self.wrap[1]], [s, t]);
        let mut centre = Footprint { coordinates, third: zero, reference: zero };
        let mut exact = [s.array(), t.array(), r.array()];
        if !PLAIN && self.shadow.is_some() {
            centre.reference = lanes(simd, exact[2].map(|depth| quantize(Real::from_bits(depth), DEPTH_ONE)));
        }
        match self.kind {
            _ if PLAIN => {}
            ImageKind::Texture1d => centre.coordinates = pair([halves(coordinates)[0], zero]),
            ImageKind::Texture3d => centre.third = halves(narrow([self.wrap[2]; 2], [r; 2]))[0],
            ImageKind::Cube => {
                let ([s, t, faces], shared) = project_cube(&exact);
                centre.coordinates = pair([lanes(simd, s), lanes(simd, t)]);
                centre.third = lanes(simd, faces);
                exact = shared;
            }
            ImageKind::Ripmap => {
                return self.sample_ripmap(store, Derivatives::of(&exact, self.lod_bias), &centre, reads);
            }
            ImageKind::Texture2d | ImageKind::Surface if self.filters.minify == Filter::Ewa => {
                return self.sample_ewa(store, Derivatives::of(&exact, self.lod_bias), &centre, reads);
            }
            ImageKind::Texture2d | ImageKind::Surface => {}
        }
        let plan = self.plan::<PLAIN>(&exact);
        let bytes = store.bytes(self.levels[0].view.slot);
        if PLAIN || plan.probes == 1 {
            let color = self.filter::<S, PLAIN>(bytes, plan.filter, plan.level, &centre, reads);
            if plan.blend == 0 {
                return color;
            }
            let smaller = self.filter::<S, PLAIN>(bytes, plan.filter, plan.level + 1, &centre, reads);
            return color + (((smaller - color) * plan.blend + 128) >> 8);
        }

        let mut sum = Colors::<S>::splat(simd, 0);
        let mut footprint = centre;
        let [along_s, along_t] = plan.axis.map(|length| length / (2 * plan.probes));
        for probe in 0..plan.probes {
            footprint.coordinates =
                centre.coordinates + pair([zero + along_s, zero + along_t]) * (2 * probe + 1 - plan.probes);
            for (level, weight) in [(plan.level, 256 - plan.blend), (plan.level + 1, plan.blend)] {
                if weight > 0 {
                    sum += self.filter::<S, PLAIN>(bytes, plan.filter, level, &footprint, reads) * weight;
                }
            }
        }
        reads.extra_probes += plan.probes as u32 - 1;
        saturated((((sum + 128) >> 8) * (65_536 / plan.probes + 1)) >> 16)
    }

    #[inline(always)]
    pub(super) fn filter<S: Simd, const PLAIN: bool>(
        &self,
        bytes: &[u8],
        filter: Filter,
        level: usize,
        footprint: &Footprint<S>,
        reads: &mut Reads,
    ) -> Colors<S> {
        let simd = footprint.third.simd;
        let source = &Source::<PLAIN> { sampler: self, level: &self.levels[level], bytes };
        apart!(|simd, source, filter, footprint, reads| source.filter(filter, footprint, reads))
    }

    /// As Mesa does, this takes the derivatives at the quad's top left pixel.
    #[inline(always)]
    fn plan<const PLAIN: bool>(&self, coordinates: &[[i64; 4]; 3]) -> Plan {
        let mut plan = Plan { filter: self.filters.magnify, level: 0, blend: 0, probes: 1, axis: [0; 2] };
        if self.levels.len() == 1 && self.filters.minify == self.filters.magnify && (PLAIN || self.anisotropy == 1) {
            return plan;
        }
        let base = &self.levels[0].view;
        let height = if !PLAIN && self.kind == ImageKind::Texture1d { 0 } else { base.height };
        let layers = if !PLAIN && self.kind == ImageKind::Texture3d { base.layers } else { 0 };
        // How s, t and r change in x and in y, the same in texels, and the bits that any of those has.
        let mut steps = [[0; 3]; 2];
        let mut texels = [[0u64; 3]; 2];
        let mut any = 0;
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
            plan.probes = probes as i32;
            plan.axis = [s, t];
            longest /= probes * probes;
        }
        let lod = (tables::log2(longest.max(1)) >> (33 - LOD_BITS)) as i32 - (fraction_bits << LOD_BITS);
        let lod = self.within_range(lod + self.lod_bias);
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
