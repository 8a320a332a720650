//! Which frames a fast-forward draws, and what else must not change with it or with the number of jobs.

use super::check_all_ways;
use crate::bench::Bench;

const SHAPE: &str = "fillrate 1\nwindow 32x24\nshape ball sphere 6x4\nscale 0.3\nenable depth_test depth_write\n";
const DRAW: &str = "rotate 7\ntranslate 0.2 0 0\ndraw ball\n";

/// How many of the frames before `frame` are drawn to reach it.
fn drawn_for(frame: u64, statements: &str) -> u64 {
    let bench = Bench::new();
    bench.write("t.frt", format!("{SHAPE}{statements}"));
    check_all_ways(&bench, "t.frt", &[frame], "");
    let text = bench.succeed(&format!("run t.frt --frames {frame} --no-images"));
    let (_, rest) = text.split_once(&format!("fast-forward through {frame} frames, drawing ")).expect(&text);
    rest.split(';').next().unwrap().parse().unwrap()
}

fn frames(count: u32, start: &str) -> String {
    format!("repeat {count}\n{start}\n{DRAW}swap\nend\n")
}

#[test]
fn a_frame_that_clears_needs_no_other() {
    assert_eq!(drawn_for(49, &frames(50, "clear")), 0);
    assert_eq!(drawn_for(9, &frames(10, "clear color\nclear depth")), 0);
    let mipmaps = "texture tiles 2x2\nffffff 3060c0\n3060c0 ffffff\nend\nset texture0.image tiles\n";
    assert_eq!(drawn_for(9, &format!("{mipmaps}{}", frames(10, "clear"))), 0);
}

#[test]
fn frames_are_drawn_back_to_the_last_whole_clear() {
    for start in ["clear depth", "set target.write red\nclear\nset target.write red|green|blue|alpha"] {
        assert_eq!(drawn_for(9, &(frames(6, "clear") + &frames(4, start))), 4, "{start}");
    }
    let scissored = "enable scissor\nset scissor.rect 0 0 32 23\nclear\ndisable scissor";
    assert_eq!(drawn_for(9, &(frames(6, "clear") + &frames(4, scissored))), 4);
}

#[test]
fn only_the_frame_that_made_a_texture_or_a_stencil_is_drawn() {
    let copy = "image map 2d rgba8 16x16\nset blit.source window\nset blit.target map\nset blit.rect 0 0 16 16\n";
    let made = format!("{}clear\n{DRAW}{copy}copy\nswap\n", frames(3, "clear"));
    assert_eq!(drawn_for(9, &format!("{made}set texture0.image map\n{}", frames(6, "clear"))), 1);
    assert_eq!(drawn_for(9, &format!("{made}{}", frames(6, "clear"))), 0);

    let mask = format!("clear\nenable stencil_test\nset stencil.front.ops keep keep invert\n{DRAW}swap\n");
    let tested = "set stencil.front.ops keep keep keep\nset stencil.front.test equal 0 255\n";
    assert_eq!(drawn_for(9, &format!("{mask}{tested}{}", frames(9, "clear color depth"))), 1);
}

#[test]
fn a_chain_longer_than_what_is_kept_is_still_exact() {
    assert_eq!(drawn_for(299, &frames(300, "clear depth")), 299);
}

#[test]
fn a_frame_too_large_to_keep_is_drawn_as_it_streams_by() {
    let bench = Bench::new();
    image::RgbImage::new(1024, 1024).save(bench.path("big.png")).unwrap();
    let large = format!("{DRAW}{}swap\n", "texture big \"big.png\" levels 1\n".repeat(17));
    bench.write("t.frt", format!("{SHAPE}{}{large}{}", frames(3, "clear"), frames(2, "clear depth")));
    let hashes = |arguments: &str| {
        let stats = bench.stats(&format!("t.frt --untimed {arguments}"));
        stats["frames"].as_array().unwrap().iter().map(|frame| frame["hash"].clone()).collect::<Vec<_>>()
    };
    let all = hashes("--jobs 1");
    assert_eq!(hashes("--frames 5"), all[5..]);
    assert_eq!(hashes("--frames 2- --jobs 2"), all[2..]);
}

#[test]
fn every_file_has_the_same_bytes_for_any_number_of_jobs() {
    let bench = Bench::new();
    // The last frames leave the depth buffer alone, and the trace ends in a fault.
    let flat = format!("disable depth_test depth_write\n{}", frames(4, "clear color"));
    bench.write(
        "t.frt",
        format!("{SHAPE}{}{}{flat}set texture0.image 77\ndraw ball\n", frames(5, "clear"), frames(3, "")),
    );
    let files = |arguments: &str| {
        bench.fail(&format!("run t.frt --depth --stencil --out out {arguments}"), 1, "there is no image 77");
        let read = |name: String| (std::fs::read(bench.path(&format!("out/{name}"))).unwrap(), name);
        let files: Vec<_> = bench.list("out").into_iter().map(read).collect();
        std::fs::remove_dir_all(bench.path("out")).unwrap();
        files
    };
    let all = files("--jobs 1");
    assert_eq!(all.len(), 3 * 12 + 1);
    assert!(files("--jobs 2") == all && files("--jobs 7") == all);
    assert!(files("--untimed --jobs 3") == files("--untimed --jobs 1"));
    let stepped = files("--frames 2-:4 --jobs 1");
    assert!(stepped == files("--frames 2-:4 --jobs 2"));
    assert_eq!(stepped.iter().filter(|file| all.contains(file)).count(), 3 * 3);
}

#[test]
fn a_fault_in_a_skipped_frame_is_still_reported() {
    let bench = Bench::new();
    bench.write(
        "t.frt",
        "fillrate 1\nwindow 8x8\nclear\nswap\nset texture0.image 77\ndraw points 0 1\nswap\nclear\nswap\n",
    );
    bench.fail("run t.frt --frames 2", 1, "t.frt: line 6:");
}

#[test]
fn a_snapshot_far_into_a_trace_sees_what_earlier_frames_left() {
    let bench = Bench::new();
    bench.write("t.frt", format!("{SHAPE}{}{}", frames(4, "clear"), frames(3, "clear depth")));
    bench.succeed("run t.frt --untimed --snapshot 12- --depth --out all");
    let calls = bench.list("all").iter().filter(|name| name.starts_with("call-")).count() + 12;
    for call in (12..calls).step_by(5) {
        bench.succeed(&format!("run t.frt --untimed --frames 0 --snapshot {call} --depth --out one"));
        for name in [format!("call-{call}.png"), format!("depth-call-{call}.png")] {
            assert!(bench.pixels(&format!("one/{name}")) == bench.pixels(&format!("all/{name}")), "{name}");
        }
    }
    assert!(bench.pixels(&format!("all/call-{}.png", calls - 1)) == bench.pixels("all/frame-0006.png"));
}

#[test]
fn a_contact_sheet_shows_the_chosen_frames() {
    let bench = Bench::new();
    assert!(bench.succeed("info a.frt --sheet all.png").contains("wrote 3 thumbnails to all.png"));
    bench.succeed("info a.frt --sheet ends.png --frames 0-:2");
    let has = |name: &str, color: [u8; 3]| bench.pixels(name).as_chunks::<3>().0.contains(&color);
    let (red, blue, green) = ([255, 0, 0], [0, 0, 255], [0, 255, 0]);
    assert_eq!([red, blue, green].map(|color| has("all.png", color)), [true; 3]);
    assert_eq!([red, blue, green].map(|color| has("ends.png", color)), [true, false, true]);
    bench.fail("info a.frt --sheet a.frt", 1, "this is an input");
}
