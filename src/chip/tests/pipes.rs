//! Parallel pipes, deferred shading and the layout of memory, against known results.

use super::random::Random;
use super::*;
use crate::chip::kind_of;

/// Right-angled triangles with these legs, at seeded places in a window of 512×512.
fn scattered(count: usize, legs: f64) -> Canvas {
    let mut canvas = Canvas::new(512, 512);
    let mut random = Random(1);
    let mut triangle = |_| {
        let [x, y] = [0; 2].map(|_| f64::from(random.below(384)));
        [[x, y, 0.5], [x + legs, y, 0.5], [x, y + legs, 0.5]]
    };
    canvas.shape(Topology::Triangles, &(0..count).flat_map(&mut triangle).collect::<Vec<_>>());
    canvas
}

#[test]
fn four_pipes_fill_the_screen_nearly_four_times_as_fast_and_one_tile_no_faster() {
    let speedup = |keys: &str, commands: &[Numbered]| {
        counts(&format!("ideal {keys}"), commands).cycles as f64
            / counts(&format!("ideal {keys} pixel.pipes=4"), commands).cycles as f64
    };
    for keys in [
        "pixel.pattern=columns",
        "pixel.pattern=diagonal",
        "pixel.pattern=van_der_corput",
        "raster.mode=tiled raster.tile=32",
    ] {
        assert!((3.5..=4.0).contains(&speedup(keys, &window(512, COVER))), "{keys}");
        assert!(speedup(keys, &window(64, &repeated("triangles", "1 1 0\n15 1 0\n1 15 0", 200))) <= 1.0, "{keys}");
    }
    let column = window(512, &repeated("quads", "0 0 0\n2 0 0\n2 512 0\n0 512 0", 20));
    assert!(speedup("pixel.pattern=columns", &column) <= 1.0 && speedup("pixel.pattern=diagonal", &column) > 2.0);
}

/// Molnar, Cox, Ellsworth and Fuchs, "A Sorting Classification of Parallel Rendering", 1994.
#[test]
fn primitives_go_to_as_many_pipes_as_the_overlap_formula_says() {
    // A box of 7 pixel centres is 6 wide. It meets at most 2×2 tiles, and this pattern gives those to different pipes.
    let triangles = scattered(6000, 7.0).finish();
    for tile in [8, 16, 32] {
        let counts =
            counts(&format!("ideal pixel.pipes=16 pixel.pattern=van_der_corput raster.tile={tile}"), &triangles);
        let taken =
            counts.stages.iter().filter(|stage| kind_of(stage.name) == "raster").map(|stage| stage.packets_in).sum();
        assert_near(taken, 6000.0 * (1.0 + 6.0 / f64::from(tile)).powi(2), 0.03);
    }
}

/// Eldridge, Igehy and Hanrahan, "Pomegranate", 2000: primitives come in runs that fall on one part of the screen.
#[test]
fn large_tiles_lose_balance_and_deep_queues_win_it_back() {
    let corner = |at: u32| (at % 16 * 8 + at / 256 % 4 * 128, at / 16 % 16 * 8 + at / 1024 * 128);
    let mesh: String =
        (0..4096).map(corner).map(|(x, y)| format!("{x} {y} 0\n{} {y} 0\n{x} {} 0\n", x + 8, y + 8)).collect();
    let mesh = window(512, &format!("begin triangles\n{mesh}end"));
    let cycles = |tile: u32, depth: u32| {
        counts(&format!("ideal {FAST_FRONT} pixel.pipes=4 raster.tile={tile} fifo.raster={depth}"), &mesh).cycles
    };
    assert!(cycles(128, 8) > 3 * cycles(8, 8));
    assert!(cycles(128, 1024) < cycles(8, 8) * 3 / 2);
}

#[test]
fn small_tiles_raise_texture_traffic_unless_a_cache_is_shared() {
    let state =
        "image t 2d rgba8 256x256 levels 1\nswap\nset texture0.image t\nset texture0.filter linear linear off\n";
    let floor = window(
        256,
        &format!("{state}begin triangles position:2 texcoord0\n0 0 0.01 0.01\n512 0 2.01 0.01\n0 512 0.01 2.01\nend"),
    );
    let read =
        |keys: &str| counts(&format!("default pixel.pipes=4 {keys}"), &floor).counter("traffic_texture", "read_bytes");
    assert!(read("raster.tile=4") > 2 * read("raster.tile=64"));
    assert_near(read("raster.tile=4 texture.shared_cache=true"), 256.0 * 256.0 * 4.0, 0.05);
}

