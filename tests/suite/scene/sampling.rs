//! What filters and antialiasing gain, against the ray tracer.

use glam::{DMat2, DVec2, dvec2, ivec2};
use image::{Rgb, RgbImage};

use super::{differing, psnr};
use crate::bench::{Bench, number};

/// Of root-mean-square errors, from their PSNRs.
fn error_ratio(decibels: f64, baseline: f64) -> f64 {
    10f64.powf((baseline - decibels) / 20.0)
}

#[test]
fn on_a_grazing_floor_ripmaps_help_along_an_axis_and_ewa_at_any_angle() {
    let bench = Bench::new();
    let scores = |eye: &str| {
        let floor = format!("plane --size 96x48 --detail 1 --eye {eye} --fov 20 --texture checker --repeat 6 --matte");
        let truth = bench.reference(&format!("{floor} --rays 12"));
        // The horizon's error is the rasterizer's.
        let below = |picture: &RgbImage| image::imageops::crop_imm(picture, 0, 22, 96, 26).to_image();
        ["trilinear", "ripmap", "ewa"]
            .map(|filter| psnr(&below(&bench.render(&format!("{floor} --filter {filter}"))), &below(&truth)))
    };
    let [trilinear, ripmap, ewa] = scores("0,0.08,0.7");
    assert!(ripmap > trilinear + 2.0 && ewa > trilinear + 6.0, "{trilinear} {ripmap} {ewa}");
    let [_, ripmap, ewa] = scores("0.5,0.08,0.5");
    assert!(ewa > ripmap + 6.0, "turned: {ripmap} {ewa}");
}

fn noise(x: u32, y: u32) -> u8 {
    xxhash_rust::xxh3::xxh3_64(&[x as u8, y as u8]) as u8
}

/// A 32×32 window in which a pixel at x, y has the texture coordinates `matrix` × (x, y) ÷ 32.
fn write_square(bench: &Bench, texture: &str, [[a, b], [c, d]]: [[f64; 2]; 2]) {
    let corners = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)]
        .map(|(x, y)| format!("{} {} 0 {} {}\n", 2.0 * x - 1.0, 2.0 * y - 1.0, a * x + b * y, c * x + d * y));
    let draw = format!("set texture0.image it\nbegin triangle_strip position texcoord0\n{}end", corners.concat());
    bench.write("square.frt", format!("fillrate 1\nwindow 32x32\n{texture}\n{draw}\nswap\n"));
}

/// The picture, and the texels read in all.
fn run_square(bench: &Bench) -> (RgbImage, u64) {
    bench.succeed("run square.frt --out out");
    (bench.picture("out/frame-0000.png"), number(&bench.json("out/stats.json")["counters"]["texture.texels"]))
}

fn noise_image(kind: &str, levels: &str, [width, height]: [u32; 2]) -> String {
    let texels: String = (0..width * height).map(|at| format!("{} ", noise(at % width, at / width))).collect();
    let size = format!("{width}x{height}");
    format!("image it {kind} luminance8 {size} levels {levels}\nwrite_image it 0 0 0 0 {size} u8\n{texels}\nend")
}

#[test]
fn a_ripmap_gives_the_mean_of_the_box_under_a_pixel() {
    let bench = Bench::new();
    let texture = format!("{}\nripmap it", noise_image("ripmap", "all", [64, 32]));
    // The levels have 127 × 63 texels. Each is read once to halve its width, unless that is 1, and those of the full
    // width once more to halve their height, unless that is 1.
    let building = 127 * 63 - 63 + 64 * 62;
    for [wide, high] in [[1, 1], [8, 1], [1, 4], [4, 16], [64, 2]] {
        write_square(&bench, &texture, [[f64::from(wide) / 2.0, 0.0], [0.0, high.into()]]);
        let expected = RgbImage::from_fn(32, 32, |x, y| {
            let texel = |at: u32| noise((x * wide + at % wide) % 64, ((31 - y) * high + at / wide) % 32);
            Rgb([((0..wide * high).map(|at| u32::from(texel(at))).sum::<u32>() / (wide * high)) as u8; 3])
        });
        let (picture, texels) = run_square(&bench);
        // Each halving rounds a half upward.
        assert_eq!(differing(&picture, &expected, 3), [], "{wide}x{high}");
        assert!(texels > building);
    }
    // The quads on the diagonal are shaded twice.
    let quads = 16 * 16 + 16;
    write_square(&bench, &texture, [[1.5, 0.0], [0.0, 6.0]]);
    assert_eq!(run_square(&bench).1, building + quads * 4 * 16, "between levels in both s and t, four are read");
    bench.write("bad.frt", "fillrate 1\nimage it ripmap rgba8 8x4 levels 4");
    bench.fail("run bad.frt", 1, "a ripmap has all its levels, here 12, not 4");
}

