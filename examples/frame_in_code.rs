//! A frame built in code, and its snapshots: `cargo test --features insta --example frame_in_code`.

use fillrate::{Chip, Commands, Mesh, Result};

fn main() -> Result<()> {
    let triangle = Mesh::triangles(&[[-0.8, -0.8], [0.8, -0.8], [0.0, 0.8]]);
    let triangle = triangle.colors(&[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);
    let frame = Commands::new(64, 64).clear([0.0; 4]).draw(&triangle).trace().frame(&Chip::default())?;
    fillrate::assert_frame_snapshot!("triangle", frame);
    fillrate::assert_cycles_snapshot!("cycles", frame.stats);
    Ok(())
}

#[test]
fn the_triangle_is_unchanged() -> Result<()> {
    main()
}
