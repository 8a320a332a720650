use super::*;

/// A texture of one texel.
fn textured(format: u32, texel: &[u8]) -> Program {
    program! { glEnable(TEXTURE_2D); glTexImage2D(TEXTURE_2D, 0, format, 1, 1, 0, RGBA, UNSIGNED_BYTE, texel.to_vec()); }
}

#[test]
fn the_older_environments_follow_the_base_format() {
    // The texel is (0.2, 0.4, 0.6, 0.8), the fragment (0.5, 0.5, 0.5, 0.5) and the constant white. Blending onto
    // black shows colour × alpha.
    let cases = [
        (RGB, REPLACE, [0.2, 0.4, 0.6], 0.5),
        (ALPHA, REPLACE, [0.5; 3], 0.8),
        (ALPHA, MODULATE, [0.5; 3], 0.4),
        (LUMINANCE_ALPHA, ADD, [0.7; 3], 0.4),
        (INTENSITY, ADD, [0.7; 3], 0.7),
        (INTENSITY, BLEND, [0.6; 3], 0.6),
        (LUMINANCE, BLEND, [0.6; 3], 0.5),
        (RGBA, DECAL, [0.26, 0.42, 0.58], 0.5),
        (LUMINANCE_ALPHA, DECAL, [0.5; 3], 0.5),
    ];
    for (format, mode, color, alpha) in cases {
        let mut program = textured(format, &[51, 102, 153, 204]);
        calls!(program; glTexEnvi(TEXTURE_ENV, TEXTURE_ENV_MODE, mode); glTexEnvfv(TEXTURE_ENV, TEXTURE_ENV_COLOR, [1; 4]););
        calls!(program; glColor4fv([0.5; 4]); glEnable(BLEND); glBlendFunc(SRC_ALPHA, ZERO););
        program.fills_with(color.map(|part: f64| (part * alpha * 255.0).round() as u8));
    }
}

#[test]
fn packed_types_put_their_first_component_at_the_top_unless_reversed() {
    let cases = [
        (RGB, UNSIGNED_BYTE_3_3_2, vec![0xe0], RED),
        (RGB, UNSIGNED_BYTE_2_3_3_REV, vec![0xc0], BLUE),
        (RGB, UNSIGNED_SHORT_5_6_5, vec![0xe0, 0x07], GREEN),
        (BGRA, UNSIGNED_SHORT_1_5_5_5_REV, vec![0x00, 0x7c], RED),
        (RGBA, UNSIGNED_SHORT_4_4_4_4, vec![0x30, 0xf0], [255, 0, 51]),
        (ABGR_EXT, UNSIGNED_INT_8_8_8_8, vec![1, 2, 200, 4], [1, 2, 200]),
        (RGBA, UNSIGNED_INT_2_10_10_10_REV, vec![0xff, 3, 0, 0], RED),
        (LUMINANCE, HALF_FLOAT, vec![0, 0x38], [128; 3]),
    ];
    for (format, kind, bytes, color) in cases {
        program! { glEnable(TEXTURE_2D); glTexImage2D(TEXTURE_2D, 0, RGB, 1, 1, 0, format, kind, bytes); }
            .fills_with(color);
    }
}

#[test]
fn unpack_settings_a_border_and_the_transfer_pick_and_change_the_texel() {
    let mut bytes = vec![0; 64];
    // Rows of five 2-byte pixels are padded to 16 bytes. The texel follows one skipped row and pixel, and the border.
    bytes[2 * 16 + 2 * 2] = 0x80;
    let mut program = program! {
        glPixelStorei(UNPACK_ROW_LENGTH, 5); glPixelStorei(UNPACK_ALIGNMENT, 8); glPixelStorei(UNPACK_SWAP_BYTES, 1);
        glPixelStorei(UNPACK_SKIP_ROWS, 1); glPixelStorei(UNPACK_SKIP_PIXELS, 1);
        glPixelTransferf(GREEN_SCALE, 0.5); glPixelTransferf(BLUE_BIAS, 1.0);
        glEnable(TEXTURE_2D); glTexImage2D(TEXTURE_2D, 0, RGB, 3, 3, 1, LUMINANCE, UNSIGNED_SHORT, bytes);
    };
    program.fills_with([128, 64, 255]);
}

#[test]
fn levels_defined_in_any_order_make_a_texture_once_they_are_complete() {
    let mut program = program! {
        glEnable(TEXTURE_2D); glTexParameterf(TEXTURE_2D, TEXTURE_MIN_LOD, 2.0);
        glTexImage2D(TEXTURE_2D, 2, RGBA, 1, 1, 0, RGBA, UNSIGNED_BYTE, vec![0, 0, 255, 255]);
        glTexImage2D(TEXTURE_2D, 0, RGBA, 4, 4, 0, RGBA, UNSIGNED_BYTE, vec![9; 64]);
    };
    program.fills_with(WHITE);
    calls!(program; glTexImage2D(TEXTURE_2D, 1, RGBA, 2, 2, 0, RGBA, UNSIGNED_BYTE, vec![99; 16]););
    program.fills_with(BLUE);
    calls!(program; glTexParameteri(TEXTURE_2D, TEXTURE_MAX_LEVEL, 1););
    program.fills_with([99; 3]);
}

