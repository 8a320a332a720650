//! Model files as people save them, and what is refused.

use std::fs;

use base64::Engine;
use image::{Rgb, RgbImage};
use serde_json::{Value, json};

use super::scans;
use crate::bench::Bench;

pub const SQUARE: &str = "mtllib square.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n\
    vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl Material #1\nf 1/1 2/2 3/3 4/4\n";
/// Top left, top right, bottom left, bottom right.
pub const QUARTERS: [[u8; 3]; 4] = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0]];

pub fn bench_with_texture(name: &str) -> Bench {
    let bench = Bench::new();
    bench.write(name, "");
    RgbImage::from_fn(2, 2, |x, y| Rgb(QUARTERS[(2 * y + x) as usize])).save(bench.path(name)).unwrap();
    bench
}

/// The colours that the chip gives the four quarters of a square.
pub fn quarters(bench: &Bench, model: &str) -> [[u8; 3]; 4] {
    let picture =
        bench.render(&format!("{model} --size 16x16 --eye 0,0,2 --ambient 1 --light sun:0,1,0:0,0,0 --filter nearest"));
    [(4, 4), (12, 4), (4, 12), (12, 12)].map(|place| picture[place].0)
}

#[test]
fn an_obj_finds_its_texture_by_a_windows_path_in_any_case() {
    let bench = bench_with_texture("Maps/Four Colours.png");
    bench.write("square.obj", SQUARE);
    for path in [r".\maps\four colours.PNG", r"-s 1 1 1 -clamp on C:\Users\Art\MAPS\Four Colours.png"] {
        bench.write("Square.MTL", format!("newmtl Material #0\nKd 0\nnewmtl Material #1\nKd 1 1 1\nmap_Kd {path}\n"));
        assert_eq!(quarters(&bench, "square.obj"), QUARTERS);
    }
    bench.write("Square.MTL", "newmtl Material #1\nKd 1\nmap_Kd -o 0.5 0 maps/four colours.png\n");
    assert_eq!(quarters(&bench, "square.obj"), [1, 0, 3, 2].map(|quarter| QUARTERS[quarter]));
}

#[test]
fn a_missing_texture_is_a_warning_and_run_takes_a_model() {
    let bench = Bench::new();
    bench.write("square.obj", SQUARE);
    bench.write("square.mtl", "newmtl Material #1\nmap_Kd gone.png\n");
    let warning = "the texture `gone.png` is left out: there is no such file";
    for line in
        ["scene square.obj -o square.frb", "convert square.obj square.frb", "run square.obj --untimed --out direct"]
    {
        let output = bench.command(line).output().unwrap();
        assert!(output.status.success(), "{line}");
        assert_eq!(String::from_utf8_lossy(&output.stderr), format!("warning: square.obj: {warning}\n"), "{line}");
    }
    let stats = bench.json("direct/stats.json");
    assert_eq!((&stats["warnings"], &stats["unsupported"]), (&json!([warning]), &json!({})));
    bench.fail("run square.obj --untimed --strict", 1, "part of the model is left out under --strict");
    assert!(bench.picture("direct/frame-0000.png") == bench.render("square.obj"));
}

#[test]
fn a_warning_puts_no_path_in_the_stats() {
    let bench = Bench::new();
    bench.write("elsewhere/square.obj", SQUARE);
    bench.write("elsewhere/square.mtl", "newmtl Material #1\nmap_Kd broken.png\n");
    bench.write("elsewhere/broken.png", "no picture");
    let stats = bench.stats("elsewhere/square.obj --untimed").to_string();
    assert!(stats.contains("the texture `broken.png` is left out") && !stats.contains("elsewhere"), "{stats}");
}

#[test]
fn an_obj_reads_the_same_however_it_is_saved() {
    let bench = Bench::new();
    let trace = |bytes: Vec<u8>| {
        bench.write("model.obj", bytes);
        bench.succeed("scene model.obj -o model.frb");
        fs::read(bench.path("model.frb")).unwrap()
    };
    let plain = trace("v 0 0 0\nv 1 0 0\nv 0 1 0.5\nf 1 2 3\n".into());
    let untidy = "\u{feff}# café\r\n\r\nV\t0 0 0 # origin\r\n v 1. +0 0e0 1\r\nv 0 1 \\\r\n .5\r\ng a\r\nF -3// -2 -1";
    assert_eq!(trace(untidy.into()), plain);
    assert_eq!(trace(untidy.encode_utf16().flat_map(u16::to_le_bytes).collect()), plain);
}

