use super::*;

#[test]
fn a_bitmap_has_the_raster_colour_and_moves_the_position() {
    let program = program! {
        glPixelStorei(UNPACK_ALIGNMENT, 1); glNewList(1, COMPILE); glBitmap(2, 2, 1.0, 0.0, 3.0, 0.0, vec![0x80, 0x40]); glEndList();
        glPixelStorei(UNPACK_LSB_FIRST, 1); glColor3f(0.0, 1.0, 0.0); glRasterPos2i(2, 1); glColor3f(1.0, 0.0, 0.0);
        glCallList(1); glCallList(1); glRasterPos2i(-1, 5); glCallList(1); glRecti(7, 7, 8, 8);
    };
    program.shows(&[
        (1, 1, GREEN),
        (2, 1, BLACK),
        (2, 2, GREEN),
        (4, 1, GREEN),
        (5, 2, GREEN),
        (7, 1, BLACK),
        (7, 7, RED),
    ]);
}

#[test]
fn the_raster_position_is_lit() {
    let program = program! {
        glEnable(LIGHTING); glEnable(LIGHT0); glNormal3f(0.8, 0.0, 0.6); glRasterPos2i(0, 0); glBitmap(1, 1, 0, 0, 0, 0, vec![0x80]);
        glRecti(1, 0, 2, 1);
    };
    // 0.2 × 0.2 + 0.8 × 0.6, on the host and on the chip.
    program.shows(&[(0, 0, [133; 3]), (1, 0, [133; 3])]);
}

#[test]
fn pixels_zoom_flip_and_copy_over_themselves() {
    let program = program! {
        glWindowPos2i(4, 0); glPixelZoom(-2.0, 1.0); glDrawPixels(2, 1, RGB, UNSIGNED_BYTE, [RED, GREEN].concat());
        glPixelZoom(1.0, 1.0); glWindowPos2i(0, 0); glCopyPixels(-1, 0, 5, 1, COLOR);
    };
    program.shows(&[(0, 0, GREEN), (1, 0, GREEN), (2, 0, GREEN), (3, 0, RED), (4, 0, RED), (5, 0, BLACK)]);
}

#[test]
fn depth_and_stencil_images_reach_their_buffers() {
    let program = program! {
        glClear(DEPTH_BUFFER_BIT); glEnable(DEPTH_TEST); glColorMask(0, 0, 0, 0);
        glDrawPixels(2, 1, DEPTH_COMPONENT, FLOAT, floats(&[0.25, 0.75])); glColorMask(1, 1, 1, 1);
        glWindowPos2i(2, 0); glDrawPixels(2, 1, STENCIL_INDEX, UNSIGNED_BYTE, vec![7, 0]);
        glEnable(STENCIL_TEST); glStencilFunc(NEVER + 2, 0, 255); glRecti(0, 0, 8, 8);
    };
    program.shows(&[(0, 0, BLACK), (1, 0, WHITE), (2, 0, BLACK), (3, 0, WHITE)]);
}
