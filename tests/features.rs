//! The build without features: `cargo test --no-default-features --test features`.
#![cfg(not(any(feature = "recordings", feature = "pictures")))]

use std::fs;
use std::path::Path;

use fillrate::{Chip, Frame, Result, Trace};

fn first_frame(path: impl AsRef<Path>) -> Result<Frame> {
    Trace::open(path)?.replay(&Chip::default())?.next().expect("a frame or an error")
}

#[test]
fn text_and_binary_traces_draw_and_give_png() {
    for path in ["tests/frozen/trace.frt", "tests/frozen/trace.frb"] {
        let picture = first_frame(path).unwrap().picture;
        assert_eq!(image::load_from_memory(&picture.to_png().unwrap()).unwrap().into_rgb8().into_raw(), picture.rgb);
    }
}

#[test]
fn other_files_are_refused_with_the_feature_that_reads_them() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("wall.jpg"), b"\xff\xd8\xff").unwrap();
    for (name, text, feature) in [
        ("game.trace", "at", "`recordings`"),
        ("model.obj", "v 0 0 0", "`scenes`"),
        ("wall.frt", "fillrate 1\ntexture wall wall.jpg", "`pictures`"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
        let error = first_frame(folder.path().join(name)).map(drop).unwrap_err().to_string();
        assert!(error.contains(name) && error.contains(feature), "{error}");
    }
}
