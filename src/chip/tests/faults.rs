//! Bad commands give the same message, at the same command, timed and untimed.

use super::*;
use crate::chip::command::routine;

fn fault(build: impl FnOnce(&mut Canvas)) -> String {
    let mut canvas = Canvas::new(8, 8);
    build(&mut canvas);
    let commands = canvas.finish();
    let [timed, untimed] = [true, false].map(|is_timed| {
        let mut gpu = gpu(&Chip::default());
        gpu.set_timed(is_timed);
        commands.iter().find_map(|command| gpu.execute(command.clone()).err()).unwrap()
    });
    assert_eq!(timed, untimed);
    timed.error.to_string()
}

#[test]
fn accesses_outside_a_buffer_or_an_image_are_refused() {
    let past_the_end = fault(|canvas| {
        canvas.positions(&[[0.0; 3]; 3]);
        canvas.draw(Topology::Triangles, 1, 3);
    });
    assert!(
        past_the_end.contains("the position of vertex 3, bytes 72 to 96, lies outside buffer 3, which has 72 bytes"),
        "{past_the_end}"
    );
    let write = Command::WriteImage { handle: COLOR, level: 0, origin: [4, 0, 0], size: [5, 1, 1], data: vec![0; 20] };
    assert!(fault(|canvas| canvas.push(write)).contains("outside level 0 of image 1, which is 8x8x1"));
}

#[test]
fn a_draw_may_not_read_its_own_target_or_a_destroyed_texture() {
    let textured = |texture| {
        fault(|canvas| {
            canvas.set(reg::TEXTURE_IMAGE.at(2), texture);
            canvas.cover(0.5);
        })
    };
    assert!(textured(COLOR).contains("the image level that it draws into"));
    assert!(textured(Handle(77)).contains("texture2.image: there is no image 77"));
}

#[test]
fn memory_capacity_is_checked_before_allocating() {
    let shape = ImageShape {
        kind: ImageKind::Texture3d,
        format: Format::Rgba8,
        size: [8192, 8192, 2048],
        levels: 1,
        samples: 1,
    };
    assert!(fault(|canvas| _ = canvas.image(shape)).contains("`memory.capacity` is 1024"));
}

#[test]
fn the_mipmap_routine_refuses_a_ripmap() {
    let shape = ImageShape { kind: ImageKind::Ripmap, format: Format::Rgba8, size: [4, 4, 1], levels: 9, samples: 1 };
    let message = fault(|canvas| {
        let ripmap = canvas.image(shape);
        canvas.call(routine::MIPMAP, &[ripmap.0.into(), 0, 8]);
    });
    assert!(message.contains("level 3 of this ripmap is wider than its source"), "{message}");
}