#[test]
fn ewa_is_the_gaussian_mean_over_the_ellipse_within_its_bound_of_texels() {
    let bench = Bench::new();
    let size = [24, 20];
    let texture = |wrap: &str, probes: u32| {
        let state = format!("set texture0.filter linear ewa off\nset texture0.wrap {wrap} {wrap}");
        format!("{}\n{state}\nset texture0.anisotropy {probes}", noise_image("2d", "1", size))
    };
    type Fold = fn(i32, i32) -> i32;
    let wraps: [(&str, Fold); 3] = [
        ("repeat", |at, side| at.rem_euclid(side)),
        ("mirrored_repeat", |at, side| at.rem_euclid(2 * side).min((-1 - at).rem_euclid(2 * side))),
        ("clamp_to_edge", |at, side| at.clamp(0, side - 1)),
    ];
    for (matrix, (wrap, fold)) in
        [[[9.0, 1.0], [-7.0, 2.0]], [[-2.0, 0.0], [0.5, 15.0]], [[3.0, -2.0], [3.0, 1.0]]].into_iter().zip(wraps)
    {
        let sides = DVec2::from(size.map(f64::from));
        let to_texels = DMat2::from_diagonal(sides / 32.0) * DMat2::from_cols_array_2d(&matrix).transpose();
        let to_circle = (to_texels * to_texels.transpose() * 0.75 + DMat2::IDENTITY).inverse();
        let expected = RgbImage::from_fn(32, 32, |x, y| {
            let centre = to_texels * dvec2(f64::from(x) + 0.5, 31.5 - f64::from(y)) - 0.5;
            let (mut sum, mut total) = (0.0, 0.0);
            for texel in (0..32 * 32).map(|at| centre.as_ivec2() + ivec2(at % 32, at / 32) - 16) {
                let offset = texel.as_dvec2() - centre;
                let weight = ((-2.0 * offset.dot(to_circle * offset)).exp() - (-2.0f64).exp()).max(0.0);
                sum += weight * f64::from(noise(fold(texel.x, 24) as u32, fold(texel.y, 20) as u32));
                total += weight;
            }
            Rgb([(sum / total).round() as u8; 3])
        });
        write_square(&bench, &texture(wrap, 16), matrix);
        assert_eq!(differing(&run_square(&bench).0, &expected, 2), [], "{wrap}");
    }
    let lanes = (16 * 16 + 16) * 4;
    for probes in [1, 4, 16] {
        write_square(&bench, &texture("repeat", probes), [[90.0, 10.0], [-70.0, 20.0]]);
        let (texels, bound) = (run_square(&bench).1, 16 * u64::from(probes) * lanes);
        assert!(bound / 4 < texels && texels <= bound, "{texels} of {bound}");
    }
}

#[test]
fn sixteen_still_frames_of_temporal_antialiasing_lose_most_of_the_error() {
    let bench = Bench::new();
    for scene in [
        "icosahedron",
        "torus --detail 12 --shadows planar",
        "cube --shadows map",
        "sphere --opacity 0.6",
        "sphere --texture checker",
        "cube --texture bricks --filter ewa",
        "cube --texture bricks --filter ripmap",
    ] {
        let scene = format!("{scene} --size 80x60");
        let truth = bench.reference(&format!("{scene} --rays 6"));
        let aliased = psnr(&bench.render(&scene), &truth);
        bench.render(&format!("{scene} --antialias temporal"));
        let ratio = error_ratio(psnr(&bench.picture("out/frame-0015.png"), &truth), aliased);
        assert!(ratio <= 0.7, "{scene}: {ratio}");
    }
}

#[test]
fn a_ghost_fades_by_an_eighth_in_each_frame() {
    let bench = Bench::new();
    let white = "--color 1,1,1 --ambient 1 --light sun:0,1,0:0,0,0 --background 0,0,0";
    // The cube fills the picture's left edge in the first frame alone.
    let away = "hermite:0,0,2/0,0,0/0,0,900/0,0,0";
    bench.render(&format!("cube --size 16x16 {white} --antialias temporal --frames 12 --camera-path {away}"));
    for frame in 0..12 {
        let expected = 255.0 / f64::from(frame.min(7) + 1) * (7.0f64 / 8.0).powi((frame - 7).max(0));
        let found = bench.picture(&format!("out/frame-{frame:04}.png"))[(1, 8)][0];
        assert!((f64::from(found) - expected).abs() < 1.5, "frame {frame}: {found}, not {expected}");
    }
}
