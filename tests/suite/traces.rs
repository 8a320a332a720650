//! The traces in `traces/`: their pictures, their cycles and what limits them.
//!
//! After a change made on purpose, `INSTA_UPDATE=always cargo test --test suite traces` renews the snapshots. Look at
//! each PNG that changes.

use std::io::Cursor;
use std::path::Path;

use fillrate::{Chip, Frame, Trace};
use image::{ImageFormat, RgbImage, imageops};

use crate::bench::{Bench, project_file};

pub fn frames(path: &Path, chip: &Chip) -> Vec<Frame> {
    Trace::open(path).unwrap().replay(chip).unwrap().map(Result::unwrap).collect()
}

fn thumbnail(frame: &Frame) -> Vec<u8> {
    let (width, height) = (frame.picture.width, frame.picture.height);
    let picture = RgbImage::from_raw(width, height, frame.picture.rgb.clone()).unwrap();
    let mut png = Cursor::new(Vec::new());
    imageops::thumbnail(&picture, 160, 160 * height / width).write_to(&mut png, ImageFormat::Png).unwrap();
    png.into_inner()
}

fn check(name: &str) {
    let path = project_file(&format!("traces/{name}.frt"));
    let [frame] = &frames(&path, &Chip::default())[..] else { panic!("{name} has one frame") };
    if let Some(resource) = name.strip_prefix("bound-") {
        assert_eq!(frame.stats.limit(), Some(resource));
    }

    let bench = Bench::new();
    bench.write("text.frt", std::fs::read(path).unwrap());
    bench.succeed("convert text.frt binary.frb");
    let binary = frames(&bench.path("binary.frb"), &Chip::default());
    assert!(binary[0].picture.rgb == frame.picture.rgb && binary[0].stats == frame.stats, "both forms replay alike");

    insta::with_settings!({ omit_expression => true }, {
        insta::assert_snapshot!(format!("{name}-pixels"), frame.picture.hash());
        insta::assert_binary_snapshot!(&format!("{name}.png"), thumbnail(frame));
        insta::assert_snapshot!(format!("{name}-cycles"), frame.stats.cycles());
    });
}

macro_rules! traces {
    ($($test:ident)*) => {
        const TESTED: &[&str] = &[$(stringify!($test)),*];
        $(
            #[test]
            fn $test() {
                check(&stringify!($test).replace('_', "-"));
            }
        )*
    };
}

traces!(bound_fill bound_memory bound_setup bound_texture bound_vertex demo first_triangle);

#[test]
fn every_trace_is_tested() {
    for entry in project_file("traces").read_dir().unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap().replace('-', "_");
        assert!(name.strip_suffix(".frt").is_none_or(|stem| TESTED.contains(&stem)), "{name}");
    }
}
