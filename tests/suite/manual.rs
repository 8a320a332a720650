//! The commands of the README and the tutorial print what their pages show.

use std::fs;

use crate::bench::{Bench, project_file};

/// A line of `...` stands for any lines.
fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        [line, rest @ ..] => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

fn check(name: &str) {
    let (bench, page) = (Bench::new(), fs::read_to_string(project_file(name)).unwrap());
    let commands: Vec<_> = blocks(&page, "console").flat_map(|block| block.split("$ fillrate ").skip(1)).collect();
    assert!(!commands.is_empty());
    for text in commands {
        let (command, shown) = text.split_once('\n').unwrap();
        for file in command.split(' ').filter(|word| word.starts_with("traces/")) {
            bench.write(file, fs::read(project_file(file)).unwrap());
        }
        let printed = bench.succeed(command);
        let lines: Vec<_> = printed.lines().map(str::trim_end).collect();
        assert!(matches(&shown.lines().collect::<Vec<_>>(), &lines), "{name}: `{command}` prints\n{printed}");
    }
    let triangle = fs::read_to_string(project_file("traces/first-triangle.frt")).unwrap();
    assert!(blocks(&page, "frt").all(|trace| triangle.contains(trace)), "{name}");
}

#[test]
fn the_readme_shows_what_its_commands_print() {
    check("README.md");
}

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    check("docs/tutorial.md");
}
