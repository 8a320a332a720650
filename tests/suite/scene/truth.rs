//! The chip against the ray tracer, and the ray tracer against optics.

use image::RgbImage;

use super::{differing, psnr};
use crate::bench::Bench;

fn likeness(scene: &str) -> f64 {
    let bench = Bench::new();
    psnr(&bench.render(scene), &bench.reference(scene))
}

#[test]
fn default_pictures_are_within_28_db_of_the_reference() {
    for shape in ["torus", "cube", "b-spline-surface", "nothing --curve hermite:-1,0,0/0,2,0/1,0,0/0,2,1"] {
        let psnr = likeness(&format!("{shape} --size 160x120"));
        assert!(psnr > 28.0, "{shape}: {psnr}");
    }
}

#[test]
fn a_matte_scene_is_within_35_db_and_worsens_as_subpixel_bits_fall() {
    let (bench, scene) = (Bench::new(), "torus --size 120x90 --detail 16 --matte --shadows volumes --antialias msaa:8");
    let truth = bench.reference(scene);
    let scores = [8, 3, 2, 1, 0]
        .map(|bits| psnr(&bench.render_with(scene, &format!("--set precision.subpixel_bits={bits}")), &truth));
    assert!(scores[0] > 35.0 && scores.is_sorted_by(|finer, coarser| finer > coarser), "{scores:?}");
}

#[test]
fn techniques_match_the_reference() {
    for scene in [
        "sphere --reflect 1 --environment cube --texture-size 128",
        "sphere --reflect 1 --environment sphere --texture-size 128",
        "sphere --texture marble --texture-size 128",
        "torus --texture bricks --filter anisotropic",
        "torus --bump normal --filter anisotropic",
        "sphere --displace 0.2 --texture marble --texture-size 128",
        "sphere --opacity 0.5 --floor plain",
        "cube --light-map",
        "bezier-surface --patches --detail 12",
        "b-spline-surface --patches --detail 4",
        "cube --csg union:sphere",
        "cube --csg intersection:sphere --floor plain",
        "cube --csg difference:sphere",
        "sphere --csg difference:cube:0.9:0.4,0.4,0.6",
    ] {
        let psnr = likeness(&format!("{scene} --size 80x60 --antialias ssaa:4"));
        assert!(psnr > 45.0, "{scene}: {psnr}");
    }
}

#[test]
fn anisotropic_filtering_nears_a_heavily_supersampled_floor() {
    let bench = Bench::new();
    let floor = "plane --size 96x32 --detail 1 --eye 0.03,0.05,0.68 --look-at 0,0,0.45 --fov 14 --texture checker --repeat 8 --matte";
    let truth = bench.reference(&format!("{floor} --rays 12"));
    let scores =
        [1, 2, 4, 16].map(|probes| psnr(&bench.render(&format!("{floor} --filter anisotropic:{probes}")), &truth));
    assert!(scores.is_sorted() && scores[3] > scores[0] + 6.0, "{scores:?}");
}

/// Finds shadows by comparing with a picture that has none. Pixels within 2 of the edge are not judged.
struct Shadow {
    lit: RgbImage,
}

impl Shadow {
    fn covers(&self, picture: &RgbImage, x: u32, y: u32) -> bool {
        i32::from(self.lit[(x, y)][0]) - i32::from(picture[(x, y)][0]) > 40
    }

    /// The share of the true shadow's pixels on which `picture` agrees, counting stray shadow against it.
    fn agreement(&self, truth: &RgbImage, picture: &RgbImage) -> f64 {
        let (mut shadowed, mut wrong) = (0.0, 0.0);
        for (x, y) in (2..truth.width() - 2).flat_map(|x| (2..truth.height() - 2).map(move |y| (x, y))) {
            let is_shadowed = self.covers(truth, x, y);
            if (0..25).all(|near| self.covers(truth, x + near % 5 - 2, y + near / 5 - 2) == is_shadowed) {
                shadowed += f64::from(is_shadowed);
                wrong += f64::from(
                    self.covers(picture, x, y) != is_shadowed
                        || (is_shadowed && truth[(x, y)][0].abs_diff(picture[(x, y)][0]) > 2),
                );
            }
        }
        assert!(shadowed > 300.0, "the scene must show a shadow");
        1.0 - wrong / shadowed
    }
}

#[test]
fn the_four_shadow_methods_agree_with_each_other_and_with_rays() {
    let bench = Bench::new();
    for (shape, light) in [("sphere", "sun:-1,1.2,-0.3"), ("cube", "point:-2,3,-1"), ("sphere", "point:-900,900,-300")]
    {
        let scene = format!("{shape} --size 128x96 --detail 12 --light {light} --shadow-size 256");
        let shadow = Shadow { lit: bench.render(&format!("{scene} --floor plain")) };
        let mut pictures = ["planar", "projected", "volumes", "map"]
            .map(|way| bench.render(&format!("{scene} --shadows {way}")))
            .to_vec();
        pictures.push(bench.reference(&format!("{scene} --shadows map --rays 1")));
        for (first, second) in (0..5).flat_map(|first| (0..first).map(move |second| (first, second))) {
            let agreement = shadow.agreement(&pictures[first], &pictures[second]);
            assert!(agreement >= 0.98, "{shape}: methods {first} and {second} agree on {agreement}");
        }
    }
}

