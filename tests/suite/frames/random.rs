//! Seeded random traces whose frames build on each other in every way that the chip offers.

use fillrate::{Chip, Trace};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use super::check_all_ways;
use crate::bench::Bench;

const FRAMES: u64 = 9;

const START: &str = "fillrate 1
image front surface rgba8 23x18
image back surface rgba8 23x18
image depth surface depth24_stencil8 23x18
image small surface depth16 8x8
image map 2d rgba8 16x16 levels 3
image cube cube rgb565 8x8x6
image shadow 2d depth24_stencil8 23x18
buffer shared 36
write_buffer shared 0 f32
-0.9 -0.8 0.1  0.7 -0.2 -0.4  -0.1 0.9 0.6
end
set target.color back
set target.depth depth
set display.back back
set display.front front
set blend.color add dst_alpha one_minus_src_alpha
enable depth_test depth_write
";

/// Moves a vertex by a word that only the firmware reads and writes.
const NUDGE: &str = ".firmware 1
.arguments vertices
.scalars x
load x, vertices, 0, 0
xor x, x, 0x300000
store x, vertices, 0, 0
ret
";

const CHIPS: [&str; 9] = [
    "",
    "",
    "raster.mode=tiled raster.tile=8",
    "depth.compression=true depth.hierarchical=true depth.fast_clear=true",
    "depth.compression=true raster.tile=4 depth_cache.line=1024",
    "pixel.pipes=3 raster.tile=8 depth.hierarchical=true",
    "raster.mode=tiled binner.deferred=true texture.memories=1",
    "precision.color_bits=16",
    "depth.hierarchical=true depth.early=false",
];

fn color() -> impl Strategy<Value = String> {
    [0..5u8, 0..5, 0..5, 0..5].prop_map(|parts| parts.map(|part| (f64::from(part) / 4.0).to_string()).join(" "))
}

fn rect() -> impl Strategy<Value = String> {
    prop_oneof![
        Just("0 0 99 99".into()),
        [0..9u8, 0..9, 1..20, 1..20].prop_map(|parts| parts.map(|it| it.to_string()).join(" "))
    ]
}

/// Statements that set some state, and those that undo them.
fn state() -> impl Strategy<Value = (String, &'static str)> {
    let fixed = |set: &str, undo| Just((set.to_owned(), undo));
    let target = |set| fixed(set, "set target.color back\nset target.depth depth");
    prop_oneof![
        6 => fixed("", ""),
        2 => rect().prop_map(|rect| (format!("enable scissor\nset scissor.rect {rect}"), "disable scissor")),
        2 => select(&["red|green|blue", "alpha", "green", "none"][..])
            .prop_map(|channels| (format!("set target.write {channels}"), "set target.write red|green|blue|alpha")),
        1 => fixed("set stencil.front.write 3", "set stencil.front.write 255"),
        1 => fixed("enable blend", "disable blend"),
        1 => fixed("disable depth_write", "enable depth_write"),
        1 => fixed("disable depth_test", "enable depth_test"),
        2 => select(&["always 0 255\nset stencil.front.ops keep invert increment", "not_equal 1 1\nset stencil.front.ops keep keep keep"][..])
            .prop_map(|test| (format!("enable stencil_test\nset stencil.front.test {test}"), "disable stencil_test")),
        1 => target("set target.color front"),
        1 => target("set target.depth small"),
        2 => select(&["map 0", "map 1", "cube 0 2", "cube 0 4"][..]).prop_map(|slice| {
            (format!("set target.color {slice}\nset target.depth none"), "set target.color back\nset target.depth depth")
        }),
    ]
}

fn clear() -> impl Strategy<Value = String> {
    let buffers = select(&["", "", "color", "color depth", "depth", "stencil"][..]);
    (color(), 5..10, 0..3, buffers).prop_map(|(color, depth, stencil, buffers)| {
        format!("set clear.color {color}\nset clear.depth 0.{depth}\nset clear.stencil {stencil}\nclear {buffers}")
    })
}

fn triangle() -> impl Strategy<Value = String> {
    let vertex = ([-12..12, -12..12, -9..9], color())
        .prop_map(|([x, y, z], color)| format!("{x}e-1 {y}e-1 {z}e-1 {color} {x}e-1 {y}e-1 0.5\n"));
    vec(vertex, 3)
        .prop_map(|vertices| format!("begin triangles position color:4 texcoord0:3\n{}end", vertices.concat()))
}