#[test]
fn generated_mipmaps_follow_changes_to_plain_and_compressed_textures() {
    for format in [RGB8, COMPRESSED_RGB_S3TC_DXT1_EXT] {
        let mut program = program! {
            glEnable(TEXTURE_2D); glTexParameterf(TEXTURE_2D, TEXTURE_MIN_LOD, 3.0); glTexParameteri(TEXTURE_2D, GENERATE_MIPMAP, 1);
            glTexImage2D(TEXTURE_2D, 0, format, 8, 8, 0, RGB, UNSIGNED_BYTE, vec![0; 192]);
            glTexSubImage2D(TEXTURE_2D, 0, 4, 0, 4, 8, RGB, UNSIGNED_BYTE, RED.repeat(32));
        };
        calls!(program; glRecti(0, 0, 8, 8););
        let rgb = program.picture().rgb;
        assert!(rgb[0].abs_diff(128) <= 5 && rgb[1..3] == [0, 0], "{:?}", &rgb[..3]);
    }
}

#[test]
fn texels_take_their_true_size() {
    for (format, bytes) in [(ALPHA, 16), (RGB5_A1, 32), (RGBA, 64), (COMPRESSED_RGB, 8), (COMPRESSED_RGBA, 16)] {
        let program = program! { glTexImage2D(TEXTURE_2D, 0, format, 4, 4, 0, RGBA, UNSIGNED_BYTE, vec![0; 64]); };
        assert!(
            matches!(program.commands().unwrap().last(), Some(Command::WriteImage { data, .. }) if data.len() == bytes)
        );
    }
}

#[test]
fn a_rectangle_counts_texels() {
    let mut program = program! {
        glEnable(TEXTURE_RECTANGLE); glTexCoord2f(1.5, 0.5);
        glTexImage2D(TEXTURE_RECTANGLE, 0, RGB, 3, 1, 0, RGB, UNSIGNED_BYTE, [RED, GREEN, BLUE].concat());
    };
    program.fills_with(GREEN);
}

#[test]
fn deleting_a_bound_texture_binds_the_default_and_frees_its_memory() {
    let mut program = textured(RGB, &[255, 0, 0, 0]);
    for name in 1..50 {
        calls!(program; glBindTexture(TEXTURE_2D, name); glTexStorage2D(TEXTURE_2D, 2, RGB8, 2, 2););
        calls!(program; glRecti(0, 0, 8, 8); glDeleteTextures(1, [name]););
    }
    program.fills_with(RED);
    let is_modest = |command: &Command| !matches!(command, Command::CreateImage { handle, .. } if handle.0 > 6);
    assert!(program.commands().unwrap().iter().all(is_modest));
}

#[test]
fn a_bias_makes_up_for_a_footprint_of_any_size() {
    for (bias, repeats, color) in
        [(-14.0, 131_072.0, RED), (-15.0, 131_072.0, GREEN), (16.0, 1.0 / 8192.0, RED), (16.0, 0.0, GREEN)]
    {
        let program = program! {
            glEnable(TEXTURE_2D); glTexEnvf(TEXTURE_FILTER_CONTROL, TEXTURE_LOD_BIAS, bias);
            glTexParameteri(TEXTURE_2D, TEXTURE_MIN_FILTER, NEAREST_MIPMAP_NEAREST);
            glTexImage2D(TEXTURE_2D, 0, RGB, 2, 1, 0, RGB, UNSIGNED_BYTE, GREEN.repeat(2));
            glTexImage2D(TEXTURE_2D, 1, RGB, 1, 1, 0, RGB, UNSIGNED_BYTE, RED.to_vec());
            glBegin(QUADS); glVertex2i(0, 8); glVertex2i(0, 0); glTexCoord1f(repeats); glVertex2i(8, 0); glVertex2i(8, 8); glEnd();
        };
        program.shows(&[(3, 3, color)]);
    }
}

#[test]
fn mirror_clamp_filters_the_border_in_at_the_mirror_too() {
    let mut program = textured(RGB, &[255; 4]);
    calls!(program; glTexParameteri(TEXTURE_2D, TEXTURE_WRAP_S, MIRROR_CLAMP_EXT); glTexCoord2f(-0.25, 0.5););
    program.fills_with([191; 3]);
}

