//! Micro-benchmarks: `cargo bench --bench datapaths`. Each trace leans on one datapath, and counts its items.

use std::io::Write;

use divan::Bencher;
use divan::counter::ItemsCount;
use fillrate::{Chip, Trace};

const LAYERS: usize = 16;
const QUADS: usize = LAYERS * 256 * 256 / 4;
const TEXTURE: &str = "image picture 2d rgba8 512x512 levels all\nset texture0.image picture\n";

fn replay(bencher: Bencher, items: usize, is_timed: bool, text: &str) {
    let mut file = tempfile::Builder::new().suffix(".frt").tempfile().expect("a scratch file");
    write!(file, "fillrate 1\nwindow 256x256\n{text}").expect("room for the trace");
    let (trace, chip) = (Trace::open(file.path()).expect("a trace"), Chip::default());
    bencher.counter(ItemsCount::new(items)).bench_local(|| {
        let replay = trace.replay(&chip).expect("a chip");
        if is_timed { replay } else { replay.untimed() }.map(|frame| frame.expect("a frame")).count()
    });
}

/// Covers the window many times, in perspective.
fn layers(state: &str) -> String {
    let mesh = "mesh sheet triangles position:4 color texcoord0\n-1 -1 0 1 1 0 0 0 0\n6 -2 0 2 0 1 0 2 0\n-1 3 0 1 0 0 1 0 2\nend";
    format!("{mesh}\n{state}\nrepeat {LAYERS}\ndraw sheet\nend\n")
}

fn pixel_state(name: &str) -> String {
    match name {
        "depth" => "enable depth_test depth_write\nset depth.func always".into(),
        "blend" => "enable blend\nset blend.color add src_alpha one_minus_src_alpha".into(),
        "fog" => "set fog.mode exp".into(),
        "nearest" => format!("{TEXTURE}set texture0.filter nearest nearest off"),
        "bilinear" => format!("{TEXTURE}set texture0.filter linear linear off"),
        "trilinear" => TEXTURE.into(),
        _ => String::new(),
    }
}

const PIXEL_STATES: [&str; 7] = ["gouraud", "depth", "blend", "fog", "nearest", "bilinear", "trilinear"];

#[divan::bench(args = PIXEL_STATES, sample_count = 10)]
fn quads(bencher: Bencher, state: &str) {
    replay(bencher, QUADS, false, &layers(&pixel_state(state)));
}

/// Less the untimed figure, this is the cost of the FIFOs, the shells and the memory system.
#[divan::bench(args = PIXEL_STATES, sample_count = 10)]
fn quads_timed(bencher: Bencher, state: &str) {
    replay(bencher, QUADS, true, &layers(&pixel_state(state)));
}

#[divan::bench(args = ["cull_front cull_back", "cull_front cull_back lighting light0", "cull_back"], sample_count = 10)]
fn triangles(bencher: Bencher, bits: &str) {
    let text = format!("scale 0.2\nenable {bits}\nshape ball sphere 64x32\nrepeat {LAYERS}\ndraw ball\nend\n");
    replay(bencher, LAYERS * 2 * 64 * 32, false, &text);
}

fn main() {
    divan::main();
}
