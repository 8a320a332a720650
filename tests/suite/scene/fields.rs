//! Distance fields, fitted curves, and the ray tracer's accelerators.

use super::catalogue::ACCELERATORS;
use super::{differing, psnr};
use crate::bench::Bench;

#[test]
fn a_fields_mesh_nears_the_marched_field_as_it_gets_finer() {
    let (bench, scene) = (Bench::new(), "field --size 80x60 --antialias ssaa:4");
    let truth = bench.reference(&format!("{scene} --detail 6"));
    assert!(truth == bench.reference(&format!("{scene} --detail 20")), "the reference must not see the mesh");
    let scores = [6, 16, 64].map(|detail| psnr(&bench.render(&format!("{scene} --detail {detail}")), &truth));
    assert!(scores[0] + 5.0 < scores[1] && scores[1] + 5.0 < scores[2] && scores[2] > 45.0, "{scores:?}");
}

#[test]
fn marched_shapes_look_as_their_triangles_do() {
    let bench = Bench::new();
    for (field, shape) in [("sphere:2:1,2,3", "sphere"), ("torus:0.68,0.32", "torus"), ("box:5", "cube")] {
        for look in
            ["--shadows volumes --texture marble --texture-size 32", "--refract 1.5 --reflect 0.3 --floor plain"]
        {
            let view = format!("--size 48x36 --rays 2 --detail 64 {look}");
            let marched = bench.reference(&format!("field --field {field} {view}"));
            let likeness = psnr(&marched, &bench.reference(&format!("{shape} {view}")));
            assert!(likeness > 38.0, "{field} {look}: {likeness}");
        }
    }
}

#[test]
fn bad_fields_and_fits_are_refused() {
    let bench = Bench::new();
    for (scene, code, cause) in [
        ("field --field cone:1", 2, "expected sphere:RADIUS"),
        ("field --field torus:1", 2, "torus:RING,TUBE"),
        ("field --field difference:box:1", 1, "nothing to cut"),
        ("field --field sphere:1 --field difference:box:2", 1, "the field is empty"),
        ("field --detail 257", 1, "at most 256"),
        ("field --displace 0.1", 1, "shaped by --field"),
        ("cube --field sphere:1", 1, "goes with the shape `field`"),
        ("nothing --curve fit:2:0,0,0/1,1,1", 2, "takes 3 or more points, not 2"),
        ("nothing --curve fit:0,0,0/1,1,1", 2, "fit:DEGREE:POINTS"),
    ] {
        bench.fail(&format!("scene {scene} -o scene.frb"), code, cause);
    }
}

#[test]
fn a_camera_follows_the_parabola_that_made_a_fits_points() {
    // (4t, 1 + 8t², 4) at t = 0, ¼, ½, ¾ and 1; the fourth of nine frames is at t = ⅜.
    let (bench, path) = (Bench::new(), "fit:2:0,1,4/1,1.5,4/2,3,4/3,5.5,4/4,9,4");
    bench.render(&format!("cube --size 64x48 --frames 9 --camera-path {path}"));
    let fourth = bench.picture("out/frame-0003.png");
    assert_eq!(differing(&fourth, &bench.render("cube --size 64x48 --eye 1.5,2.125,4"), 1), []);
}

#[test]
fn the_accelerators_give_one_picture_and_each_spares_most_tests() {
    let bench = Bench::new();
    for scene in [
        "torus --shadows volumes --reflect 0.4 --floor checker",
        "cube --csg difference:sphere --eye 0,0,3",
        "plane --eye 0,2,0 --curve bezier:-1,0,1/-1,1,1/1,1,1/1,0,-1",
        "cylinder --refract 1.5 --light sun:0,1,0 --shadows map",
    ] {
        let pictures = ACCELERATORS.map(|accelerator| {
            let line = format!("scene {scene} --size 63x47 --rays 1 --reference true.png --accelerator {accelerator}");
            let report = bench.succeed(&line);
            let triangles: f64 = report.split(' ').rev().nth(1).unwrap().parse().unwrap();
            assert!(0.1 < triangles && triangles < 100.0, "{line}: {report}");
            bench.picture("true.png")
        });
        assert!(pictures[0] == pictures[1] && pictures[0] == pictures[2], "{scene}");
    }
}
