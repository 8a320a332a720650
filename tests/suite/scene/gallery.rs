//! The traces in traces/techniques/, their snapshots, and the page that shows them.
//!
//! `cargo test --test suite renew_gallery -- --ignored` writes the traces, the pictures and docs/techniques.md.

use std::fmt::Write;
use std::fs;

use image::RgbImage;
use serde_json::Value;

use super::load;
use crate::bench::{Bench, number, project_file};

const COMMON: &str = "--size 200x150 --frames 2";
/// A heading, a sentence, and for each technique its trace, its scene and any key that it runs with.
type Section = (&'static str, &'static str, &'static [(&'static str, &'static str, &'static str)]);

#[rustfmt::skip]
const SECTIONS: &[Section] = &[
    ("Shading", "Light is worked out once a triangle, once a vertex, or once a pixel in the fragment stage.", &[
        ("flat.frb", "sphere --detail 10 --shading flat", ""),
        ("gouraud.frb", "sphere --detail 10 --shading gouraud", ""),
        ("blinn-phong.frb", "sphere --detail 10 --shading phong", ""),
        ("phong.frb", "sphere --detail 10 --shading phong --highlights phong", ""),
    ]),
    ("Maps", "Normal and height maps bend only the light; displacement moves the vertices, and so the outline.", &[
        ("normal-map.frb", "torus --detail 16 --bump normal --texture-size 64", ""),
        ("height-map.frb", "torus --detail 16 --bump height --texture-size 64", ""),
        ("displacement.frb", "sphere --displace 0.2 --texture-size 64", ""),
        ("light-map.frb", "torus --detail 16 --light-map --texture-size 64", ""),
        ("sphere-map.frb", "torus --detail 20 --reflect 0.8 --environment sphere --texture-size 64", ""),
        ("cube-map.frb", "torus --detail 20 --reflect 0.8 --environment cube --texture-size 64", ""),
        ("solid-texture.frb", "cube --csg difference:sphere --detail 12 --texture marble --texture-size 96", ""),
    ]),
    ("Filtering", "The floor is minified toward the horizon, and the bricks are magnified.", &[
        ("nearest.frb", "plane --shading gouraud --detail 1 --eye 0,0.1,0.7 --texture checker --texture-size 64 --repeat 6 --filter nearest", ""),
        ("trilinear.frb", "plane --shading gouraud --detail 1 --eye 0,0.1,0.7 --texture checker --texture-size 64 --repeat 6", ""),
        ("anisotropic.frb", "plane --shading gouraud --detail 1 --eye 0,0.1,0.7 --texture checker --texture-size 64 --repeat 6 --filter anisotropic:16", ""),
        ("bilinear.frt", "cube --shading gouraud --eye 0.3,0.3,1.3 --texture bricks --texture-size 32 --filter bilinear", ""),
        ("bicubic.frt", "cube --shading gouraud --eye 0.3,0.3,1.3 --texture bricks --texture-size 32 --filter bicubic", ""),
    ]),
    ("Antialiasing", "Multisampling shades once a pixel, supersampling once a sample; the edge filter needs no samples.", &[
        ("aliased.frt", "icosahedron", ""),
        ("msaa-2.frt", "icosahedron --antialias msaa:2", ""),
        ("msaa-4.frt", "icosahedron --antialias msaa:4", ""),
        ("msaa-8.frt", "icosahedron --antialias msaa:8", ""),
        ("ssaa-2.frt", "icosahedron --antialias ssaa:2", ""),
        ("edge-filter.frt", "icosahedron --antialias edges", ""),
    ]),
    ("Shadows", "The first two fall on the floor alone. The second and the last render to a texture first.", &[
        ("planar-shadow.frb", "torus --detail 16 --light point:-3,1.7,0.6 --light sun:1,1,2:0.3,0.3,0.3 --shadows planar", ""),
        ("projected-shadow.frb", "torus --detail 16 --light point:-3,1.7,0.6 --light sun:1,1,2:0.3,0.3,0.3 --shadows projected --shadow-size 256", ""),
        ("shadow-volumes.frb", "torus --detail 16 --light point:-3,1.7,0.6 --light sun:1,1,2:0.3,0.3,0.3 --shadows volumes", ""),
        ("shadow-map.frb", "torus --detail 16 --light point:-3,1.7,0.6 --light sun:1,1,2:0.3,0.3,0.3 --shadows map --shadow-size 256", ""),
    ]),
    ("Geometry", "Firmware tessellates the patches, and the stencil unit carves the solids.", &[
        ("bezier-patch.frt", "bezier-surface --patches --detail 16", ""),
        ("b-spline-patches.frt", "b-spline-surface --patches --detail 6", ""),
        ("curve.frt", "octahedron --detail 12 --curve b-spline:0,-1,1/1,-1,0/0,-0.6,-1.4/-1.6,-0.3,0/0,0,1.7/1.6,0.3,0/0,0.6,-1.4/-1,1,0/0,1,1", ""),
        ("intersection.frb", "cube --detail 12 --csg intersection:sphere", ""),
        ("difference.frb", "sphere --detail 12 --csg difference:cube:1:0.5,0.5,0.5", ""),
        ("painter.frb", "torus --detail 12 --order back-to-front --no-depth-test", ""),
        ("blending.frb", "sphere --detail 12 --opacity 0.5 --floor checker --texture-size 32", ""),
    ]),
    ("Precision", "These are keys of the chip, so they apply to any trace.", &[
        ("whole-pixels.frb", "torus --detail 16", "precision.subpixel_bits=0"),
        ("coarse-depth.frb", "cube --detail 12 --csg union:sphere", "precision.depth_bits=8"),
        ("dither.frb", "sphere --detail 10", "precision.color_bits=16"),
        ("affine.frb", "cube --eye 1,0.9,1.5 --fov 60 --texture checker --texture-size 64", "precision.perspective=false"),
    ]),
];

