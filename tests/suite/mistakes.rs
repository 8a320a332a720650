//! A beginner's mistakes, which must still run, and not in silence.

use crate::bench::Bench;

const TRIANGLE: &str = "begin triangles position:3\n-1 -1 -1\n1 -1 -1\n0 1 -1\nend\n";

fn warnings(bench: &Bench, body: &str, options: &str) -> String {
    bench.write("m.frt", format!("fillrate 1\nwindow 16x16\n{body}swap\n"));
    let output = bench.command(&format!("run m.frt --no-images{options}")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn each_ordinary_mistake_gets_a_warning() {
    let bench = Bench::new();
    assert!(!warnings(&bench, &format!("clear\n{TRIANGLE}"), "").contains("warning"));
    for (body, words) in [
        (format!("clear\nperspective 50 1.33 0.5 30\n{TRIANGLE}"), "near"),
        (format!("set pixel.flags depth_test\n{TRIANGLE}"), "clear"),
        (format!("clear\n{}", TRIANGLE.replace("end", "0 0 0\nend")), "left over"),
        (format!("clear\n{}", TRIANGLE.replace(" -1\n", " -5\n")), "clip"),
    ] {
        let said = warnings(&bench, &body, "");
        assert!(said.contains("warning") && said.contains(words), "{body}: {said}");
    }
}

#[test]
fn a_whole_number_for_a_fraction_in_firmware_gets_a_warning() {
    let bench = Bench::new();
    bench.write("mine/red.fw", ".firmware 1\nset clear.color[0], 1\nret\n");
    assert!(warnings(&bench, "call red\nclear\n", " --firmware mine").contains("red.fw"));
    bench.fail("run m.frt", 1, "--firmware");
}

#[test]
fn opengls_spellings_draw_the_same() {
    let bench = Bench::new();
    let [ours, theirs] = ["less_equal", "lequal"].map(|name| {
        let state = format!("set pixel.flags depth_test depth_write\nset depth.func {name}\n");
        assert!(
            !warnings(&bench, &format!("clear\n{state}{}", TRIANGLE.replace(" -1\n", " 1\n")), "").contains("warning")
        );
        bench.stats("m.frt")["frames"][0]["hash"].clone()
    });
    assert_eq!(ours, theirs);
}

#[test]
fn a_masked_frame_is_not_blamed_on_a_stencil_test_that_some_pixels_pass() {
    let mask = format!(
        "enable stencil_test\nset stencil.front.ops keep keep replace\nset stencil.front.test always 1\n{TRIANGLE}"
    );
    let body = format!("clear\nset target.write none\n{mask}set stencil.front.test equal 1\nscale 2 2\n{TRIANGLE}");
    assert!(warnings(&Bench::new(), &body, "").contains("`target.write`"));
}

#[test]
fn a_key_of_a_part_that_the_chip_lacks_gets_a_warning() {
    let bench = Bench::new();
    assert!(warnings(&bench, "clear\n", " --set binner.deferred=true").contains("needs `raster.mode=tiled`"));
    assert!(!warnings(&bench, "clear\n", " --chip tiler --set binner.deferred=true").contains("warning"));
    for (modes, is_idle) in [("tiled", true), ("tiled,immediate", false)] {
        let line = format!("sweep m.frt --vary color_cache.size=4096,8192 --vary raster.mode={modes} --out sweep");
        let said = String::from_utf8(bench.command(&line).output().unwrap().stderr).unwrap();
        assert_eq!(said.contains("`color_cache.size` changes nothing"), is_idle, "{said}");
    }
}

#[test]
fn a_tiler_tells_of_its_second_setup_and_of_partial_renders() {
    let bench = Bench::new();
    bench.copy("traces/bound-setup.frt", "a.frt");
    let printed = bench.succeed("run a.frt --chip tiler --set setup.rate=0.02");
    assert!(printed.contains("in all of setup, binner") && !printed.contains("partial render"), "{printed}");
    assert!(bench.succeed("run a.frt --chip tiler --set binner.parameter_bytes=65536").contains("partial renders"));
}