#[test]
fn a_bad_obj_is_refused_with_its_line_and_cause() {
    let bench = Bench::new();
    for (model, cause) in [
        ("v 0,5 1 2", "line 1: numbers take a decimal point"),
        ("\nv 0 nan 0", "line 2: `nan` is not a finite number"),
        ("v 0 0", "line 1: `v` needs 3 or more numbers"),
        ("v 0 0 0\nf 1 1 2", "line 2: there is no vertex 2"),
        ("v 0 0 0\nf 1 1 0", "line 2: there is no vertex 0"),
        ("v 0 0 0\nf 1/1 1 1", "line 2: there is no texture coordinate 1"),
        ("v 0 0 0\nf 1 1", "line 2: `f` needs 3 or more vertices"),
        (
            &(0..2000).map(|number| format!("mtllib {number}\n")).collect::<String>(),
            "line 1001: the model passes the limit",
        ),
        (&format!("v 0 0 0\nf{}", " 1".repeat(20_001)), "line 2: the face has 20001 vertices, past the limit"),
        ("# empty", "there is nothing to draw"),
    ] {
        bench.write("bad.obj", model);
        bench.fail("scene bad.obj -o bad.frb", 1, &format!("bad.obj: {cause}"));
        assert!(!bench.path("bad.frb").exists());
    }
}

#[test]
fn odd_models_are_built_without_delay() {
    let bench = Bench::new();
    let triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3";
    // Rounding puts this triangle, which has no area, beside its own plane.
    let sliver = "v 3e-17 -1e-17 2e-17\nv 0.445 0.305 0.25\nv 0.89 0.61 0.5\nf 1 2 3\nv -0.89 -0.61 -0.5\np 4";
    for (model, options, triangles) in [
        (format!("{}\n{triangle}", "a#1".repeat(300_000)), "", 1),
        (format!("{triangle} {}\n", "\\\n".repeat(500_000)), "", 1),
        (sliver.into(), " --order back-to-front", 1),
        ("v 0 0 0".into(), " --subdivide loop:4000000000", 0),
    ] {
        bench.write("odd.obj", model);
        let report = bench.succeed(&format!("scene odd.obj -o odd.frb{options}"));
        assert!(report.starts_with(&format!("odd.frb: {triangles} triangle")), "{report}");
    }
}

/// A textured square as a strip, under a node that mirrors it, and its buffer.
pub fn gltf_square() -> (Value, Vec<u8>) {
    let vertices: [f32; 20] = [1., -1., 0., 0., 1., -1., -1., 0., 1., 1., 1., 1., 0., 0., 0., -1., 1., 0., 1., 0.];
    let mut buffer: Vec<u8> = vertices.into_iter().flat_map(f32::to_le_bytes).collect();
    buffer.extend([1, 0, 3, 2]);
    let document = json!({
        "asset": {"version": "2.0"},
        "scene": 1,
        "scenes": [{}, {"nodes": [0]}],
        "nodes": [{"scale": [-3, 3, 3], "children": [1]}, {"mesh": 0, "translation": [7, 0, 0]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "indices": 2, "mode": 5, "material": 0}]}],
        "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
        "textures": [{"source": 0}],
        "images": [{"uri": "four%20colours.png"}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"},
            {"bufferView": 0, "byteOffset": 12, "componentType": 5126, "count": 4, "type": "VEC2"},
            {"bufferView": 1, "componentType": 5121, "count": 4, "type": "SCALAR"},
        ],
        "bufferViews": [{"buffer": 0, "byteLength": 80, "byteStride": 20}, {"buffer": 0, "byteOffset": 80, "byteLength": 4}],
        "buffers": [{"byteLength": 84}],
    });
    (document, buffer)
}

