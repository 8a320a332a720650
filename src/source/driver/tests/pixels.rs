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
        glEnable(STENCIL_TEST); glStencilFunc(EQUAL, 0, 255); glRecti(0, 0, 8, 8);
    };
    program.shows(&[(0, 0, BLACK), (1, 0, WHITE), (2, 0, BLACK), (3, 0, WHITE)]);
}

#[test]
fn the_accumulation_buffer_adds_scales_and_returns_through_the_masks() {
    let mut program = program! {
        glClearAccum(-0.25, 0.0, 0.5, 0.0); glClear(ACCUM_BUFFER_BIT); glRecti(0, 0, 2, 1); glAccum(ACCUM, 0.5);
        glAccum(ADD, 0.125); glAccum(MULT, 0.5); glAccum(RETURN, 1.0);
    };
    // Blue stops at 1 before it is halved, and the second pixel's red is below 0.
    program.shows(&[(0, 0, [48, 80, 128]), (3, 0, [0, 16, 80])]);
    calls!(program; glAccum(LOAD, 0.5); glScissor(1, 0, 1, 1); glEnable(SCISSOR_TEST); glColorMask(1, 0, 1, 1); glAccum(RETURN, 5.0););
    program.shows(&[(0, 0, [48, 80, 128]), (1, 0, [120, 80, 255])]);
    assert_eq!(program.unsupported(), []);
}

#[test]
fn many_small_shares_add_up_to_the_colour() {
    let mut program = program! { glClearColor(0.2, 0.7, 0.004, 1.0); glClear(COLOR_BUFFER_BIT | ACCUM_BUFFER_BIT); };
    (0..64).for_each(|_| calls!(program; glAccum(ACCUM, 1.0 / 64.0);));
    calls!(program; glClearColor(0, 0, 0, 0); glClear(COLOR_BUFFER_BIT); glAccum(RETURN, 1.0););
    program.shows(&[(3, 3, [51, 179, 1])]);
}

#[test]
fn pixel_maps_change_colours_that_are_drawn_or_copied_and_give_indices_theirs() {
    let program = program! {
        glPixelMapfv(PIXEL_MAP_R_TO_R, 2, [1.0, 0.0]); glPixelMapusv(PIXEL_MAP_G_TO_G, 3, [0, 13107, 65535]); glPixelTransferi(MAP_COLOR, 1);
        glDrawPixels(1, 1, RGB, UNSIGNED_BYTE, vec![20, 120, 255]);
        glPixelTransferf(GREEN_SCALE, 5.0); glWindowPos2i(1, 0); glCopyPixels(0, 0, 1, 1, COLOR);
        glPixelMapfv(PIXEL_MAP_I_TO_B, 4, [0.0, 0.2, 0.4, 1.0]); glPixelTransferi(INDEX_OFFSET, 1);
        glWindowPos2i(0, 1); glDrawPixels(2, 1, COLOR_INDEX, UNSIGNED_BYTE, vec![2, 5]);
        glWindowPos2i(0, 2); glDrawPixels(2, 1, COLOR_INDEX, BITMAP, vec![0x80]);
    };
    program.shows(&[
        (0, 0, [255, 51, 0]),
        (1, 0, GREEN),
        (0, 1, BLUE),
        (1, 1, [0, 0, 102]),
        (0, 2, [0, 0, 102]),
        (1, 2, [0, 0, 51]),
    ]);
    assert_eq!(program.unsupported(), []);
}

#[test]
fn the_stencil_map_applies_to_images_and_to_copies() {
    let program = program! {
        glPixelMapuiv(PIXEL_MAP_S_TO_S, 4, [0, 2, 9, 0]); glPixelTransferi(MAP_STENCIL, 1);
        glDrawPixels(1, 1, STENCIL_INDEX, UNSIGNED_BYTE, vec![1]); glWindowPos2i(1, 0); glCopyPixels(0, 0, 1, 1, STENCIL);
        glEnable(STENCIL_TEST); glStencilFunc(EQUAL, 9, 255); glRecti(0, 0, 8, 8);
    };
    program.shows(&[(0, 0, BLACK), (1, 0, WHITE)]);
}

#[test]
fn a_bitmap_is_as_deep_in_fog_as_a_polygon_at_its_place() {
    let program = program! {
        glEnable(FOG); glFogi(FOG_MODE, LINEAR); glRasterPos3f(6.0, 6.0, 0.25); glBitmap(1, 1, 0, 0, 0, 0, vec![0x80]);
        glTranslatef(0.0, 0.0, 0.25); glRecti(0, 0, 1, 1);
    };
    program.shows(&[(6, 6, [191; 3]), (0, 0, [191; 3])]);
}

#[test]
fn a_list_keeps_the_pixels_that_a_buffer_had_when_it_was_compiled() {
    let program = program! {
        glBindBuffer(PIXEL_UNPACK_BUFFER, 1); glBufferData(PIXEL_UNPACK_BUFFER, 6, [RED, GREEN].concat(), 0);
        glNewList(1, COMPILE); glDrawPixels(1, 1, RGB, UNSIGNED_BYTE, 3); glEndList();
        glBufferSubData(PIXEL_UNPACK_BUFFER, 3, 3, BLUE.to_vec()); glDeleteBuffers(1, [1]); glCallList(1);
    };
    program.shows(&[(0, 0, GREEN)]);
}
