//! Colours against OpenGL's formulas in floating point.

use glam::{DMat4, DVec3};

use super::*;
use crate::chip::command::*;
use crate::source::real;

#[track_caller]
fn assert_color(actual: [u8; 3], expected: [f64; 3], tolerance: f64) {
    let expected = expected.map(|channel| 255.0 * channel.clamp(0.0, 1.0));
    assert!(
        (0..3).all(|channel| (f64::from(actual[channel]) - expected[channel]).abs() <= tolerance),
        "{actual:?} is not {expected:?}"
    );
}

#[test]
fn a_spot_light_follows_the_lighting_equation() {
    let light = DVec3::new(0.4, 0.3, 2.0);
    let axis = DVec3::new(-0.1, 0.0, -1.0);
    let normal = DVec3::new(0.1, 0.3, 1.0).normalize();
    let (diffuse, specular) = ([0.9, 0.5, 0.2], [0.3, 0.4, 0.6]);
    let mut canvas = Canvas::new(8, 8);
    canvas.set(reg::VERTEX_FLAGS, VertexFlags::LIGHTING);
    canvas.set(reg::LIGHTS_ON, LightSet::L0);
    canvas.set(reg::LIGHT_POSITION, reals([light.x, light.y, light.z, 1.0]));
    canvas.set(reg::LIGHT_SPOT_DIRECTION, reals(axis.to_array()));
    canvas.set(reg::LIGHT_SPOT, reals([0.85, 3.0]));
    canvas.set(reg::LIGHT_ATTENUATION, reals([0.5, 0.1, 0.1]));
    for (attribute, [x, y, z]) in [
        (Attribute::Normal, normal.to_array()),
        (Attribute::FrontDiffuse, diffuse),
        (Attribute::FrontSpecular, specular),
        (Attribute::FrontShininess, [20.0; 3]),
    ] {
        canvas.set(reg::VALUE.at(attribute as usize), reals([x, y, z, 1.0]));
    }
    let centres: Vec<_> = (0..64).map(|at| [f64::from(at % 8) + 0.5, f64::from(at / 8) + 0.5, 0.5]).collect();
    canvas.shape(Topology::Points, &centres);
    let picture = canvas.picture();
    for [x, y, _] in centres {
        let offset = light - DVec3::new(x / 4.0 - 1.0, y / 4.0 - 1.0, 0.0);
        let toward = offset.normalize();
        let distance = offset.length();
        let cosine = -toward.dot(axis.normalize());
        let strength =
            if cosine < 0.85 { 0.0 } else { cosine.powi(3) / (0.5 + 0.1 * distance + 0.1 * distance * distance) };
        let highlight = normal.dot((toward + DVec3::Z).normalize()).powi(20);
        let ambient = 0.2 * 0.2;
        let expected = [0, 1, 2].map(|channel| {
            ambient + strength * (normal.dot(toward) * diffuse[channel] + highlight * specular[channel])
        });
        assert_color(picture.at(x as u32, y as u32), expected, 0.6);
    }
}

/// A floor one unit below the eye, from behind it to far away, in a world of any size.
#[test]
fn attributes_and_fog_are_corrected_for_perspective_at_any_scale() {
    for scale in [1e-5, 1.0, 1e6] {
        let mut canvas = Canvas::new(64, 64);
        let frustum =
            DMat4::from_cols_array(&[1., 0., 0., 0., 0., 1., 0., 0., 0., 0., -1., -1., 0., 0., -0.2 * scale, 0.]);
        canvas.set_transforms(DMat4::IDENTITY, frustum);
        let corners = [[-90.0, 3.0], [90.0, 3.0], [90.0, -40.0], [-90.0, -40.0]];
        canvas.attribute(Attribute::Position, &corners.map(|[x, z]| [x * scale, -scale, z * scale]));
        canvas.attribute(Attribute::Color, &corners.map(|[x, z]| [0.5 + x / 180.0, (3.0 - z) / 43.0, 1.0]));
        canvas.attribute(Attribute::FogCoord, &corners.map(|[_, z]| [-z]));
        canvas.set(reg::VERTEX_FLAGS, VertexFlags::FOG_COORD);
        canvas.set(reg::FOG_MODE, FogMode::Exp2);
        canvas.set(reg::FOG_DENSITY, real(0.05));
        canvas.draw(Topology::Quads, 0, 4);
        let picture = canvas.picture();
        for (x, y) in (0..30).flat_map(|y| [0, 21, 63].map(|x| (x, y))) {
            let distance = 1.0 / (1.0 - (f64::from(y) + 0.5) / 32.0);
            let color = [0.5 + ((f64::from(x) + 0.5) / 32.0 - 1.0) * distance / 180.0, (3.0 + distance) / 43.0, 1.0];
            assert_color(picture.at(x, y), color.map(|channel| channel * (-(0.05 * distance).powi(2)).exp()), 1.0);
        }
    }
}

