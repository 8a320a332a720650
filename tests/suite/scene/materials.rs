//! Materials that glow, and the warnings for what a material loses.

use serde_json::{Value, json};

use super::differing;
use super::models::{QUARTERS, SQUARE, bench_with_texture, glb, gltf_square, quarters};
use crate::bench::Bench;

fn write_square(bench: &Bench, material: Value) {
    let (mut document, buffer) = gltf_square();
    document["materials"][0] = material;
    bench.write("square.glb", glb(&document, &buffer));
}

fn warnings(bench: &Bench, model: &str) -> String {
    let output = bench.command(&format!("scene {model} -o scene.frb")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn an_emissive_texture_is_added_times_its_factor() {
    let bench = bench_with_texture("four colours.png");
    // 0.1332 in linear light is displayed as 0.4.
    let (black, dim) = (json!({"baseColorFactor": [0, 0, 0, 1]}), 0.1332);
    write_square(
        &bench,
        json!({"pbrMetallicRoughness": black, "emissiveTexture": {"index": 0}, "emissiveFactor": [1, dim, 0]}),
    );
    assert_eq!(quarters(&bench, "square.glb"), [[255, 0, 0], [0, 102, 0], [0, 0, 0], [255, 102, 0]]);
    let close = "square.glb --size 16x16 --eye 0,0,1.5";
    assert_eq!(differing(&bench.render(close), &bench.reference(&format!("{close} --rays 1")), 1), []);
    assert_eq!(warnings(&bench, "square.glb"), "");

    let strength = json!({"KHR_materials_emissive_strength": {"emissiveStrength": 4}});
    let textured = json!({"baseColorTexture": {"index": 0}});
    write_square(
        &bench,
        json!({"pbrMetallicRoughness": textured, "emissiveFactor": [0, 0, 0.25], "extensions": strength}),
    );
    assert_eq!(quarters(&bench, "square.glb"), QUARTERS.map(|[red, green, _]| [red, green, 255]));

    bench.write("square.obj", SQUARE);
    bench.write("square.mtl", "newmtl Material #1\nKd 0\nmap_Ke four colours.png\n");
    assert_eq!(quarters(&bench, "square.obj"), QUARTERS);
}

#[test]
fn what_a_material_loses_is_a_warning_if_it_would_show() {
    let (bench, texture) = (bench_with_texture("four colours.png"), json!({"index": 0}));
    let extension = |name: &str, value: Value| json!({"extensions": {name: value}});
    let moved = json!({"index": 0, "extensions": {"KHR_texture_transform": {"scale": [2, 2]}}});
    for (material, part) in [
        (json!({"occlusionTexture": texture}), "occlusionTexture"),
        (json!({"pbrMetallicRoughness": {"metallicRoughnessTexture": texture}}), "metallicRoughnessTexture"),
        (json!({"pbrMetallicRoughness": {"baseColorTexture": texture}, "normalTexture": moved}), "normalTexture"),
        (json!({"normalTexture": {"index": 0, "texCoord": 1}}), "TEXCOORD_1"),
        (
            extension("KHR_materials_pbrSpecularGlossiness", json!({"specularGlossinessTexture": texture})),
            "specularGlossinessTexture",
        ),
        (extension("KHR_materials_transmission", json!({"transmissionFactor": 0.5})), "KHR_materials_transmission"),
        (extension("KHR_materials_specular", json!({"specularTexture": texture})), "KHR_materials_specular"),
        (extension("ACME_fur", json!({})), "ACME_fur"),
    ] {
        write_square(&bench, material);
        assert!(warnings(&bench, "square.glb").contains(part), "{part}");
    }
    bench.fail("run square.glb --untimed --strict", 1, "left out under --strict");
    for material in [
        json!({"occlusionTexture": {"index": 0, "strength": 0}}),
        json!({"occlusionTexture": texture, "extensions": {"KHR_materials_unlit": {}}}),
        extension("KHR_materials_sheen", json!({"sheenColorFactor": [0, 0, 0], "sheenRoughnessFactor": 1})),
        extension("KHR_materials_ior", json!({"ior": 1.5})),
    ] {
        write_square(&bench, material.clone());
        assert_eq!(warnings(&bench, "square.glb"), "", "{material}");
    }
    bench.write("square.obj", SQUARE);
    bench.write("square.mtl", "newmtl Material #1\nmap_Kd four colours.png\nmap_Ka four colours.png\nmap_Ks a.png\n");
    assert_eq!(warnings(&bench, "square.obj"), "warning: square.obj: `map_ks` is left out of its materials\n");
}
