//! Bad places for output, and being stopped: each ends cleanly, and leaves only whole files.

use std::process::{Command, Stdio};
use std::time::Duration;

use crate::bench::{Bench, THREE_FRAMES};

#[test]
fn no_command_overwrites_an_input() {
    let bench = Bench::new();
    bench.fail("run a.frt --vcd ./a.frt", 1, "this is an input");
    bench.fail("run a.frt --timeline out/../a.frt", 1, "this is an input");
    assert_eq!(bench.read("a.frt"), THREE_FRAMES);
    let chip = bench.succeed("chips wide");
    bench.write("out/chip.toml", &chip);
    bench.fail("size-fifos a.frt --chip out/chip.toml", 1, "this is an input");
    assert_eq!(bench.read("out/chip.toml"), chip);
}

#[test]
fn no_command_overwrites_a_file_that_an_input_names() {
    let bench = Bench::new();
    bench.succeed("run a.frt");
    let (picture, routine) = (bench.pixels("out/frame-0001.png"), ".firmware 1\nret\n");
    bench.write("mine/rest.fw", routine);
    // The trace names its picture only after the frame of that name.
    bench.write("t.frt", "fillrate 1\nwindow 4x4\nswap\nswap\nTexture it \"out\\frame-0001.png\"\n");
    bench.write("m.obj", "mtllib m.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    bench.write("m.mtl", "newmtl unused\nmap_Ks -s 2 2 OUT/frame-0001.png\n");
    bench.write("data.frb", "buffer");
    bench.write(
        "g.gltf",
        r#"{"asset": {"version": "2.0"}, "buffers": [{"uri": "data.frb", "byteLength": 6}],
            "images": [{"uri": "out/frame%2D0001.png"}]}"#,
    );
    for line in [
        "run t.frt",
        "run m.obj --vcd m.mtl",
        "run m.obj --timeline out/frame-0001.png",
        "run a.frt --firmware mine --vcd mine/rest.fw",
        "scene m.obj --reference out/frame-0001.png",
        "scene g.gltf --reference out/frame-0001.png",
        "scene g.gltf -o data.frb",
        "convert g.gltf data.frb",
    ] {
        bench.fail(line, 1, "this is an input");
    }
    assert_eq!(bench.pixels("out/frame-0001.png"), picture);
    assert_eq!([bench.read("data.frb"), bench.read("mine/rest.fw")], ["buffer", routine]);
    assert!(bench.read("m.mtl").starts_with("newmtl"));
}

#[test]
fn no_result_replaces_another() {
    let bench = Bench::new();
    for line in [
        "run a.frt --vcd log --timeline ./log",
        "run a.frt --vcd out/stats.json",
        "scene cube -o b.frb --reference b.frb",
    ] {
        bench.fail(line, 1, "two results would have this name");
    }
    bench.succeed("run a.frt --tap raster,FIFO.Raster --no-images");
    assert_eq!(bench.list("out"), ["stats.json", "tap-raster.jsonl"]);
}

#[test]
fn a_folder_that_cannot_be_written_is_named() {
    let bench = Bench::new();
    bench.fail("run a.frt --out a.frt", 1, "a.frt: cannot write: it is a file");
    bench.fail("explain a.frt --out a.frt/below", 1, "a.frt/below: cannot write");
    bench.fail("run a.frt --vcd missing/w.vcd", 1, "missing/w.vcd: cannot write");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let bench = Bench::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = bench.command("run a.frt").stdout(writer).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    assert_eq!(bench.json("out/stats.json")["complete"], true);
}

#[cfg(unix)]
#[test]
fn running_out_of_room_leaves_only_whole_files() {
    let bench = Bench::new();
    // A limit on file size fails a write part way, as a full disk does. The pictures fit, and the waveform does not.
    let script = "trap '' XFSZ; ulimit -f 64; exec \"$0\" run a.frt --vcd out/w.vcd";
    let mut shell = Command::new("sh");
    let output =
        shell.current_dir(bench.path("")).args(["-c", script, env!("CARGO_BIN_EXE_fillrate")]).output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && stderr.contains("out/w.vcd: cannot write"), "{stderr}");
    let files = bench.list("out");
    assert!(files.iter().all(|name| name.starts_with("frame-") || name == "stats.json"), "{files:?}");
    assert_eq!(bench.json("out/stats.json")["frames"].as_array().unwrap().len(), files.len() - 1);
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_finished_frames_and_their_stats() {
    let bench = Bench::new();
    bench.write("long.frt", "fillrate 1\nwindow 256x256\nrepeat 50000\nclear\nswap\nend\n");
    let mut child = bench.command("run long.frt").stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !bench.path("out/frame-0001.png").exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(5));
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let stats = bench.json("out/stats.json");
    assert_eq!(stats["complete"], false);
    assert_eq!(stats["frames"].as_array().unwrap().len() + 1, bench.list("out").len());
}
