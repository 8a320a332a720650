//! The tree's imports point one way, and no stage knows another.

use crate::bench::{files_below, project_file};

/// From the top down. A module may use those after it.
const LAYERS: [&str; 6] = ["cli", "experiment", "profile", "replay", "source", "chip"];
/// The parts of the chip that lie below its stages.
const BELOW_STAGES: [&str; 10] =
    ["unit", "signal", "packet", "state", "memory", "microcode", "command", "config", "clock", "number"];

/// Expands `a::{b, c::d}` into `a::b` and `a::c::d`.
fn expand(prefix: &str, rest: &mut std::iter::Peekable<std::str::Chars>, into: &mut Vec<String>) {
    let mut path = prefix.to_string();
    path.extend(std::iter::from_fn(|| rest.next_if(|&letter| letter.is_alphanumeric() || "_:*".contains(letter))));
    if !(path.ends_with("::") && rest.next_if_eq(&'{').is_some()) {
        return into.push(path);
    }
    loop {
        while rest.next_if(|letter| letter.is_whitespace()).is_some() {}
        expand(&path, rest, into);
        if rest.find(|&letter| letter == ',' || letter == '}') != Some(',') {
            return;
        }
    }
}

/// Every path from the crate's root that the code of `module` names, without its comments and tests.
fn named_paths(module: &[&str], text: &str) -> Vec<Vec<String>> {
    let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    let code = lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
    let mut paths = Vec::new();
    for (at, _) in code.match_indices("crate::").chain(code.match_indices("super::")) {
        if !code[..at].ends_with("::") {
            expand("", &mut code[at..].chars().peekable(), &mut paths);
        }
    }
    let resolve = |path: &String| {
        let ups = path.split("::").take_while(|&part| part == "super").count();
        let start = if ups == 0 { &[] } else { &module[..module.len().saturating_sub(ups)] };
        start.iter().copied().chain(path.split("::").skip(ups.max(1))).map(String::from).collect()
    };
    paths.iter().map(resolve).collect()
}

/// Why `module` may not name `path`, if it may not.
fn fault(module: &[&str], path: &[&str]) -> Option<&'static str> {
    let layer = |path: &[&str]| LAYERS.iter().position(|layer| path.first() == Some(layer));
    match (module, path) {
        _ if layer(module).zip(layer(path)).is_some_and(|(from, to)| to < from) => Some("a layer above it"),
        (["chip", "stage", "depth", ..], ["chip", "stage", "stencil", ..]) => None,
        (["chip", "stage", own, ..], ["chip", "stage", other, ..]) if own != other => Some("another stage"),
        (["chip", "stage", _, ..], ["chip", "stage"]) => Some("every stage"),
        (["chip", "stage", ..], ["chip", part, ..]) if *part != "stage" && !BELOW_STAGES.contains(part) => {
            Some("what lies above the stages")
        }
        (["chip", own, ..], ["chip", "stage" | "pipeline", ..]) if BELOW_STAGES.contains(own) => {
            Some("the stages above it")
        }
        _ => None,
    }
}

fn faults(module: &[&str], text: &str) -> Vec<String> {
    let describe = |path: Vec<String>| {
        let cause = fault(module, &Vec::from_iter(path.iter().map(String::as_str)))?;
        Some(format!("{} imports {cause}: {}", module.join("::"), path.join("::")))
    };
    named_paths(module, text).into_iter().filter_map(describe).collect()
}

#[test]
fn imports_point_down_and_no_stage_imports_another() {
    let root = project_file("src");
    let mut found = Vec::new();
    for file in files_below(&root) {
        let name = file.strip_prefix(&root).unwrap().with_extension("");
        let module: Vec<_> = name.iter().map(|part| part.to_str().unwrap()).filter(|&part| part != "mod").collect();
        if !module.iter().any(|part| part.starts_with("tests")) {
            found.extend(faults(&module, &std::fs::read_to_string(&file).unwrap()));
        }
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn each_way_of_writing_a_forbidden_import_is_found() {
    let count = |text| faults(&["chip", "stage", "raster", "unit"], text).len();
    assert_eq!(count("use crate::chip::stage::setup::Setup;"), 1);
    assert_eq!(count("use super::super::{clip, depth::test};"), 2);
    assert_eq!(count("use crate::{\n    chip::{clock, stage::clip},\n    source::Encoder,\n};"), 2);
    assert_eq!(count("let encoder = crate::source::Encoder::default();"), 1);
    assert_eq!(count("use super::{Counters, cover};\nuse crate::chip::packet::Quad;"), 0);
}