fn textured(canvas: &mut Canvas, texture: Handle, from: f64, to: f64) {
    canvas.set(reg::TEXTURE_IMAGE, texture);
    canvas.attribute(Attribute::TexCoord0, &[[from, from], [2.0 * to - from, from], [from, 2.0 * to - from]]);
    canvas.cover(0.5);
}

#[test]
fn bilinear_filtering_follows_each_wrap_mode() {
    const TEXELS: [u8; 3] = [40, 250, 120];
    for wrap in [Wrap::Repeat, Wrap::MirroredRepeat, Wrap::Clamp, Wrap::ClampToEdge, Wrap::ClampToBorder] {
        let mut canvas = Canvas::new(64, 2);
        let texture = canvas.texture(Format::Luminance8, [3, 1], 1, TEXELS.into());
        canvas.set(reg::TEXTURE_WRAP, [wrap, Wrap::Repeat, Wrap::Repeat]);
        textured(&mut canvas, texture, -1.5, 2.5);
        let picture = canvas.picture();
        let texel = |index: i32| match wrap {
            Wrap::Repeat => TEXELS[index.rem_euclid(3) as usize],
            Wrap::MirroredRepeat => TEXELS[index.rem_euclid(6).min(5 - index.rem_euclid(6)) as usize],
            Wrap::ClampToEdge => TEXELS[index.clamp(0, 2) as usize],
            _ => TEXELS.get(index as usize).copied().unwrap_or(0),
        };
        for x in 0..64 {
            let s = -1.5 + (f64::from(x) + 0.5) / 16.0;
            let position = 3.0 * if wrap == Wrap::Clamp { s.clamp(0.0, 1.0) } else { s } - 0.5;
            let index = position.floor() as i32;
            let fraction = position - position.floor();
            let expected = f64::from(texel(index)) * (1.0 - fraction) + f64::from(texel(index + 1)) * fraction;
            assert_color(picture.at(x, 0), [expected / 255.0; 3], 1.0);
        }
    }
}

#[test]
fn trilinear_filtering_blends_levels_by_the_logarithm_of_the_footprint() {
    for texels_a_pixel in [0.5f64, 1.0, 1.5, 2.0, 3.3, 7.0, 40.0] {
        let mut canvas = Canvas::new(8, 8);
        let handle = canvas.texture(Format::Luminance8, [8, 8], 4, vec![0; 64]);
        for level in 1..4 {
            let side = 8 >> level;
            canvas.push(Command::WriteImage {
                handle,
                level,
                origin: [0; 3],
                size: [side, side, 1],
                data: vec![80 * level as u8; (side * side) as usize],
            });
        }
        textured(&mut canvas, handle, 0.0, texels_a_pixel);
        assert_color(canvas.picture().at(3, 4), [80.0 * texels_a_pixel.log2().clamp(0.0, 3.0) / 255.0; 3], 1.0);
    }
}

#[test]
fn blending_follows_its_equation() {
    use BlendFactor::*;
    let (source, destination) = ([0.8, 0.4, 0.2, 0.6], [0.2, 0.6, 1.0, 0.8]);
    type Formula = fn(f64, f64) -> f64;
    let cases: [(BlendEquation, BlendFactor, BlendFactor, Formula); 4] = [
        (BlendEquation::Add, SrcAlpha, OneMinusSrcAlpha, |s, d| s * 0.6 + d * 0.4),
        (BlendEquation::ReverseSubtract, DstColor, One, |s, d| d - s * d),
        (BlendEquation::Add, SrcAlphaSaturate, OneMinusSrcColor, |s, d| s * 0.2 + d * (1.0 - s)),
        (BlendEquation::Max, Zero, Zero, f64::max),
    ];
    for (equation, from_source, from_destination, formula) in cases {
        let mut canvas = Canvas::new(2, 2);
        canvas.set(reg::CLEAR_COLOR, reals(destination));
        canvas.clear_all();
        canvas.set(reg::PIXEL_FLAGS, PixelFlags::BLEND);
        canvas.set(reg::BLEND_COLOR, Blend { equation, source: from_source, destination: from_destination });
        canvas.color(source);
        canvas.cover(0.5);
        assert_color(
            canvas.picture().at(1, 1),
            [0, 1, 2].map(|channel| formula(source[channel], destination[channel])),
            1.0,
        );
    }
}