pub fn glb(document: &Value, buffer: &[u8]) -> Vec<u8> {
    let json = document.to_string();
    let json = json.clone() + &" ".repeat(json.len().next_multiple_of(4) - json.len());
    let word = |number: usize| (number as u32).to_le_bytes();
    let length = word(28 + json.len() + buffer.len());
    [b"glTF", &word(2)[..], &length, &word(json.len()), b"JSON", json.as_bytes(), &word(buffer.len()), b"BIN\0", buffer]
        .concat()
}

#[test]
fn gltf_and_glb_show_the_texture_the_right_way_round() {
    let (bench, (mut document, buffer)) = (bench_with_texture("four colours.png"), gltf_square());
    bench.write("square.glb", glb(&document, &buffer));
    document["buffers"][0]["uri"] = format!("data:;base64,{}", base64::prelude::BASE64_STANDARD.encode(buffer)).into();
    bench.write("square.gltf", document.to_string());
    for model in ["square.glb", "square.gltf"] {
        assert_eq!(quarters(&bench, model), QUARTERS, "{model}");
    }
}

#[test]
fn a_bad_gltf_is_refused_with_its_place_and_cause() {
    let (bench, (mut good, buffer)) = (Bench::new(), gltf_square());
    good["extensionsRequired"] = json!([]);
    good["meshes"][0]["primitives"] = vec![good["meshes"][0]["primitives"][0].clone(); 600].into();
    let many_nodes = (1..1000).map(|next| json!({"mesh": 0, "children": [next]})).collect();
    for (place, value, cause) in [
        (
            "/extensionsRequired",
            json!(["KHR_draco_mesh_compression"]),
            "needs the extension KHR_draco_mesh_compression",
        ),
        ("/asset/version", json!("1.0"), "only glTF 2"),
        ("/nodes/0/children/0", json!(0), "node 0 has two parents, or is its own ancestor"),
        ("/nodes/1/mesh", json!(9), "there is no mesh 9"),
        ("/accessors/0/count", json!(5), "accessor 0: its 5 elements do not fit"),
        ("/accessors/0/count", json!(3), "accessor 1 has 4 elements, and POSITION has 3"),
        ("/accessors/0/count", json!(u64::MAX), "limit of 8000000 triangles"),
        ("/nodes", many_nodes, "limit of 500000 primitives"),
        ("/accessors/0/type", json!("VEC2"), "its elements have 2 numbers"),
        ("/bufferViews/1/byteOffset", json!(0), "the index 128 is past its 4 vertices"),
        ("/bufferViews/1/byteOffset", json!(u64::MAX), "does not lie inside buffer 0"),
    ] {
        let mut document = good.clone();
        *document.pointer_mut(place).unwrap() = value;
        bench.write("bad.glb", glb(&document, &buffer));
        bench.fail("scene bad.glb -o bad.frb", 1, cause);
    }
}

#[test]
fn a_gltf_that_stores_no_vertices_is_refused() {
    let bench = Bench::new();
    let (mut document, buffer) = gltf_square();
    document["meshes"][0]["primitives"][0] = json!({"attributes": {"POSITION": 0}, "mode": 0});
    for (count, cause) in [(20_000_000, "accessor 0: it has 20000000 elements and no"), (0, "nothing to draw")] {
        document["accessors"][0] = json!({"componentType": 5126, "count": count, "type": "VEC3"});
        bench.write("bad.glb", glb(&document, &buffer));
        bench.fail("scene bad.glb -o bad.frb", 1, cause);
    }
}

#[test]
fn a_gltfs_buffers_are_added_up_before_any_is_read() {
    let (bench, (mut document, _)) = (Bench::new(), gltf_square());
    fs::File::create(bench.path("mebibyte.bin")).unwrap().set_len(1 << 20).unwrap();
    let mut buffers = vec![json!({"uri": "mebibyte.bin", "byteLength": 1}); 1025];
    buffers.insert(0, json!({"uri": "missing.bin", "byteLength": 1}));
    document["buffers"] = buffers.into();
    bench.write("big.gltf", document.to_string());
    bench.fail("scene big.gltf -o big.frb", 1, "big.gltf: the buffers pass the limit of 1024 MiB");
}

