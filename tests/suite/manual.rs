//! The commands of the README, the tutorial and the page on firmware print what those pages show.

use std::fs;

use crate::bench::{Bench, project_file};
use crate::record::with_display;

/// A line of `...` stands for any lines.
fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        [line, rest @ ..] => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}

fn read(name: &str) -> String {
    fs::read_to_string(project_file(name)).unwrap()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Copies a file of the project, or the files of a folder.
fn copy(bench: &Bench, name: &str) {
    match project_file(name).read_dir() {
        Ok(entries) => {
            entries.for_each(|entry| copy(bench, &format!("{name}/{}", entry.unwrap().file_name().display())))
        }
        Err(_) => bench.write(name, fs::read(project_file(name)).unwrap()),
    }
}

/// `trace` is the file that the page's `frt` block shows.
fn check(name: &str, trace: &str) {
    let (bench, page) = (Bench::new(), read(name));
    let commands: Vec<_> = blocks(&page, "console").flat_map(|block| block.split("$ fillrate ").skip(1)).collect();
    assert!(!commands.is_empty());
    for text in commands {
        let (command, shown) = text.split_once('\n').unwrap();
        for word in command.split(' ').filter(|word| word.starts_with("traces/") || word.starts_with("examples/")) {
            copy(&bench, word);
        }
        let printed = bench.succeed(command);
        let lines: Vec<_> = printed.lines().map(str::trim_end).collect();
        assert!(matches(&shown.lines().collect::<Vec<_>>(), &lines), "{name}: `{command}` prints\n{printed}");
    }
    assert_eq!(blocks(&page, "frt").collect::<Vec<_>>(), [read(trace)], "{name}");
}

#[test]
fn the_readme_shows_what_its_commands_print() {
    check("README.md", "traces/first-triangle.frt");
}

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    check("docs/tutorial.md", "traces/first-triangle.frt");
}

#[test]
fn the_page_on_firmware_shows_its_example_and_what_that_prints() {
    check("docs/firmware.md", "examples/firmware/copies.frt");
    assert_eq!(blocks(&read("docs/firmware.md"), "asm").collect::<Vec<_>>(), [read("examples/firmware/instanced.fw")]);

    // Each copy is 16 pixels wide at its base, and the first starts at x = 16.
    let bench = Bench::new();
    bench.copy("examples/firmware/copies.frt", "copies.frt");
    bench.copy("examples/firmware/instanced.fw", "mine/instanced.fw");
    bench.succeed("run copies.frt --firmware mine");
    let picture = image::open(bench.path("out/frame-0000.png")).unwrap().into_rgb8();
    let lit: Vec<u32> = (24..320).step_by(20).filter(|&x| picture.get_pixel(x, 130).0 == [255; 3]).collect();
    assert_eq!(lit, Vec::from_iter((24..).step_by(20).take(10)));
}

/// The pages show no output for these, since glxgears turns by the host's clock.
#[test]
#[ignore = "needs apitrace, xvfb, Mesa and glxgears"]
fn record_captures_the_manuals_program_and_its_other_commands_run() {
    let bench = Bench::new();
    bench.write("model.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    let pages = read("README.md") + &read("docs/tutorial.md");
    let lines = blocks(&pages, "sh").flat_map(str::lines).filter_map(|line| line.strip_prefix("fillrate "));
    for line in lines {
        let words = line.split(" #").next().unwrap().split_whitespace();
        let (status, _, errors) = with_display(&bench, words);
        assert_eq!(status, Some(0), "{line}: {errors}");
    }
    assert!(bench.succeed("info gears.trace").contains("every call is supported"));
    for name in ["out/frame-0010.png", "out/report.html", "why/explain.json", "sized/chip.toml", "out/frame-0000.png"] {
        assert!(bench.path(name).is_file(), "{name}");
    }
}