#[test]
fn rows_shaped_like_the_screen_cut_row_changes() {
    let triangles = scattered(300, 60.0).finish();
    let changes = |pages: bool| {
        counts(&format!("default scanout.hz=0 memory.screen_pages={pages}"), &triangles).counter("memory", "row_misses")
    };
    assert!(changes(true) * 4 < changes(false) * 3, "{} and {}", changes(true), changes(false));
}

fn layers(state: &str) -> Vec<Numbered> {
    let layer = |index: u32| format!("0 0 {0}\n256 0 {0}\n0 256 {0}\n", f64::from(index) / 10.0);
    window(
        128,
        &format!(
            "clear\nenable depth_test depth_write\n{state}begin triangles\n{}end",
            (0..8).map(layer).collect::<String>()
        ),
    )
}

#[test]
fn a_deferred_tiler_shades_each_pixel_once_unless_the_colour_under_it_counts() {
    let shaded = |chip: &str, state: &str| counts(chip, &layers(state)).counter("fragment", "pixels") / (128 * 128);
    assert_eq!(
        [shaded("tiler", ""), shaded("deferred", ""), shaded("deferred binner.double_buffer=false", "")],
        [8, 1, 1]
    );
    assert_eq!([shaded("deferred", BLEND), shaded("deferred", "set alpha.func greater\n")], [8, 8]);
    assert!(shaded("deferred binner.tags=2", "") >= 4, "two tags tell no more than two layers apart");
    assert!(counts("deferred memory.perfect=true", &layers("")).cycles >= 8 * 64 * 64, "every layer is still tested");
}

#[test]
fn a_deferred_tiler_resolves_samples_on_chip() {
    let mut canvas = Canvas::with_formats(60, 50, [Format::Rgba8, Format::Depth24Stencil8], 4);
    canvas.clear_all();
    canvas.shape(Topology::Triangles, &[[1.0, 2.0, 0.5], [55.0, 9.0, 0.5], [20.0, 47.0, 0.5]]);
    let commands = canvas.finish();
    let frame = frames(gpu(&chip("deferred")), &commands).pop().unwrap();
    assert!(frame.picture == untimed(&Chip::default(), &commands)[0].picture);
    let moved = |client, way| frame.counts.counter(client, way);
    assert_eq!([moved("traffic_color", "written_bytes"), moved("traffic_texture", "read_bytes")], [60 * 50 * 4, 0]);
}

#[test]
fn each_replacement_policy_misses_as_a_plain_model_of_it_does() {
    // One set of four lines, each an 8×8 block of the target, and a dot in the block of each number.
    let misses = |policy: &str, blocks: &[u32]| {
        let dots: String = blocks.iter().map(|block| format!("{}.5 0.5 0\n", 8 * block)).collect();
        let keys = format!("default color_cache.size=1024 color_cache.replacement={policy}");
        counts(&keys, &window(64, &format!("begin points\n{dots}end"))).counter("color_cache", "misses")
    };
    // 4 replaces 1 by age of use, 0 by age of arrival, and 2 by the tree, which points away from 0 and then from 3.
    let after = |policy| [0, 1, 2].map(|block| misses(policy, &[0, 1, 2, 3, 0, 4, block]) - 5);
    assert_eq!([after("lru"), after("fifo"), after("pseudo_lru")], [[0, 1, 0], [1, 0, 0], [0, 0, 1]]);
    let circle: Vec<_> = (0..500).map(|at| at % 5).collect();
    // On a loop of five, a random victim is 1 to 4 places ahead, and so one access in 2.5 misses.
    assert_eq!(misses("lru", &circle), 500);
    assert_near(misses("random", &circle), 200.0, 0.15);
}

#[test]
fn searching_the_tags_takes_as_long_in_a_wide_tile_as_its_quads_need() {
    let points = window(256, &repeated("points", "1.5 1.5 0", 100));
    let counts = counts(
        "ideal raster.mode=tiled binner.deferred=true binner.tags=1 binner.tag_rate=2 raster.tile=256x2",
        &points,
    );
    assert!(counts.cycles >= 99 * 128 / 2);
}