#[test]
fn corrupted_models_end_with_a_result_or_an_error() {
    let (bench, (document, buffer)) = (bench_with_texture("four colours.png"), gltf_square());
    let mut seed = 1u64;
    let mut random = |below: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % below
    };
    let rounds = std::env::var("FILLRATE_CORRUPTIONS").map_or(40, |count| count.parse().unwrap());
    for (name, good) in [
        ("bad.glb", glb(&document, &buffer)),
        ("bad.obj", SQUARE.into()),
        ("bad.ply", scans::TEXT_PLY.into()),
        ("bad.ply", scans::binary_ply(false)),
        ("bad.stl", scans::binary_stl()),
    ] {
        for round in 0..rounds {
            let mut bytes = good.clone();
            for _ in 0..=random(3) {
                let place = random(bytes.len());
                bytes[place] = if bytes[place].is_ascii_digit() { b'0' + random(10) as u8 } else { random(256) as u8 };
            }
            bench.write(name, bytes);
            let shaped = "--subdivide loop:1 --simplify 0.5 --order back-to-front --shadows volumes --bump normal";
            let run = bench
                .command(&format!("scene {name} {shaped} --texture-size 4 --size 4x4 -o bad.frb --reference bad.png"))
                .output()
                .unwrap();
            assert!(matches!(run.status.code(), Some(0 | 1)), "{name}, round {round}: {run:?}");
        }
    }
}

#[test]
fn too_many_triangles_are_refused_before_the_mesh_is_built() {
    let (bench, cause) = (Bench::new(), "the BSP tree would pass its limit of 4000000 triangles");
    // Each has a second fault, which would be met first if the mesh were built.
    let sorted = "--order back-to-front --texture missing.png -o scene.frb";
    bench.fail(&format!("scene torus --detail 1001 {sorted}"), 1, cause);
    bench.fail(&format!("scene icosahedron --subdivide loop:9 {sorted}"), 1, cause);
    bench.write("many.obj", format!("v 0 0 0\nv 1 0 0\nv 0 1 0\n{}f 9 9 9\n", "f 1 2 3\n".repeat(9)));
    bench.fail(&format!("scene many.obj --subdivide loop:10 {sorted}"), 1, &format!("line 7: {cause}"));
    bench.fail("scene many.obj --subdivide loop:10 -o scene.frb", 1, "line 11: the mesh would pass the limit");
    let (mut document, buffer) = gltf_square();
    document["accessors"][2]["count"] = 4_000_003.into();
    bench.write("strip.glb", glb(&document, &buffer));
    bench.fail(&format!("scene strip.glb {sorted}"), 1, cause);
    bench.fail(&format!("scene strip.glb --simplify 0.9 {sorted}"), 1, "elements do not fit");
}

#[test]
fn what_is_too_large_or_would_come_out_wrong_is_refused() {
    let bench = Bench::new();
    for (scene, cause) in [
        ("cube --subdivide catmull-clark:10", "limit of 8000000 triangles"),
        ("cube --subdivide loop:4000000000", "limit of 8000000 triangles"),
        ("sphere --detail 10000", "limit of 8000000 triangles"),
        ("cube --size 8192x16 --antialias ssaa:2", "limit of 8192 pixels"),
        ("torus --csg difference:sphere", "two closed, convex shapes"),
        ("cube --csg difference:sphere --eye 0,0,0.3", "camera outside"),
        ("cube --shadows map --light point:0,0,2", "first light above the model"),
        ("sphere --shadows volumes --displace 0.1", "try --shadows map"),
        ("sphere --bump normal --shading flat", "needs --shading phong"),
        ("bezier-surface --patches --detail 129", "at most 128"),
        ("teapot", "one of the shapes sphere, torus"),
    ] {
        bench.fail(&format!("scene {scene} -o scene.frb"), 1, cause);
    }
    let bench = bench_with_texture("mine.png");
    bench.fail("scene cube --texture mine.png --reference mine.png", 1, "is an input");
}