#[test]
fn depth_functions_and_stencil_operations_follow_their_tables() {
    use StencilOp::*;
    // Whether a nearer, an equal and a further depth pass.
    let functions = [
        (Compare::Never, [false, false, false]),
        (Compare::Less, [true, false, false]),
        (Compare::Equal, [false, true, false]),
        (Compare::LessEqual, [true, true, false]),
        (Compare::Greater, [false, false, true]),
        (Compare::NotEqual, [true, false, true]),
        (Compare::GreaterEqual, [false, true, true]),
        (Compare::Always, [true, true, true]),
    ];
    // What a depth that fails does to the stencil, and its value before and after.
    let operations = [
        (Keep, 255, 255),
        (Zero, 7, 0),
        (Replace, 7, 9),
        (Increment, 255, 255),
        (Decrement, 0, 0),
        (Invert, 7, 248),
        (IncrementWrap, 255, 0),
        (DecrementWrap, 0, 255),
    ];
    let pairs = functions.into_iter().flat_map(|function| operations.map(|operation| (function, operation)));
    for ((func, outcomes), (op, before, after)) in pairs {
        for (depth, passes) in [0.25, 0.5, 0.75].into_iter().zip(outcomes) {
            let mut canvas = Canvas::new(2, 2);
            canvas.set(reg::CLEAR_DEPTH, real(0.5));
            canvas.set(reg::CLEAR_STENCIL, before);
            canvas.clear_all();
            canvas.set(reg::PIXEL_FLAGS, PixelFlags::DEPTH_TEST | PixelFlags::DEPTH_WRITE | PixelFlags::STENCIL_TEST);
            canvas.set(reg::DEPTH_FUNC, func);
            canvas.set(reg::STENCIL_TEST, StencilTest { func: Compare::Always, reference: 9, mask: 0xff });
            canvas.set(reg::STENCIL_OPS, [Zero, op, Keep]);
            canvas.cover(depth);
            let (depth, stencil) = if passes { (depth, before) } else { (0.5, after) };
            assert_eq!(
                depth_stencil(&Chip::default(), &canvas.finish())[0],
                ((depth * 16_777_215.0f64).round() as u32) << 8 | stencil,
                "{func:?} {op:?}"
            );
        }
    }
}

#[test]
fn a_dot_product_in_alpha_takes_the_alpha_shift() {
    let mut canvas = Canvas::new(2, 2);
    let texture = canvas.texture(Format::Rgba8, [1, 1], 1, vec![255, 128, 128, 255]);
    canvas.set(reg::COMBINE_COLOR, Combine { op: CombineOp::Dot3Alpha, ..Combine::MODULATE });
    canvas.set(reg::COMBINE_ALPHA, Combine { shift: 1, ..Combine::MODULATE });
    canvas.set(reg::PIXEL_FLAGS, PixelFlags::BLEND);
    canvas.set(reg::BLEND_COLOR, Blend { source: BlendFactor::SrcAlpha, ..Blend::REPLACE });
    canvas.color([0.7, 0.5, 0.5, 1.0]);
    textured(&mut canvas, texture, 0.0, 1.0);
    assert_color(canvas.picture().at(0, 0), [0.4 * 0.8; 3], 1.0);
}

#[test]
fn fewer_depth_bits_round_depths_down_to_their_steps() {
    let mut canvas = Canvas::new(2, 2);
    canvas.set(reg::PIXEL_FLAGS, PixelFlags::DEPTH_WRITE);
    canvas.cover(0.7);
    let commands = canvas.finish();
    for bits in [4, 10, 17] {
        let chip = chip(&format!("default precision.depth_bits={bits}"));
        let steps = (0.7 * f64::from(1 << bits)) as u32;
        assert_eq!(depth_stencil(&chip, &commands)[0], steps << (32 - bits));
    }
}
