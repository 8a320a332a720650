//! Techniques against their formulas, in f64.

use std::f64::consts::{FRAC_1_SQRT_2 as HALF_SIDE, TAU};

use glam::{DVec2, DVec3, dvec2, dvec3};
use image::{Rgb, RgbImage};

use super::{differing, psnr};
use crate::bench::Bench;

const SIDE: u32 = 64;
/// The plane fills the picture exactly, so a pixel's place is its texture coordinate.
const FROM_ABOVE: &str = "plane --size 64x64 --fov 90 --eye 0,0.70710678,0 --detail 1";
const LAMP: &str = "--color 0.8,0.5,0.2 --light point:0.3,0.5,-0.2";
const UNLIT: &str = "--color 1,1,1 --ambient 1 --light sun:0,1,0:0,0,0";

/// `color` gets a pixel's centre, from 0, 0 at the bottom left to 1, 1.
fn paint(color: impl Fn(DVec2) -> DVec3) -> RgbImage {
    RgbImage::from_fn(SIDE, SIDE, |x, y| {
        let centre = dvec2(f64::from(x) + 0.5, f64::from(SIDE - y) - 0.5) / f64::from(SIDE);
        Rgb(color(centre).to_array().map(|channel| (channel * 255.0).round() as u8))
    })
}

/// The plane under `LAMP`.
fn lit(uv: DVec2, normal: DVec3, is_blinn: bool) -> DVec3 {
    let point = dvec3(2.0 * uv.x - 1.0, 0.0, 1.0 - 2.0 * uv.y) * HALF_SIDE;
    let (light, eye) = ((dvec3(0.3, 0.5, -0.2) - point).normalize(), (DVec3::Y * HALF_SIDE - point).normalize());
    let facing = normal.dot(light);
    let alignment =
        if is_blinn { normal.dot((light + eye).normalize()) } else { eye.dot(2.0 * facing * normal - light) };
    let highlight = if facing > 0.0 { 0.4 * alignment.max(0.0).powi(32) } else { 0.0 };
    dvec3(0.8, 0.5, 0.2) * (0.2 + facing.max(0.0)) + highlight
}

#[test]
fn phong_shading_is_the_lighting_formula_at_every_pixel() {
    for (highlights, is_blinn) in [("blinn", true), ("phong", false)] {
        let picture = Bench::new().render(&format!("{FROM_ABOVE} {LAMP} --highlights {highlights}"));
        assert_eq!(differing(&picture, &paint(|uv| lit(uv, DVec3::Y, is_blinn)), 1), []);
    }
}

#[test]
fn gouraud_shading_blends_the_vertices_and_flat_shading_takes_the_last() {
    let at = |u, v| lit(dvec2(u, v), DVec3::Y, true);
    let blended = paint(|DVec2 { x: u, y: v }| {
        let apex = if u > v { at(1.0, 0.0) } else { at(0.0, 1.0) };
        at(0.0, 0.0) * (1.0 - u.max(v)) + apex * (u - v).abs() + at(1.0, 1.0) * u.min(v)
    });
    let bench = Bench::new();
    assert_eq!(differing(&bench.render(&format!("{FROM_ABOVE} {LAMP} --shading gouraud")), &blended, 1), []);
    let flat = paint(|uv| if uv.x > uv.y { at(1.0, 1.0) } else { at(0.0, 1.0) });
    let wrong = differing(&bench.render(&format!("{FROM_ABOVE} {LAMP} --shading flat")), &flat, 1);
    assert!(wrong.iter().all(|(x, y)| x + y == SIDE - 1), "only the shared edge may go either way: {wrong:?}");
}

fn knobs(uv: DVec2) -> f64 {
    (1.0 - (4.0 * TAU * uv.x).cos()) * (1.0 - (4.0 * TAU * uv.y).cos()) / 4.0
}

