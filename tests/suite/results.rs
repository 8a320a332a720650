//! What the commands write agrees with the chip that they ran.

use crate::bench::{Bench, number};

#[test]
fn a_snapshot_with_depth_alone_has_its_depth_picture_and_a_warning() {
    let bench = Bench::new();
    // The window takes commands 0 to 3, so the clears are 4 and 7, and the colour buffer is back at 8.
    bench.write(
        "shadow.frt",
        "fillrate 1\nwindow 8x8\nclear\nset target.color none\nset clear.depth 0.5\nclear\nset target.color window\nswap\n",
    );
    bench.fail("run shadow.frt --no-images --snapshot 7,8 --depth", 0, "warning: call-7 has no colour buffer");
    let written = ["call-8.png", "depth-call-7.png", "depth-call-8.png", "depth-frame-0000.png", "stats.json"];
    assert_eq!(bench.list("out"), written);
    // The nearest depth in use is black, and only the far plane is white.
    assert_eq!(bench.pixels("out/depth-call-7.png"), [0; 8 * 8 * 3]);
    bench.fail("run shadow.frt --snapshot 0", 1, "command 0: there is no colour buffer yet");
}

#[test]
fn size_fifos_prints_the_widths_of_the_chip_that_it_writes() {
    let bench = Bench::new();
    let printed = bench.succeed("size-fifos a.frt --within 5 --out lean").replace(',', "");
    let row = |name: &str| -> Vec<u64> {
        let line = printed.lines().find_map(|line| line.trim_start().strip_prefix(name)).unwrap();
        line.split_whitespace().filter_map(|cell| cell.parse().ok()).collect()
    };
    let (given, sized) = (bench.stats("a.frt"), bench.stats("a.frt --chip lean/chip.toml"));
    // A smaller table of primitives takes fewer bits of each quad.
    assert!(number(&sized["fifos"]["early_z"]["bits"]) < number(&given["fifos"]["early_z"]["bits"]));
    for (name, fifo) in sized["fifos"].as_object().unwrap() {
        let (depth, width) = (number(&fifo["depth"]), number(&fifo["bits"]));
        assert_eq!(row(&format!("fifo.{name} ")), [depth, width, depth * width], "{name}");
    }
    let buffers = printed.lines().skip(1).take_while(|line| !line.is_empty());
    let bits: u64 = buffers.map(|line| line.split_whitespace().last().unwrap().parse::<u64>().unwrap()).sum();
    assert_eq!(row("as given")[1], number(&given["cycles"]));
    assert_eq!(row("sized with the queues"), [bits, number(&sized["cycles"])]);
}
