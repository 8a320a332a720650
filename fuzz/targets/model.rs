//! The readers of OBJ, MTL, glTF, STL and PLY, the scene builder, the ray tracer and the chip.
#![no_main]

use fillrate::fuzzing::scene;
use fillrate_fuzz::{exercise, write};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let path = match input {
        [b'{', ..] => write("it.gltf", input),
        [b'g', b'l', b'T', b'F', ..] => write("it.glb", input),
        [b'p', b'l', b'y', ..] => write("it.ply", input),
        [0, ..] | [b's', b'o', b'l', b'i', b'd', ..] => write("it.stl", input),
        _ => {
            let materials = input.windows(6).position(|word| word == b"newmtl").unwrap_or(input.len());
            write("it.mtl", &input[materials..]);
            write("it.obj", &input[..materials])
        }
    };
    exercise(scene(&path, &[]), input);
});