#[test]
fn the_faces_of_a_cube_do_not_repeat() {
    let mut program =
        program! { glEnable(TEXTURE_CUBE_MAP); glTexParameteri(TEXTURE_CUBE_MAP, TEXTURE_MIN_FILTER, LINEAR); };
    for face in TEXTURE_CUBE_MAP_POSITIVE_X..TEXTURE_CUBE_MAP_POSITIVE_X + 6 {
        let texels = [[255, 0, 0, 0], [0, 255, 0, 0]].concat().repeat(2);
        calls!(program; glTexImage2D(face, 0, RGB, 2, 2, 0, RGBA, UNSIGNED_BYTE, texels););
    }
    calls!(program; glTexCoord3f(0.99, 0.0, 1.0););
    program.fills_with(GREEN);
}

#[test]
fn a_copy_into_a_format_without_alpha_is_opaque() {
    for format in [RGB4, RGB5, RGB] {
        let mut program = program! {
            glColor4f(1.0, 0.0, 0.0, 0.0); glRecti(0, 0, 1, 1); glColor4f(1.0, 1.0, 1.0, 1.0);
            glTexImage2D(TEXTURE_2D, 0, format, 1, 1, 0, RGB, UNSIGNED_BYTE, ()); glCopyTexSubImage2D(TEXTURE_2D, 0, 0, 0, 0, 0, 1, 1);
            glEnable(TEXTURE_2D); glEnable(BLEND); glBlendFunc(SRC_ALPHA, ZERO);
        };
        program.fills_with(RED);
    }
}

#[test]
fn levels_go_together_by_the_name_of_their_format_and_not_by_their_pixels() {
    for (second, color) in [(RGB, RED), (3, WHITE)] {
        let mut program = program! {
            glEnable(TEXTURE_2D); glTexParameterf(TEXTURE_2D, TEXTURE_MIN_LOD, 1.0);
            glTexImage2D(TEXTURE_2D, 1, second, 1, 1, 0, RGB, UNSIGNED_SHORT_5_6_5, vec![0, 0xf8]);
            glTexImage2D(TEXTURE_2D, 0, RGB, 2, 1, 0, RGB, UNSIGNED_BYTE, vec![0; 6]);
        };
        program.fills_with(color);
    }
}

#[test]
fn only_the_later_dot_product_is_scaled() {
    for (operation, grey) in [(DOT3_RGB, 204), (DOT3_RGB_EXT, 51)] {
        let mut program = textured(RGB, &[255, 128, 128, 0]);
        calls!(program;
            glTexEnvi(TEXTURE_ENV, TEXTURE_ENV_MODE, COMBINE); glTexEnvi(TEXTURE_ENV, COMBINE_RGB, operation);
            glTexEnvf(TEXTURE_ENV, RGB_SCALE, 4.0); glColor3f(0.6, 0.5, 0.5);
        );
        program.fills_with([grey; 3]);
    }
}

#[test]
fn a_border_has_only_the_channels_of_its_texture() {
    let mut program = textured(R8, &[0; 4]);
    calls!(program; glTexParameterfv(TEXTURE_2D, TEXTURE_BORDER_COLOR, [1; 4]); glTexParameteri(TEXTURE_2D, TEXTURE_WRAP_S, CLAMP_TO_BORDER); glTexCoord2f(3.0, 0.5););
    program.fills_with(RED);
}

#[test]
fn each_unit_past_the_eighth_has_its_own_binding() {
    let mut program = program! {
        glActiveTexture(TEXTURE0 + 8); glBindTexture(TEXTURE_2D, 1); glActiveTexture(TEXTURE0 + 191); glBindTexture(TEXTURE_2D, 2);
        glPushAttrib(TEXTURE_BIT); glBindTexture(TEXTURE_2D, 3); glPopAttrib();
        glTexImage2D(TEXTURE_2D, 0, RGB, 1, 1, 0, RGB, UNSIGNED_BYTE, GREEN.to_vec());
        glActiveTexture(TEXTURE0 + 8); glTexImage2D(TEXTURE_2D, 0, RGB, 1, 1, 0, RGB, UNSIGNED_BYTE, RED.to_vec());
        glActiveTexture(TEXTURE0 + 9); glTexImage2D(TEXTURE_2D, 0, RGB, 1, 1, 0, RGB, UNSIGNED_BYTE, BLUE.to_vec());
        glActiveTexture(TEXTURE0); glEnable(TEXTURE_2D);
    };
    for (texture, color) in [(0, BLUE), (1, RED), (2, GREEN)] {
        calls!(program; glBindTexture(TEXTURE_2D, texture););
        program.fills_with(color);
    }
    assert_eq!(program.unsupported(), []);
}

#[test]
fn enabling_a_unit_past_the_eighth_is_counted() {
    let mut program = program! {
        glActiveTexture(TEXTURE0 + 7); glEnable(TEXTURE_2D); glActiveTexture(TEXTURE0 + 8); glDisable(TEXTURE_2D);
    };
    assert_eq!(program.unsupported(), []);
    calls!(program; glEnable(TEXTURE_2D););
    program.lacks("glEnable (more than eight texture units)");
}
