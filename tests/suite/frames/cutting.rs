//! What `convert --frames` puts in a cut, and what it refuses.

use super::{assert_same, check_all_ways, records};
use crate::bench::Bench;

const TWO_TEXTURES: &str = "fillrate 1
window 16x16
texture unused 1x1
abcdef
end
texture late 1x1
123456
end
mesh first triangles position:2
-1 -1
1 -1
0 0.625
end
mesh other triangles position:2
-1 -1
1 -1
0 0.875
end
repeat 3
clear
draw other
swap
end
clear
draw first
swap
set texture0.image late
clear
draw first
swap
";

#[test]
fn the_first_frame_holds_what_the_chosen_ones_need_and_nothing_else() {
    let bench = Bench::new();
    bench.write("t.frt", TWO_TEXTURES);
    assert!(bench.succeed("convert t.frt cut.frt --frames 3-4").contains("--frames 1-2"));
    let cut = bench.read("cut.frt");
    let (first, _) = cut.split_once("swap").unwrap();
    // 0.625 and 0.875 as stored.
    assert!(first.contains("123456ff") && first.contains("0000203f"), "{cut}");
    assert!(["abcdef", "0000603f", "\ndraw ", "interlude"].iter().all(|unwanted| !first.contains(unwanted)), "{cut}");
    assert!(!cut.contains("interlude") && cut.matches("swap").count() == 3, "{cut}");
    // It serves chips that it was not cut for.
    for chip in ["tiler", "n64", "default --set precision.samples=4"] {
        let whole = records(&bench.stats(&format!("t.frt --frames 3-4 --chip {chip}")));
        assert_same(&records(&bench.stats(&format!("cut.frt --frames 1- --chip {chip}"))), &whole, chip);
    }
}

#[test]
fn a_cut_with_gaps_can_be_converted_and_cut_again() {
    let bench = Bench::new();
    bench.write("t.frt", TWO_TEXTURES.replace("repeat 3\n", "repeat 3\nrotate 9\nbuffer spare 64\n"));
    bench.succeed("convert t.frt gaps.frb --frames 0,2,4");
    bench.succeed("convert gaps.frb gaps.frt");
    assert!(bench.read("gaps.frt").contains("call interlude-begin"));
    let whole = records(&bench.stats("t.frt --frames 0,2,4"));
    assert_same(&records(&bench.stats("gaps.frt --frames 1-")), &whole, "as text");
    check_all_ways(&bench, "gaps.frt", &[1, 3], "");
}

#[test]
fn a_swap_of_the_users_own_is_allowed_for() {
    let bench = Bench::new();
    let exchange =
        "get a, display.back\nget b, display.front\nset display.back, b\nset display.front, a\nset target.color[0], b";
    bench.write("mine/swap.fw", format!(".firmware 1\n.scalars a, b\nkick present\n{exchange}\nret\n"));
    let start = "window 16x16\nimage front surface rgba8 16x16\nset display.back window\nset display.front front\n";
    bench.write("t.frt", TWO_TEXTURES.replace("window 16x16\n", start).replace("clear\ndraw first", "draw first"));
    check_all_ways(&bench, "t.frt", &[3, 4], "--firmware mine");
}

#[test]
fn what_cannot_be_cut_exactly_is_refused_and_nothing_is_written() {
    let bench = Bench::new();
    bench.write("t.frt", TWO_TEXTURES.replace("16x16", "16x16 samples 4").replace("late\nclear", "late"));
    check_all_ways(&bench, "t.frt", &[3, 4], "");
    bench.fail("convert t.frt no.frb --frames 4", 1, "t.frt: frame 4: it cannot be cut out: it needs the samples");
    bench.fail("convert t.frt no.frb --frames 3,5", 1, "there is no frame 5");
    assert!(!bench.path("no.frb").exists());
}

#[test]
fn an_interlude_out_of_place_is_named() {
    let bench = Bench::new();
    for (statements, cause) in [
        ("clear\ncall interlude-begin", "line 5: an interlude can begin only straight after a swap"),
        ("call interlude-begin\nswap", "line 5: an interlude cannot hold a swap"),
        ("call interlude-end", "line 4: no interlude has begun"),
        ("call interlude-begin\nclear", "the trace ends inside an interlude"),
    ] {
        bench.write("t.frt", format!("fillrate 1\nwindow 8x8\nswap\n{statements}\n"));
        bench.fail("run t.frt", 1, cause);
    }
}
