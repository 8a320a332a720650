//! `fillrate record`, on small programs that run on Mesa in a virtual X server.

use std::fs;
use std::process::{Command, Output};

use crate::bench::{Bench, project_file};

fn compile(bench: &Bench, source: &str, flags: &str) {
    let mut compile = Command::new("cc");
    compile.arg(project_file(source)).args(["-Wall", "-Wextra", "-Werror"]).args(flags.split_whitespace());
    assert!(compile.arg("-o").arg(bench.path("program")).status().unwrap().success());
}

/// Records to `a.trace`.
fn record(bench: &Bench, options: &str, program: &[&str]) -> (Option<i32>, String, String) {
    let words = ["record", "-o", "a.trace"].into_iter().chain(options.split_whitespace()).chain(["--"]);
    with_display(bench, words.chain(program.iter().copied()))
}

/// Runs fillrate in a virtual X server, and gives its exit status, standard output and standard error.
pub fn with_display<'a>(bench: &Bench, words: impl Iterator<Item = &'a str>) -> (Option<i32>, String, String) {
    let mut command = Command::new("xvfb-run");
    // Older versions of xvfb-run join the two streams, and any has a status of its own if its clean-up fails.
    command.args(["-a", "-s", "-screen 0 640x480x24", "sh", "-c", "\"$@\" 2>errors; echo $? >status", "sh"]);
    command.arg(env!("CARGO_BIN_EXE_fillrate")).args(words);
    let Output { stdout, .. } = command.current_dir(bench.path(".")).output().unwrap();
    let [status, errors] = ["status", "errors"].map(|name| {
        let text = fs::read_to_string(bench.path(name)).unwrap();
        fs::remove_file(bench.path(name)).unwrap();
        text
    });
    (status.trim().parse().ok(), String::from_utf8_lossy(&stdout).into(), errors)
}

#[test]
fn without_apitrace_record_says_how_to_install_it() {
    let bench = Bench::new();
    let mut record = bench.command("record -o out.trace --");
    let output = record.arg(env!("CARGO_BIN_EXE_fillrate")).env("PATH", bench.path("nothing")).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("apt install apitrace"), "{output:?}");
    assert_eq!((output.status.code(), bench.list(".")), (Some(1), vec!["a.frt".into()]));
}

#[test]
#[ignore = "needs apitrace, xvfb, Mesa, a C compiler and the GL, EGL and X11 headers"]
fn record_captures_glx_and_egl_programs() {
    // Behind a script, `record` cannot see that the program uses EGL, and has to find out.
    let programs = [("rings", "-DUSE_GLX", &["./program", "rings"][..]), ("chart", "-DUSE_EGL", &["sh", "start"])];
    for (name, api, program) in programs {
        let bench = Bench::new();
        bench.write("start", "./program chart");
        compile(&bench, "traces/opengl/sampler.c", &format!("{api} -lEGL -lGL -lX11 -lm"));
        let (status, printed, errors) = record(&bench, "", program);
        assert_eq!(status, Some(0), "{errors}");
        let offered = printed.lines().rfind(|line| line.starts_with("OpenGL")).unwrap();
        assert!(offered.starts_with("OpenGL 1.5:") && offered.contains("GL_EXT_framebuffer_object"), "{offered}");
        assert!(!offered.contains("shader"), "{offered}");
        assert_eq!(bench.list("."), ["a.frt", "a.trace", "program", "start"]);
        crate::opengl::agrees_with_mesa(&bench, name);
    }
}

#[test]
#[ignore = "needs apitrace, xvfb, Mesa, a C compiler and the GLES, EGL and X11 headers"]
fn record_captures_an_opengl_es_program_as_mesa_draws_it() {
    let bench = Bench::new();
    compile(&bench, "tests/programs/embedded.c", "-lEGL -lGLESv1_CM -lX11");
    let (status, printed, errors) = record(&bench, "--frames 3", &["./program"]);
    assert_eq!((status, errors.as_str()), (Some(0), ""));
    assert!(
        ["OpenGL ES-CM 1.1", "with 6 clip planes", "3 frames"].iter().all(|part| printed.contains(part)),
        "{printed}"
    );
    bench.succeed("run a.trace --strict --frames 2 --out out");
    let rgba = fs::read(bench.path("mesa.rgba")).unwrap();
    let mesa: Vec<u8> =
        rgba.rchunks(4 * 256).flat_map(|row| row.chunks(4).flat_map(|pixel| &pixel[..3])).copied().collect();
    crate::opengl::assert_close(&bench.pixels("out/frame-0002.png"), &mesa);
}

#[test]
#[ignore = "needs apitrace, xvfb, Mesa, a C compiler and the GL and X11 headers"]
fn record_captures_and_ends_programs_that_will_not_end() {
    let bench = Bench::new();
    compile(&bench, "tests/programs/unruly.c", "-lGL -lX11");
    let runs = [
        ("--frames 5", "spins", "5 frames"),
        ("--frames 2", "sleeps", "2 frames"),
        ("--seconds 8", "sleeps", "2 frames"),
    ];
    for (options, behaviour, frames) in runs {
        let (status, printed, errors) = record(&bench, options, &["nice", "./program", behaviour]);
        assert_eq!((status, errors.as_str()), (Some(0), ""), "{options}");
        assert!(printed.contains("error 0, 6 planes, 8192x8192"), "{printed}");
        assert!(bench.succeed("info a.trace").contains(&format!("{frames}; every call is supported")), "{options}");
    }
}

#[test]
#[ignore = "needs apitrace, xvfb, Mesa, a C compiler and the GL and X11 headers"]
fn record_captures_nothing_of_a_program_that_dies_and_says_why() {
    let bench = Bench::new();
    compile(&bench, "tests/programs/unruly.c", "-lGL -lX11");
    let (status, _, errors) = record(&bench, "", &["timeout", "60", "./program", "dies"]);
    let cause = "error: ./program ended with exit status: 3 before it drew anything, so nothing was recorded. \
        Its last words:\n  cannot find my textures\n";
    assert!(status == Some(1) && errors.ends_with(cause), "{status:?}: {errors}");
    let (status, _, errors) = record(&bench, "", &["true"]);
    assert!(status == Some(1) && errors.contains("true ended before it made") && !errors.contains("xvfb"), "{errors}");
    assert_eq!(bench.list("."), ["a.frt", "program"]);
}

#[test]
#[cfg(unix)]
#[ignore = "needs root, to give a file to another group"]
fn record_captures_no_setgid_program_and_says_so_at_once() {
    use std::os::unix::fs::{PermissionsExt, chown};

    let bench = Bench::new();
    bench.write("game", "#!/bin/sh\ntouch started\n");
    if chown(bench.path("game"), None, Some(60)).is_err() {
        return eprintln!("skipped: only root can give a file away");
    }
    fs::set_permissions(bench.path("game"), fs::Permissions::from_mode(0o2755)).unwrap();
    bench.fail("record -o a.trace -- timeout 5 ./game", 1, "./game is setuid or setgid");
    assert_eq!(bench.list("."), ["a.frt", "game"]);
}