#[test]
fn shadow_volumes_are_right_from_inside_one_and_for_open_surfaces() {
    let bench = Bench::new();
    for scene in [
        "sphere --detail 12 --light sun:-1,1,0 --eye 0.9,-0.7,0.1 --look-at 1.6,-1,1 --fov 90",
        "sphere --detail 12 --light point:-2,2,0 --eye 0.9,-0.7,0.1 --look-at 1.6,-1,1 --fov 90",
        "b-spline-surface --detail 4 --light sun:-1,0.5,-0.5",
    ] {
        let scene = format!("{scene} --size 96x72");
        let shadow = Shadow { lit: bench.render(&format!("{scene} --floor plain")) };
        let truth = bench.reference(&format!("{scene} --shadows volumes --rays 1"));
        let agreement = shadow.agreement(&truth, &bench.render(&format!("{scene} --shadows volumes")));
        assert!(agreement >= 0.995, "{scene}: {agreement}");
    }
}

#[test]
fn the_painters_order_draws_a_cycle_of_triangles_as_the_depth_test_does() {
    let bench = Bench::new();
    let mut model = String::new();
    for (turn, color) in ["1 0 0", "0 1 0", "0 0 1"].into_iter().enumerate() {
        let (sin, cos) = (turn as f64 * std::f64::consts::TAU / 3.0).sin_cos();
        for (x, y, z) in [(-3.0, -1.6, -0.5), (3.5, -0.8, 0.5), (-3.0, -0.2, -0.5)] {
            model += &format!("v {} {} {z} {color}\n", x * cos - y * sin, x * sin + y * cos);
        }
        model += "f -3 -2 -1\n";
    }
    bench.write("cycle.obj", model);
    for eye in ["0,0,3", "1,0.5,-3"] {
        let render = |flags: &str| bench.render(&format!("cycle.obj --size 160x160 --eye {eye} {flags}"));
        let wrong = |flags: &str| differing(&render(""), &render(flags), 2).len();
        assert!(wrong("--no-depth-test") > 40, "no order of whole triangles is right");
        assert!(wrong("--no-depth-test --order back-to-front") <= 3);
        assert!(wrong("--order front-to-back") <= 3);
    }
}

#[test]
fn a_glass_ball_turns_the_scene_upside_down_only_if_it_refracts() {
    let (bench, ball) = (Bench::new(), "sphere --size 32x32 --eye 0,0,4 --floor plain --opacity 0 --background 0,0,1");
    let sees_floor = |flags: &str, row| bench.reference(&format!("{ball} {flags}"))[(16, row)][0] > 100;
    assert_eq!([sees_floor("", 5), sees_floor("", 26)], [false, true]);
    assert_eq!([sees_floor("--refract 2.4", 6), sees_floor("--refract 2.4", 25)], [true, false]);
}

#[test]
fn a_turntable_turns_the_model_and_a_path_moves_the_camera() {
    let bench = Bench::new();
    let first = bench.render("cube --size 64x48 --turntable 8 --shadows planar");
    let like_first = |frame: u32| psnr(&first, &bench.picture(&format!("out/frame-000{frame}.png")));
    assert!(like_first(1) < 30.0 && like_first(2) > 45.0, "a quarter turn brings a cube back");
    bench.render("torus --size 64x48 --camera-path bezier:0,0,4/2,0,3/3,1,1/3,2,0 --frames 3");
    let last = bench.picture("out/frame-0002.png");
    assert!(last == bench.render("torus --size 64x48 --eye 3,2,0"));
}

#[test]
fn a_curve_is_drawn_through_its_points() {
    let view = "--size 64x64 --fov 90 --eye 0,0,1 --background 0,0,0";
    let picture =
        Bench::new().render(&format!("nothing {view} --curve bezier:-0.9,-0.8,0/-0.3,0.8,0/0.3,0.8,0/0.9,-0.8,0"));
    // With evenly spaced x, the curve is the parabola y = 0.4 − 1.2·(x ÷ 0.9)².
    let drawn: Vec<_> = picture.enumerate_pixels().filter(|(_, _, pixel)| pixel[0] > 0).collect();
    assert!(drawn.len() > 80);
    for (column, row, _) in drawn {
        let (x, y) = ((f64::from(column) - 31.5) / 32.0, (31.5 - f64::from(row)) / 32.0);
        assert!((y - (0.4 - 1.2 * (x / 0.9).powi(2))).abs() * 32.0 < 0.75 * (1.0 + 9.0 * x * x).sqrt());
    }
}

#[test]
fn diff_reports_known_errors_and_fails_past_a_threshold() {
    let bench = Bench::new();
    let mut picture = RgbImage::new(10, 10);
    picture.save(bench.path("a.png")).unwrap();
    picture[(2, 3)].0 = [255; 3];
    picture.save(bench.path("b.png")).unwrap();
    let report = "PSNR 20.00 dB\n1 of 100 pixels differ (1.00%), by up to 255 of 255\n";
    assert_eq!(bench.succeed("diff a.png b.png --out d.png --min-psnr 19.9 --max-pixels 1"), report);
    assert_eq!(differing(&bench.picture("d.png"), &bench.picture("a.png"), 0), [(2, 3)]);
    bench.fail("diff a.png b.png --min-psnr 20.1", 1, "below 20.1 dB");
    bench.fail("diff a.png b.png --max-pixels 0", 1, "more than 0 pixels");
    bench.fail("diff a.png b.png --out b.png", 1, "is an input");
    RgbImage::new(10, 11).save(bench.path("c.png")).unwrap();
    bench.fail("diff a.png c.png", 1, "c.png is 10x11");
}
