//! A regression test of a picture: `cargo test --example snapshot`.

use fillrate::{Chip, Result, Trace};

fn main() -> Result<()> {
    let mut replay = Trace::open("traces/first-triangle.frt")?.replay(&Chip::default())?;
    let frame = replay.next().expect("the trace has a frame")?;
    insta::assert_snapshot!("frame", frame.picture.hash());
    insta::assert_binary_snapshot!("picture.png", frame.picture.to_png()?);
    Ok(())
}

#[test]
fn the_triangle_is_unchanged() -> Result<()> {
    main()
}
