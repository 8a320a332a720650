//! The traces in traces/techniques/, their snapshots, and the page that shows them.
//!
//! `cargo test --test suite renew_gallery -- --ignored` writes the traces, the pictures and docs/techniques.md.

use std::fmt::Write;
use std::fs;

use image::RgbImage;
use serde_json::Value;

use super::catalogue::{ACCELERATORS, SECTIONS, TRACED};
use super::{load, psnr};
use crate::bench::{Bench, number, project_file};

const SIZE: &str = "--size 200x150";

/// Writes the trace. Unless the scene says otherwise it has two frames, since the first has the uploads.
fn make(bench: &Bench, trace: &str, scene: &str) {
    let frames = if scene.contains("--frames") { "" } else { " --frames 2" };
    bench.succeed(&format!("scene {scene} {SIZE}{frames} -o {trace}"));
}

fn last_frame(scene: &str) -> u32 {
    scene.split(' ').skip_while(|&word| word != "--frames").nth(1).map_or(2, |count| count.parse().unwrap()) - 1
}

fn name(trace: &str) -> &str {
    &trace[..trace.len() - 4]
}

fn picture_path(trace: &str) -> String {
    format!("images/techniques/{}.png", name(trace))
}

/// Times the last frame.
fn replay(bench: &Bench, trace: &str, frame: u32, key: &str, mode: &str) -> (RgbImage, Value) {
    let key = if key.is_empty() { String::new() } else { format!(" --set {key}") };
    bench.succeed(&format!("run {trace} --frames {frame} --set raster.mode={mode}{key} --out out"));
    (bench.picture(&format!("out/frame-{frame:04}.png")), bench.json("out/stats.json"))
}

#[test]
fn every_technique_keeps_its_picture_in_both_raster_modes() {
    let (bench, mut cycles) = (Bench::new(), String::new());
    for &(trace, scene, key) in SECTIONS.iter().flat_map(|section| section.2) {
        make(&bench, trace, scene);
        let kept = fs::read(project_file("traces/techniques").join(trace)).unwrap();
        assert!(fs::read(bench.path(trace)).unwrap() == kept, "{trace} has changed; renew the gallery");
        let [(picture, immediate), (tiled_picture, tiled)] =
            ["immediate", "tiled"].map(|mode| replay(&bench, trace, last_frame(scene), key, mode));
        assert!(picture == tiled_picture, "{trace} differs between the raster modes");
        assert!(
            picture == load(&project_file("docs").join(picture_path(trace))),
            "{trace} looks new; renew the gallery"
        );
        insta::with_settings!({ description => format!("docs/{}", picture_path(trace)), omit_expression => true, prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!(name(trace), immediate["frames"][0]["hash"].as_str().unwrap());
        });
        writeln!(cycles, "{}: {} immediate, {} tiled", name(trace), immediate["cycles"], tiled["cycles"]).unwrap();
    }
    insta::with_settings!({ prepend_module_to_snapshot => false }, { insta::assert_snapshot!("cycles", cycles) });
}

fn kibibytes(stats: &Value) -> u64 {
    let counters = stats["counters"].as_object().unwrap();
    counters.iter().filter(|(name, _)| name.starts_with("traffic_")).map(|(_, bytes)| number(bytes)).sum::<u64>() / 1024
}

#[test]
#[ignore = "rewrites files of the project"]
fn renew_gallery() {
    let bench = Bench::new();
    let mut page = format!(
        "# Techniques\n\n\
        Each technique runs on the chip's own stages, and draws the same pixels in both raster modes. To try a row:\n\n\
        ```sh\nfillrate scene SCENE {SIZE} --frames 2 -o scene.frb\nfillrate run scene.frb --frames 1 --out out\n```\n\n\
        The figures are for the default chip and the last frame, which has no uploads: first in immediate mode, then\n\
        with `--set raster.mode=tiled`. Traffic is all that memory reads and writes. The dB are the PSNR against\n\
        `--reference`, so more is truer, and the texels are those that the texture unit reads. The traces are in\n\
        `traces/techniques/`, and [scenes.md](scenes.md) explains the options.\n\n\
        `cargo test --test suite renew_gallery -- --ignored` makes this page, its pictures and the traces.\n"
    );
    for folder in ["traces/techniques", "docs/images/techniques"] {
        fs::create_dir_all(project_file(folder)).unwrap();
    }
    for (heading, sentence, techniques) in SECTIONS {
        let columns = "| picture | scene | dB | texels | cycles | KiB | tiled cycles | tiled KiB |\n| --- | --- | --: | --: | --: | --: | --: | --: |";
        writeln!(page, "\n## {heading}\n\n{sentence}\n\n{columns}").unwrap();
        for &(trace, scene, key) in *techniques {
            make(&bench, trace, scene);
            fs::copy(bench.path(trace), project_file("traces/techniques").join(trace)).unwrap();
            let key_text = if key.is_empty() { String::new() } else { format!("<br>run with `--set {key}`") };
            write!(page, "| ![{}]({}) | **{trace}**<br>`{scene}`{key_text} |", name(trace), picture_path(trace))
                .unwrap();
            let frame = last_frame(scene);
            let [(picture, immediate), (_, tiled)] =
                ["immediate", "tiled"].map(|mode| replay(&bench, trace, frame, key, mode));
            // The reference is of the first frame.
            if !scene.contains("--camera-path") {
                write!(page, " {:.1}", psnr(&picture, &bench.reference(&format!("{scene} {SIZE}")))).unwrap();
            }
            write!(page, " | {} |", immediate["counters"]["texture.texels"]).unwrap();
            for stats in [immediate, tiled] {
                write!(page, " {} | {} |", stats["cycles"], kibibytes(&stats)).unwrap();
            }
            let drawn = bench.path(&format!("out/frame-{frame:04}.png"));
            fs::copy(drawn, project_file("docs").join(picture_path(trace))).unwrap();
            page.push('\n');
        }
    }
    page += &accelerator_table(&bench);
    fs::write(project_file("docs/techniques.md"), page).unwrap();
}

fn accelerator_table(bench: &Bench) -> String {
    let mut table = format!(
        "\n## The ray tracer's accelerators\n\n\
        These run on the host, and give the same picture. Each cell is the work of a ray, as\n\
        `fillrate scene SCENE {SIZE} --reference true.png --accelerator NAME` prints it.\n\n\
        | picture | scene | `{}` |\n| --- | --- | --- | --- | --- |\n",
        ACCELERATORS.join("` | `")
    );
    for (name, scene) in TRACED {
        write!(table, "| ![{name}](images/techniques/{name}.png) | `{scene}` |").unwrap();
        for accelerator in ACCELERATORS {
            let report =
                bench.succeed(&format!("scene {scene} {SIZE} --reference true.png --accelerator {accelerator}"));
            write!(table, " {} |", report.trim().split_once("a ray tests ").unwrap().1).unwrap();
        }
        fs::copy(bench.path("true.png"), project_file(&format!("docs/images/techniques/{name}.png"))).unwrap();
        table.push('\n');
    }
    table
}
