//! The fragment stage's datapath: one quad, from its weights to its colours.

use std::hint::cold_path;

use super::AllCounters;
use super::combine::Inputs;
use super::fetch::Reads;
use super::interpolate::Weights;
use super::light::{Surface, light};
use super::overlay::apply_overlay;
use crate::chip::command::{Bump, Compare, TEXTURE_UNITS};
use crate::chip::memory::{CacheUser, Store};
use crate::chip::number::lanes::*;
use crate::chip::number::{Divisor, Real, color_bits};
use crate::chip::packet::{Primitive, Quad, Rgba8, Smoothing, lane_count};
use crate::chip::state::raster::PIXEL;
use crate::chip::state::{Context, Job, Work};

/// Colours the quad and drops the samples that do not survive. Uses the cache lines of the lanes in `lines`.
/// Returns the texels read.
#[inline(always)]
pub fn shade(
    vectors: Level,
    store: &Store,
    job: &Job,
    primitive: &Primitive,
    quad: &mut Quad,
    lines: Option<(CacheUser, u32)>,
    counters: &mut AllCounters,
) -> u32 {
    let live = lane_count(quad.live_lanes());
    let mask = quad.mask;
    let mut reads = Reads { lines, texels: 0, extra_probes: 0 };
    match (&job.work, &job.targets.color) {
        (Work::Draw(draw), _) => {
            let (context, quad, all_reads) = (&*draw.context, &mut *quad, &mut reads);
            if context.is_plain {
                dispatch!(vectors, |simd, context, primitive, quad, all_reads| {
                    shade_quad::<_, true>(simd, store, context, primitive, quad, all_reads)
                });
            } else {
                dispatch!(vectors, |simd, context, primitive, quad, all_reads| {
                    shade_quad::<_, false>(simd, store, context, primitive, quad, all_reads)
                });
                counters.fragment.lit_pixels += u64::from(live) * u64::from(context.varyings.surface.is_some());
                counters.texture.extra_probes += u64::from(reads.extra_probes);
            }
        }
        (Work::Blit(blit), Some(target)) => {
            blit.shade(store, target, quad, &mut reads);
            counters.fragment.blit_pixels += u64::from(live);
        }
        _ => {}
    }
    counters.fragment.quads += 1;
    counters.fragment.pixels += u64::from(live);
    if quad.mask != mask {
        counters.fragment.dropped_pixels += u64::from(live - lane_count(quad.live_lanes()));
    }
    counters.texture.texels += u64::from(reads.texels);
    reads.texels
}

#[inline(always)]
fn shade_quad<S: Simd, const PLAIN: bool>(
    simd: S,
    store: &Store,
    context: &Context,
    primitive: &Primitive,
    quad: &mut Quad,
    reads: &mut Reads,
) {
    let state = &context.pixel.fragment;
    let weights = Weights::at(simd, primitive, quad.position());
    let mut primary = weights.color(primitive, 0);
    if !PLAIN
        && let Some(overlay) = &state.overlay
        && let Some(words) = apply_overlay(overlay, store, quad, reads)
    {
        primary = from_bytes(unpack(lanes(simd, words)));
    }

    let mut textures = [primary; TEXTURE_UNITS];
    let bump = if PLAIN { None } else { sample_textures(store, context, primitive, &weights, &mut textures, reads) };
    let mut secondary = None;
    if !PLAIN && let Some(first) = context.varyings.surface {
        let mut surface: Surface = Default::default();
        for (values, gradient) in surface.iter_mut().zip(&primitive.varyings[first..]) {
            *values = weights.varying(gradient).array();
        }
        let lit = light(context, primitive, &surface, &color_array(primary), bump.as_ref(), quad.live_lanes());
        primary = colors(simd, lit[0]);
        secondary = Some(colors(simd, lit[1]));
    } else if context.lighting.has_secondary() {
        secondary = Some(weights.color(primitive, 1));
    }

    let mut color = primary;
    for (place, unit) in context.texturing.units.iter().enumerate() {
        // No plain combiner needs another unit's texture, so each is sampled only now, and never stored.
        let inputs = if PLAIN {
            let coordinates = texture_coordinates::<S, PLAIN>(context, primitive, &weights, place);
            Inputs { own: unit.sampler.sample::<S, PLAIN>(store, coordinates, reads), textures: &[], primary }
        } else {
            Inputs { own: textures[place], textures: &textures, primary }
        };
        color = unit.combiner.apply(&inputs, color);
    }
    if let Some(secondary) = secondary {
        color = (color + secondary).min(COLOR_ONE);
    }
    if let Some(index) = context.varyings.fog {
        let visibility = state.fog.visibilities(weights.varying(&primitive.varyings[index]));
        color = with_alpha_of(mix(uniform(simd, color_bits(state.fog.color)), color, spread(visibility)), color);
    }
    if !matches!(primitive.smoothing, Smoothing::None) {
        cold_path();
        color = with_alpha_of(color, modulate(color, spread(lanes(simd, smooth_coverage(primitive, quad)))));
    }

    let bytes = to_bytes(color);
    if state.alpha_func != Compare::Always {
        quad.keep_lanes(alpha(bytes).compare(state.alpha_func as u32, state.alpha_reference));
    }
    for sample in 0..state.coverage_samples {
        cold_path();
        let threshold = (2 * sample as i32 + 1) * 128 / state.coverage_samples as i32;
        quad.mask &= !(alpha(bytes).less(threshold) << (4 * sample));
    }
    quad.color = array(pack(bytes)).map(Rgba8);
}