#[test]
fn normal_and_height_maps_light_the_surface_that_they_stand_for() {
    // A normal map holds the slope at a point. The chip takes a height map's rise from there to one texel on.
    for (map, reach) in [("normal", 1e-6), ("height", 1.0 / 128.0)] {
        let expected = paint(|uv| {
            let slope = |way: DVec2| 0.06 * (knobs(uv + way * reach) - knobs(uv)) / reach;
            lit(uv, dvec3(-slope(DVec2::X), 1.0, slope(DVec2::Y)).normalize(), true)
        });
        let picture =
            Bench::new().render(&format!("{FROM_ABOVE} {LAMP} --bump {map} --texture-size 128 --filter bilinear"));
        assert!(psnr(&picture, &expected) > 48.0, "{map}: {}", psnr(&picture, &expected));
    }
}

#[test]
fn displacement_raises_the_outline_by_the_height_map() {
    let from_afar = "--size 200x60 --eye 0,0,25 --fov 1 --detail 64 --background 0,0,0";
    let picture = Bench::new().render(&format!("plane --displace 0.15 {from_afar} {UNLIT}"));
    // The nearest row of crests makes the outline.
    let unit = 30.0 / (0.5f64.to_radians().tan() * (25.0 - 0.75 * HALF_SIDE));
    for x in 5..195 {
        let height = (0..60).filter(|&y| picture[(x, y)][0] > 0).count() as f64;
        let u = 0.5 + (f64::from(x) - 99.5) / unit / (2.0 * HALF_SIDE);
        let expected = 0.15 * unit * knobs(dvec2(u, 0.125));
        assert!((-1.0..3.5).contains(&(height - expected)), "column {x} is {height} high, not {expected}");
    }
}

#[test]
fn magnification_filters_have_their_weights() {
    let bench = Bench::new();
    let texel = |x: i32, y: i32| [3, 5, 7].map(|seed| ((x & 7) * seed * 37 + (y & 7) * (x & 7 ^ seed) * 59) as u8);
    RgbImage::from_fn(8, 8, |x, y| Rgb(texel(x as i32, 7 - y as i32))).save(bench.path("noise.png")).unwrap();
    let catmull_rom =
        |d: f64| if d < 1.0 { (1.5 * d - 2.5) * d * d + 1.0 } else { -0.5 * (d - 1.0) * (d - 2.0).powi(2) };
    let kernels: [(&str, &dyn Fn(f64) -> f64); 3] =
        [("nearest", &|d| f64::from(d < 0.5)), ("bilinear", &|d| (1.0 - d).max(0.0)), ("bicubic", &catmull_rom)];
    for (filter, kernel) in kernels {
        let expected = paint(|uv| {
            let at = uv * 8.0 - 0.5;
            let taps = (0..16).map(|tap| at.floor().as_ivec2() + glam::ivec2(tap % 4 - 1, tap / 4 - 1));
            let weight = |tap: glam::IVec2| (at - tap.as_dvec2()).abs().map(kernel).element_product();
            taps.map(|tap| DVec3::from(texel(tap.x, tap.y).map(f64::from)) / 255.0 * weight(tap)).sum()
        });
        let picture = bench.render(&format!("{FROM_ABOVE} {UNLIT} --texture noise.png --filter {filter}"));
        assert_eq!(differing(&picture, &expected, 1), [], "{filter}");
    }
}

#[test]
fn antialiasing_nears_the_true_coverage_of_an_edge() {
    let bench = Bench::new();
    // Its long side crosses the whole picture, through the centre, with a slope of 0.3.
    bench.write("edge.obj", "v -10 -3 0\nv 10 -3 0\nv 10 3 0\nf 1 2 3\n");
    let covered = paint(|at| {
        let below_line = |x: f64| ((0.3 * (x - 32.0) + 32.0) - (at.y * 64.0 - 0.5)).clamp(0.0, 1.0);
        DVec3::splat(
            (0..500).map(|step| below_line(at.x * 64.0 - 0.499 + f64::from(step) / 500.0)).sum::<f64>() / 500.0,
        )
    });
    let error = |method: &str| {
        let picture = bench.render(&format!("edge.obj --size 64x64 --eye 0,0,0.5 --background 0,0,0 {UNLIT} {method}"));
        let errors = picture.iter().zip(covered.iter()).map(|(&a, &b)| f64::from(a.abs_diff(b)) / 255.0);
        errors.sum::<f64>() / f64::from(3 * SIDE)
    };
    // Errors are in pixels of area for each column. One sample leaves a quarter, and n good ones about 1/n of that.
    assert!((error("") - 0.25).abs() < 0.02);
    for (method, most) in
        [("msaa:2", 0.16), ("msaa:4", 0.09), ("msaa:8", 0.06), ("ssaa:2", 0.11), ("ssaa:4", 0.04), ("edges", 0.12)]
    {
        let error = error(&format!("--antialias {method}"));
        assert!(error < most, "{method}: {error}");
    }
}

