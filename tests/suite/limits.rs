//! The limits of `docs/limits.md` that a user meets through files. The others are tested beside their code.

use std::fs::File;

use crate::bench::Bench;

#[test]
fn a_trace_past_a_limit_of_the_chip_is_refused_with_its_line() {
    let bench = Bench::new();
    for (statement, cause) in [
        ("image it 2d rgba8 8193x1", "an image's sides must be 1 to 8192"),
        ("image it 3d rgba8 1x1x2049", "a 3d image cannot be 1x1x2049"),
        ("image it 3d rgba8 8192x8192x2048", "buffers and images need"),
        ("buffer it 268435457", "a buffer holds at most 268435456 bytes"),
        ("draw points 0 67108865", "a draw of 67108865 vertices"),
    ] {
        bench.write("big.frt", format!("fillrate 1\nwindow 8x8\n{statement}\n"));
        bench.fail("run big.frt", 1, &format!("big.frt: line 3: {cause}"));
    }
}

#[test]
fn too_many_buffers_are_refused() {
    let bench = Bench::new();
    let buffers: String = (1..=(1 << 20) + 1).map(|handle| format!("buffer {handle} 0\n")).collect();
    bench.write("many.frt", format!("fillrate 1\n{buffers}"));
    bench.fail("run many.frt --untimed", 1, "at most 1048576 buffers and images");
}

#[test]
fn files_that_are_too_large_or_too_many_are_refused() {
    let bench = Bench::new();
    bench.write("firmware/draw.fw", "");
    for (name, options) in [("big.toml", "--chip big.toml"), ("firmware/draw.fw", "--firmware firmware")] {
        File::create(bench.path(name)).unwrap().set_len((1 << 20) + 1).unwrap();
        bench.fail(&format!("run a.frt {options}"), 1, "larger than the limit of 1 MiB");
    }
    (0..257).for_each(|number| bench.write(&format!("many/{number}.fw"), ""));
    bench.fail("run a.frt --firmware many", 1, "1 to 256 files");

    image::GrayImage::new(8193, 1).save(bench.path("wide.png")).unwrap();
    bench.write("wide.frt", "fillrate 1\ntexture it \"wide.png\"\n");
    bench.fail("run wide.frt", 1, "1 to 8192 pixels");
}

#[test]
fn firmware_that_never_returns_ends_the_run() {
    let bench = Bench::new();
    bench.write("spin/swap.fw", ".firmware 1\nagain: kick fill\njump again\nret\n");
    bench.fail("run a.frt --firmware spin", 1, "routine `swap` (firmware line 3): it will never return");
}
