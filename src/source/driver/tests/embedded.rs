//! OpenGL ES 1.1.

use super::*;

const UNIT: i32 = 1 << 16;

macro_rules! embedded {
    ($($calls:tt)*) => {{
        let mut program = Program::new(6);
        calls!(program; eglCreateContext(1, 7, (), ()) = 100; eglMakeCurrent(1, 50, 50, 100) = 1;);
        program.tell_size(SIDE, SIDE);
        calls!(program; glOrthox(0, SIDE * UNIT, 0, SIDE * UNIT, UNIT, -UNIT); $($calls)*);
        program
    }};
}

/// Shows the texels of the bound texture one for one.
fn show_texture(program: &mut Program, [width, height]: [i32; 2]) {
    calls!(program;
        glEnable(TEXTURE_2D); glTexParameterx(TEXTURE_2D, TEXTURE_MIN_FILTER, NEAREST); glTexParameterx(TEXTURE_2D, TEXTURE_MAG_FILTER, NEAREST);
        glTexParameteriv(TEXTURE_2D, TEXTURE_CROP_RECT_OES, [0, 0, width, height]); glDrawTexiOES(0, 0, 0, width, height);
    );
}

#[test]
fn fixed_point_calls_scale_their_quantities_and_not_their_enums() {
    let corners: Vec<u8> = [0, 0, 4, 0, 0, 4, 4, 4].iter().flat_map(|side| (side * UNIT).to_le_bytes()).collect();
    let program = embedded! {
        glClearColorx(0, 0, UNIT, 0); glClear(COLOR_BUFFER_BIT); glTranslatex(2 * UNIT, 0, UNIT / 2); glColor4x(UNIT, 0, 0, UNIT);
        glEnable(FOG); glFogx(FOG_MODE, LINEAR); glFogx(FOG_END, 2 * UNIT); glFogxv(FOG_COLOR, [0, UNIT, 0, 0]);
        glEnableClientState(VERTEX_ARRAY); glVertexPointer(2, FIXED, 0, corners); glDrawArrays(TRIANGLE_STRIP, 0, 4);
    };
    program.shows(&[(1, 1, BLUE), (2, 1, [191, 64, 0]), (5, 3, [191, 64, 0]), (6, 3, BLUE)]);
    assert_eq!(program.unsupported(), []);
}

#[test]
fn a_drawn_texture_shows_its_crop_rectangle() {
    let mut program = embedded! { glTexImage2D(TEXTURE_2D, 0, BGRA, 4, 1, 0, BGRA, UNSIGNED_BYTE, [[255, 0, 0, 0], [0, 255, 0, 0], [0, 0, 255, 0], [255; 4]].concat()); };
    show_texture(&mut program, [4, 1]);
    calls!(program; glTexParameteriv(TEXTURE_2D, TEXTURE_CROP_RECT_OES, [3, 0, -2, 1]); glDrawTexxvOES([UNIT, 2 * UNIT, 0, 4 * UNIT, UNIT]););
    program.shows(&[(0, 0, BLUE), (2, 0, RED), (0, 2, BLACK), (2, 2, RED), (3, 2, GREEN), (5, 2, BLACK)]);
}

#[test]
fn a_paletted_image_holds_its_palette_and_every_level() {
    let mut data = [BLACK, RED, GREEN, BLUE].concat().repeat(4);
    data.extend([0x12, 0x01, 0x30]);
    let mut program = embedded! { glCompressedTexImage2D(TEXTURE_2D, -1, PALETTE4_RGB8_OES, 2, 2, 0, 51, data); };
    show_texture(&mut program, [2, 2]);
    program.shows(&[(0, 0, RED), (1, 0, GREEN), (0, 1, BLACK), (1, 1, RED)]);
    calls!(program; glTexParameteri(TEXTURE_2D, TEXTURE_BASE_LEVEL, 1););
    program.fills_with(BLUE);

    let mut data = vec![0; 513];
    data[400..402].copy_from_slice(&0x07e0_u16.to_le_bytes());
    data[512] = 200;
    embedded! { glEnable(TEXTURE_2D); glCompressedTexImage2D(TEXTURE_2D, 0, PALETTE8_R5_G6_B5_OES, 1, 1, 0, 513, data); }.fills_with(GREEN);
}

#[test]
fn etc1_blocks_have_two_colours_and_a_step_for_each_texel() {
    // Side by side, greys 0x44 and 0x88 with tables 0 and 1. Then one above the other, greys 16 and 16 − 2 of 31.
    let blocks = [[0x48, 0x48, 0x48, 0b0000_0100, 0, 0b10, 0, 0b11], [0x86, 0x86, 0x86, 0b11, 0, 0, 0, 0]];
    let mut program = embedded! { glCompressedTexImage2D(TEXTURE_2D, 0, ETC1_RGB8_OES, 8, 4, 0, 16, blocks.concat()); };
    show_texture(&mut program, [8, 4]);
    let greys =
        [(0, 0, 0x44 + 8), (0, 1, 0x44 - 8), (1, 0, 0x44 + 2), (2, 0, 0x88 + 5), (7, 1, 132 + 2), (4, 2, 115 + 2)];
    program.shows(&greys.map(|(x, y, grey)| (x, y, [grey; 3])));
}

#[test]
fn each_point_takes_its_size_from_an_array_if_that_was_recorded() {
    let mut program = embedded! {
        glEnableClientState(VERTEX_ARRAY); glVertexPointer(2, FLOAT, 0, floats(&[1.5, 1.5, 5.5, 5.5])); glEnableClientState(POINT_SIZE_ARRAY_OES);
        glBindBuffer(ARRAY_BUFFER, 1); glBufferData(ARRAY_BUFFER, 8, floats(&[1.0, 3.0]), 0); glPointSizePointerOES(FLOAT, 0, ());
        glDrawArrays(POINTS, 0, 2);
    };
    program.shows(&[(1, 1, WHITE), (2, 1, BLACK), (4, 4, WHITE), (6, 6, WHITE), (7, 6, BLACK)]);
    assert_eq!(program.unsupported(), []);
    calls!(program; glBindBuffer(ARRAY_BUFFER, 0); glPointSizePointerOES(FLOAT, 0, 0x7000); glDrawArrays(POINTS, 0, 2););
    program.lacks("glPointSizePointerOES");
}

#[test]
fn one_switch_generates_all_three_coordinates_of_a_cube() {
    let mut program = embedded! { glEnable(TEXTURE_CUBE_MAP); glEnable(TEXTURE_GEN_STR_OES); glNormal3x(0, -UNIT, 0); };
    for face in 0..6 {
        calls!(program; glTexImage2D(TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, LUMINANCE, 1, 1, 0, LUMINANCE, UNSIGNED_BYTE, vec![40 * face as u8]););
    }
    calls!(program; glTexGeniOES(TEXTURE_GEN_STR_OES, TEXTURE_GEN_MODE, NORMAL_MAP););
    program.fills_with([120; 3]);
}