#[test]
fn sixteen_bit_colour_keeps_its_mean_only_with_dither() {
    let (bench, scene) = (Bench::new(), format!("{FROM_ABOVE} {UNLIT}").replace("1,1,1", "0.4,0.4,0.4"));
    let reds = |dither: bool| {
        let picture =
            bench.render_with(&scene, &format!("--set precision.color_bits=16 --set precision.dither={dither}"));
        picture.pixels().map(|pixel| f64::from(pixel[0])).collect::<Vec<_>>()
    };
    // 0.4 lies between 12 and 13 of 31, which are shown as 99 and 107.
    assert!(reds(false).iter().all(|&red| red == 99.0));
    let dithered = reds(true);
    assert!(dithered.iter().all(|&red| red == 99.0 || red == 107.0));
    assert!((dithered.iter().sum::<f64>() / dithered.len() as f64 - 102.0).abs() < 0.6);
}

#[test]
fn without_perspective_correction_colour_is_linear_on_the_screen() {
    let bench = Bench::new();
    bench.write("ramp.obj", "v -3 0 4 0 0 0\nv 3 0 4 0 0 0\nv 3 0 -4 1 1 1\nv -3 0 -4 1 1 1\nf 1 2 3 4\n");
    let scene = "ramp.obj --size 64x64 --fov 90 --eye 0,0.3,1.2 --look-at 0,0.3,0 --ambient 1 --light sun:0,1,0:0,0,0";
    // The ends lie 0.4 and 2 ahead, which is 24 and 4.8 pixels below the horizon.
    for perspective in [true, false] {
        let picture = bench.render_with(scene, &format!("--set precision.perspective={perspective}"));
        for row in 38..55 {
            let below = f64::from(row) - 31.5;
            let expected = if perspective { (9.6 / below - 0.4) / 1.6 } else { (24.0 - below) / 19.2 };
            assert!((f64::from(picture[(32, row)][0]) - 255.0 * expected).abs() < 1.5, "row {row}, {perspective}");
        }
    }
}

#[test]
fn a_shadow_map_is_compared_first_and_filtered_afterwards() {
    let bench = Bench::new();
    // A roof, and a speck that puts the floor as far below the centre. The camera looks down from between them.
    let roof = "v -1 1 1\nv 1 1 1\nv 1 1 -1\nv -1 1 -1\nf 1 2 3 4\n";
    bench.write("roof.obj", format!("{roof}v 0 -1 0\nv 1e-4 -1 0\nv 0 -1 1e-4\nf 5 6 7\n"));
    let (half_side, texel) = (1.0 / 3f64.sqrt(), 2.0 * 1.01 / 8.0);
    let shadowed = |place: f64| {
        let (at, is_covered) = (place / texel - 0.5, |index: f64| f64::from(((index + 0.5) * texel).abs() < half_side));
        is_covered(at.floor()) * (1.0 - at + at.floor()) + is_covered(at.floor() + 1.0) * (at - at.floor())
    };
    let expected = paint(|uv| {
        let on_floor = (2.0 * uv - 1.0) * (0.4 + half_side + 0.004);
        DVec3::splat(0.8 * (0.2 + 0.6 * (1.0 - on_floor.map(shadowed).element_product())))
    });
    let view = "--size 64x64 --fov 90 --eye 0,0.4,0 --light sun:0,1,0:0.6,0.6,0.6";
    assert_eq!(differing(&bench.render(&format!("roof.obj {view} --shadows map --shadow-size 8")), &expected, 1), []);
}