fn copy() -> impl Strategy<Value = String> {
    let pairs = [
        ("back", "map"),
        ("back", "map 2"),
        ("front", "back"),
        ("front", "cube 0 4"),
        ("map 1", "back"),
        ("cube 0 2", "map"),
        ("depth", "shadow"),
        ("shadow", "depth"),
    ];
    (select(pairs.to_vec()), rect()).prop_map(|((source, target), rect)| {
        format!("set blit.source {source}\nset blit.target {target}\nset blit.rect {rect}\ncopy")
    })
}

fn upload() -> impl Strategy<Value = String> {
    let place = select(
        &[("map 0 3 4 0 2x2", 4), ("map 2 0 0 0 4x4", 16), ("depth 0 9 9 0 3x3", 9), ("cube 0 0 0 4 8x8", 32)][..],
    );
    (place, any::<u32>()).prop_map(|((place, words), word)| {
        format!("write_image {place} hex\n{}\nend", format!("{word:08x} ").repeat(words))
    })
}

fn statement() -> impl Strategy<Value = String> {
    let shared = "set position.stream shared 0 12 f32 3\ndraw triangles 0 3";
    let work = prop_oneof![3 => clear(), 4 => triangle(), 1 => Just(shared.to_owned())];
    let others = [
        "mipmap map",
        "call nudge shared",
        "image map 2d rgba8 16x16 levels 3",
        "buffer spare 5000",
        "destroy 99",
        "image 99 2d rgba8 30x30",
        "set display.filter edges",
        "set display.filter off",
        "set display.front none",
        "set display.front front",
    ];
    prop_oneof![
        8 => (state(), work).prop_map(|((set, undo), work)| format!("{set}\n{work}\n{undo}")),
        2 => (select(&["map", "cube", "shadow"][..]), triangle())
            .prop_map(|(image, triangle)| format!("set texture0.image {image}\n{triangle}\nset texture0.image none")),
        2 => copy(),
        1 => upload(),
        2 => select(others.to_vec()).prop_map(String::from),
    ]
}

fn trace() -> impl Strategy<Value = String> {
    let frame = (select(&["", "clear", "clear color depth"][..]), vec(statement(), 0..7));
    let frame = frame.prop_map(|(start, statements)| format!("{start}\n{}\nswap\n", statements.join("\n")));
    vec(frame, FRAMES as usize).prop_map(|frames| format!("{START}{}", frames.concat()))
}

/// `PROPTEST_CASES` asks for more.
fn config() -> Config {
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { Config::default().cases } else { 60 };
    Config {
        cases,
        rng_seed: RngSeed::Fixed(19),
        failure_persistence: None,
        max_shrink_iters: 300,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn random_frames_are_the_same_however_reached(
        text in trace(),
        frames in btree_set(0..FRAMES, 1..5),
        keys in select(&CHIPS[..]),
    ) {
        let bench = Bench::new();
        bench.write("t.frt", text);
        bench.write("mine/nudge.fw", NUDGE);
        let frames: Vec<u64> = frames.into_iter().collect();
        let options = keys.split_whitespace().fold("--firmware mine".to_owned(), |line, key| format!("{line} --set {key}"));
        check_all_ways(&bench, "t.frt", &frames, &options);

        // A workload is prepared on one chip and run on another.
        let mut chip = Chip::default();
        keys.split_whitespace().flat_map(|key| key.split_once('=')).for_each(|(key, value)| chip.set(key, value).unwrap());
        let trace = Trace::open(bench.path("t.frt")).unwrap().firmware(bench.path("mine")).unwrap();
        let full: Vec<_> = trace.replay(&chip).unwrap().map(|frame| frame.unwrap().stats.cycles()).collect();
        let list = frames.iter().map(u64::to_string).collect::<Vec<_>>().join(",");
        let workload = trace.frames(&list).unwrap().prepare(&Chip::default()).unwrap();
        prop_assert_eq!(workload.run(&chip).unwrap().cycles(), frames.iter().map(|&frame| full[frame as usize]).sum::<u64>());
    }
}
