//! STL and PLY files.

use std::fs;

use super::models::{QUARTERS, bench_with_texture, quarters};
use crate::bench::Bench;

const POINTS: [[f32; 3]; 4] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.5], [1.0, 1.0, -2.0]];
const FACES: [[usize; 3]; 2] = [[0, 1, 2], [2, 1, 3]];
const OBJ: &str = "v 0 0 0\nv 1 0 0\nv 0 1 .5\nv 1 1 -2\nf 1 2 3\nf 3 2 4\n";
const TEXT_STL: &str = "solid\nfacet normal nan nan nan\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 .5\nendloop\n\
    endfacet\nendsolid\nsolid second\nfacet normal 0 0 0\nouter loop\nvertex 0 1 .5\nvertex 1 0 0\nvertex 1 1 -2E0\n\
    endloop\nendfacet\nendsolid second\n";
pub const TEXT_PLY: &str = "ply\nformat ascii 1.0\nMade by hand\nelement vertex 4\nproperty float x\nproperty float y\n\
    property double z\nelement face 2\nproperty list uchar int vertex_indices\nend_header\n\
    0 0 0\n1. 0 0\n0 1 .5\n\n1 1 -2\n3 0 1 2\n3 2 1 3\n";

/// With the title of a text file, as some programs write it.
pub fn binary_stl() -> Vec<u8> {
    let mut bytes = format!("{:<79}\n", "solid part").into_bytes();
    bytes.extend(2u32.to_le_bytes());
    for face in FACES {
        bytes.extend([0; 12]);
        bytes.extend(face.iter().flat_map(|&corner| POINTS[corner]).flat_map(f32::to_le_bytes));
        bytes.extend([0; 2]);
    }
    bytes
}

pub fn binary_ply(is_big_endian: bool) -> Vec<u8> {
    let (order, word): (&str, fn(u32) -> [u8; 4]) = if is_big_endian {
        ("binary_big_endian", u32::to_be_bytes)
    } else {
        ("binary_little_endian", u32::to_le_bytes)
    };
    let header = TEXT_PLY.split_inclusive("end_header\n").next().unwrap();
    let mut bytes = header.replace("ascii", order).replace("double", "float32").into_bytes();
    bytes.extend(POINTS.as_flattened().iter().flat_map(|number| word(number.to_bits())));
    for face in FACES {
        bytes.push(3);
        bytes.extend(face.iter().flat_map(|&corner| word(corner as u32)));
    }
    bytes
}

#[test]
fn every_kind_of_stl_and_ply_gives_the_trace_of_the_same_obj() {
    let bench = Bench::new();
    let trace = |name: &str, bytes: Vec<u8>| {
        bench.write(name, bytes);
        bench.succeed(&format!("run {name} --untimed --no-images --strict"));
        bench.succeed(&format!("scene {name} -o model.frb"));
        fs::read(bench.path("model.frb")).unwrap()
    };
    let expected = trace("model.obj", OBJ.into());
    let utf16 = |text: &str| text.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let strips = TEXT_PLY.replace("face 2", "tristrips 1").replace("3 0 1 2\n3 2 1 3", "5 0 1 2 3 -1");
    let files: [(&str, Vec<u8>); 9] = [
        ("model.stl", TEXT_STL.into()),
        ("MODEL.STL", TEXT_STL.to_uppercase().into()),
        ("model.stl", utf16(TEXT_STL)),
        ("model.stl", binary_stl()),
        ("model.ply", TEXT_PLY.into()),
        ("model.ply", utf16(TEXT_PLY)),
        ("model.ply", strips.into()),
        ("model.ply", binary_ply(false)),
        ("model.ply", binary_ply(true)),
    ];
    for (number, (name, bytes)) in files.into_iter().enumerate() {
        assert!(trace(name, bytes) == expected, "file {number}");
    }
}

#[test]
fn a_ply_shows_its_texture_and_its_colours() {
    let bench = bench_with_texture("four colours.png");
    let square = |comment: &str, properties: &str, values: &str| {
        let header = "element vertex 4\nproperty int x\nproperty int y\nproperty int z\nelement face 1\n\
            property list uchar int vertex_index";
        let rows = "end_header\n-1 -1 0\n1 -1 0\n1 1 0\n-1 1 0\n4 0 1 2 3";
        bench.write("square.ply", format!("ply\nformat ascii 1.0\n{comment}\n{header}\n{properties}\n{rows} {values}"));
        quarters(&bench, "square.ply")
    };
    let textured =
        square("comment TextureFile four colours.png", "property list uchar float texcoord", "8 0 0 1 0 1 1 0 1");
    assert_eq!(textured, QUARTERS);
    bench.fail("scene square.ply --reference square.ply", 1, "is an input");
    for (kind, values) in
        [("uchar", "255 51 0"), ("float", "1 0.2 0"), ("float", "255 51 0"), ("ushort", "65535 13107 0")]
    {
        let properties = ["red", "green", "blue"].map(|name| format!("property {kind} {name}")).join("\n");
        assert_eq!(square("", &properties, values), [[255, 51, 0]; 4], "{kind} {values}");
    }
}

#[test]
fn a_bad_stl_or_ply_is_refused_with_its_place_and_cause() {
    let bench = Bench::new();
    let cut = |mut bytes: Vec<u8>| bytes.drain(..bytes.len() - 5).collect();
    let files: [(&str, Vec<u8>, &str); 14] = [
        ("bad.stl", cut(binary_stl()), "the header gives 2 triangles, but the file ends after 1"),
        ("bad.stl", TEXT_STL.replace("1 0 0", "1 0 x").into(), "line 5: `x` is not a finite number"),
        ("bad.stl", TEXT_STL.replace("vertex 0 0 0\n", "").into(), "line 7: a facet needs 3 vertices, not 2"),
        ("bad.stl", TEXT_STL.replace("endsolid second", "").into(), "the file is cut off"),
        ("bad.stl", OBJ.into(), "line 1: expected `solid`"),
        ("bad.ply", TEXT_PLY.replace("element face", "elemnt face").into(), "line 8: there is no keyword `elemnt`"),
        ("bad.ply", Vec::new(), "line 1: a PLY file starts with `ply`"),
        ("bad.ply", cut(binary_ply(true)), "face 1: the file is cut off"),
        ("bad.ply", TEXT_PLY.replace("2 1 3", "2 1 4").into(), "face 1: there is no vertex 4"),
        ("bad.ply", TEXT_PLY.replace("1. 0 0", "1 0").into(), "vertex 1: line 12: it ends before its `z`"),
        ("bad.ply", TEXT_PLY.replace("1. 0 0", "nan 0 0").into(), "face 0: the position of vertex 1 is not finite"),
        ("bad.ply", TEXT_PLY.replace("double", "real").into(), "line 7: this is no `property` of PLY"),
        (
            "bad.ply",
            TEXT_PLY.replace("float y", "float x").into(),
            "the header declares an element or a property twice",
        ),
        ("bad.ply", TEXT_PLY.replace("vertex 4", "vertex 99999999999").into(), "the mesh would pass the limit"),
    ];
    for (name, bytes, cause) in files {
        bench.write(name, bytes);
        bench.fail(&format!("scene {name} -o bad.frb"), 1, &format!("{name}: {cause}"));
    }
    bench.write("long.ply", TEXT_PLY.replace("face 2", "face 1"));
    bench.fail("run long.ply --untimed --no-images --strict", 1, "goes on past the counts in its header");
}