fn name(trace: &str) -> &str {
    &trace[..trace.len() - 4]
}

fn picture_path(trace: &str) -> String {
    format!("images/techniques/{}.png", name(trace))
}

/// Times the second frame, which has no uploads.
fn replay(bench: &Bench, trace: &str, key: &str, mode: &str) -> (RgbImage, Value) {
    let key = if key.is_empty() { String::new() } else { format!(" --set {key}") };
    bench.succeed(&format!("run {trace} --frames 1 --set raster.mode={mode}{key} --out out"));
    (bench.picture("out/frame-0001.png"), bench.json("out/stats.json"))
}

#[test]
fn every_technique_keeps_its_picture_in_both_raster_modes() {
    let (bench, mut cycles) = (Bench::new(), String::new());
    for &(trace, scene, key) in SECTIONS.iter().flat_map(|section| section.2) {
        bench.succeed(&format!("scene {scene} {COMMON} -o {trace}"));
        let kept = fs::read(project_file("traces/techniques").join(trace)).unwrap();
        assert!(fs::read(bench.path(trace)).unwrap() == kept, "{trace} has changed; renew the gallery");
        let [(picture, immediate), (tiled_picture, tiled)] =
            ["immediate", "tiled"].map(|mode| replay(&bench, trace, key, mode));
        assert!(picture == tiled_picture, "{trace} differs between the raster modes");
        assert!(
            picture == load(&project_file("docs").join(picture_path(trace))),
            "{trace} looks new; renew the gallery"
        );
        insta::with_settings!({ description => format!("docs/{}", picture_path(trace)), omit_expression => true, prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!(name(trace), immediate["frames"][0]["hash"].as_str().unwrap());
        });
        writeln!(cycles, "{}: {} immediate, {} tiled", name(trace), immediate["cycles"], tiled["cycles"]).unwrap();
    }
    insta::with_settings!({ prepend_module_to_snapshot => false }, { insta::assert_snapshot!("cycles", cycles) });
}

fn kibibytes(stats: &Value) -> u64 {
    let counters = stats["counters"].as_object().unwrap();
    counters.iter().filter(|(name, _)| name.starts_with("traffic_")).map(|(_, bytes)| number(bytes)).sum::<u64>() / 1024
}

#[test]
#[ignore = "rewrites files of the project"]
fn renew_gallery() {
    let bench = Bench::new();
    let mut page = format!(
        "# Techniques\n\n\
        Each technique runs on the chip's own stages, and draws the same pixels in both raster modes. To try a row:\n\n\
        ```sh\nfillrate scene SCENE {COMMON} -o scene.frb\nfillrate run scene.frb --frames 1 --out out\n```\n\n\
        The figures are for the default chip and the second frame, which has no uploads: first in immediate mode,\n\
        then with `--set raster.mode=tiled`. Traffic is all that memory reads and writes. The traces are in\n\
        `traces/techniques/`, and [scenes.md](scenes.md) explains the options.\n\n\
        `cargo test --test suite renew_gallery -- --ignored` makes this page, its pictures and the traces.\n"
    );
    for folder in ["traces/techniques", "docs/images/techniques"] {
        fs::create_dir_all(project_file(folder)).unwrap();
    }
    for (heading, sentence, techniques) in SECTIONS {
        let columns =
            "| picture | scene | cycles | KiB | tiled cycles | tiled KiB |\n| --- | --- | --: | --: | --: | --: |";
        writeln!(page, "\n## {heading}\n\n{sentence}\n\n{columns}").unwrap();
        for &(trace, scene, key) in *techniques {
            bench.succeed(&format!("scene {scene} {COMMON} -o {trace}"));
            fs::copy(bench.path(trace), project_file("traces/techniques").join(trace)).unwrap();
            let key_text = if key.is_empty() { String::new() } else { format!("<br>run with `--set {key}`") };
            write!(page, "| ![{}]({}) | **{trace}**<br>`{scene}`{key_text} |", name(trace), picture_path(trace))
                .unwrap();
            for mode in ["immediate", "tiled"] {
                let (_, stats) = replay(&bench, trace, key, mode);
                write!(page, " {} | {} |", stats["cycles"], kibibytes(&stats)).unwrap();
            }
            fs::copy(bench.path("out/frame-0001.png"), project_file("docs").join(picture_path(trace))).unwrap();
            page.push('\n');
        }
    }
    fs::write(project_file("docs/techniques.md"), page).unwrap();
}
