//! Micro-benchmarks: `cargo bench --bench datapaths`. Each trace leans on one datapath.

use std::time::Instant;

use fillrate::{Chip, Trace};

const LAYERS: usize = 16;
const QUADS: usize = LAYERS * 256 * 256 / 4;
const TEXTURE: &str = "image picture 2d rgba8 512x512 levels all\nset texture0.image picture\n";

/// The least of ten replays, in nanoseconds for each of `items`.
fn nanoseconds(items: usize, is_timed: bool, text: &str) -> f64 {
    let trace = Trace::from_text(&format!("fillrate 1\nwindow 256x256\n{text}"));
    let once = |_| {
        let start = Instant::now();
        let replay = trace.replay(&Chip::default()).expect("a chip");
        let replay = if is_timed { replay } else { replay.untimed() };
        replay.for_each(|frame| drop(frame.expect("a frame")));
        start.elapsed().as_secs_f64() * 1e9 / items as f64
    };
    (0..10).map(once).fold(f64::MAX, f64::min)
}

fn report(name: &str, items: usize, text: &str) {
    println!("{name:24} {:8.0} {:8.0}", nanoseconds(items, false, text), nanoseconds(items, true, text));
}

/// Covers the window many times, in perspective.
fn layers(state: &str) -> String {
    let mesh = "mesh sheet triangles position:4 color texcoord0\n-1 -1 0 1 1 0 0 0 0\n6 -2 0 2 0 1 0 2 0\n-1 3 0 1 0 0 1 0 2\nend";
    format!("{mesh}\n{state}\nrepeat {LAYERS}\ndraw sheet\nend\n")
}

fn main() {
    println!("{:24} {:>8} {:>8}", "ns for each", "untimed", "timed");
    for (name, state) in [
        ("Gouraud quad", ""),
        ("with depth", "enable depth_test depth_write\nset depth.func always"),
        ("with blending", "enable blend\nset blend.color add src_alpha one_minus_src_alpha"),
        ("with fog", "set fog.mode exp"),
        ("with a nearest texture", &format!("{TEXTURE}set texture0.filter nearest nearest off")),
        ("with a bilinear one", &format!("{TEXTURE}set texture0.filter linear linear off")),
        ("with a trilinear one", TEXTURE),
    ] {
        report(name, QUADS, &layers(state));
    }
    for (name, bits) in [
        ("culled triangle", "cull_front cull_back"),
        ("with a light", "cull_front cull_back lighting light0"),
        ("tiny triangle", "depth_test"),
    ] {
        let text = format!("scale 0.2\nenable {bits}\nshape ball sphere 64x32\nrepeat {LAYERS}\ndraw ball\nend\n");
        report(name, LAYERS * 2 * 64 * 32, &text);
    }
}