/// Samples every unit that is on. Returns what per-pixel lighting bends the normal by, if anything.
#[inline(always)]
fn sample_textures<S: Simd>(
    store: &Store,
    context: &Context,
    primitive: &Primitive,
    weights: &Weights<S>,
    textures: &mut [Colors<S>],
    reads: &mut Reads,
) -> Option<ColorArray> {
    let simd = textures[0].simd;
    let lighting = &context.lighting;
    let mut bump = None;
    for (place, (unit, texture)) in context.texturing.units.iter().zip(textures).enumerate() {
        let base = &unit.sampler.levels[0].view;
        let kind = if context.varyings.surface.is_some() && unit.index == lighting.bump_unit {
            lighting.bump
        } else {
            Bump::Off
        };
        let coordinates = texture_coordinates::<S, false>(context, primitive, weights, place);
        // A height map is also sampled one texel on in s, and one on in t.
        let mut heights = [Lanes::<S>::splat(simd, 0); 3];
        let taps = if kind == Bump::HeightMap { 3 } else { 1 };
        for tap in (0..taps).rev() {
            let step = if tap == 0 { 0 } else { Real::ONE.to_bits() / i64::from([base.width, base.height][tap - 1]) };
            let mut moved = coordinates;
            moved[tap / 2] = moved[tap / 2] + step;
            *texture = unit.sampler.sample::<S, false>(store, moved, reads);
            heights[tap] = channels(*texture)[0];
        }
        match kind {
            Bump::Off => {}
            Bump::NormalMap => bump = Some(color_array(*texture)),
            Bump::HeightMap => {
                bump = Some(color_array(join([heights[1], heights[2], heights[0], heights[0]]) - spread(heights[0])))
            }
        }
    }
    bump
}

/// The s, t and r of the unit at this place, from two, three or, projectively, four varyings.
#[inline(always)]
fn texture_coordinates<S: Simd, const PLAIN: bool>(
    context: &Context,
    primitive: &Primitive,
    weights: &Weights<S>,
    place: usize,
) -> [Longs<S>; 3] {
    let (first, count) = context.varyings.texture[place];
    let varyings = &primitive.varyings[first..first + count];
    let (s, t) = (weights.varying(&varyings[0]), weights.varying(&varyings[1]));
    let mut r = Longs::splat(s.simd, 0);
    if let Some(gradient) = varyings.get(2).filter(|_| !PLAIN) {
        r = weights.varying(gradient);
    }
    // A q of 1 everywhere needs no divide.
    match varyings
        .get(3)
        .filter(|&&[q, dx, dy]| [q.to_bits(), dx.to_bits(), dy.to_bits()] != [Real::ONE.to_bits(), 0, 0])
    {
        Some(q) => {
            cold_path();
            let simd = s.simd;
            let [s, t, r] = divided([s.array(), t.array(), r.array()], weights.varying(q).array());
            [Longs::new(simd, s), Longs::new(simd, t), Longs::new(simd, r)]
        }
        None => [s, t, r],
    }
}

fn divided(mut coordinates: [[i64; 4]; 3], q: [i64; 4]) -> [[i64; 4]; 3] {
    for (lane, q) in q.into_iter().map(Divisor::new).enumerate() {
        coordinates.iter_mut().for_each(|axis| axis[lane] = q.divide(axis[lane], 32));
    }
    coordinates
}

/// How much of each pixel a smooth line or point covers, by the ramps that Mesa uses. Drops what is outside a point.
fn smooth_coverage(primitive: &Primitive, quad: &mut Quad) -> [i32; 4] {
    const ONE: i64 = COLOR_ONE as i64;
    std::array::from_fn(|lane| {
        let (x, y) = quad.lane_position(lane);
        let coverage = match primitive.smoothing {
            Smoothing::None => ONE,
            Smoothing::Line { pixel, length } => {
                let pixel = pixel.to_bits();
                let length = length.to_bits();
                let [left, right, start, end] = primitive.edges.map(|edge| edge.at(x, y));
                let ramp = |distance: i64| distance.clamp(0, pixel) * ONE / pixel;
                ramp(left.min(right)) * ramp(start.min(end).min(length)) / ONE
            }
            Smoothing::Point { centre, radius } => {
                let [across, up] = [(x, centre[0]), (y, centre[1])]
                    .map(|(pixel, centre)| i64::from(pixel) * PIXEL + PIXEL / 2 - centre.to_bits());
                // As Mesa draws it, the disc has a hard rim. One that fades makes small points much too faint.
                if across * across + up * up > radius.to_bits().pow(2) {
                    quad.keep_lanes(0xf ^ 1 << lane);
                }
                ONE
            }
        };
        coverage as i32
    })
}
