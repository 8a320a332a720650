use super::*;

/// Framebuffer 1 is bound, and its colour is texture 1, of the window's size.
fn into_texture(format: u32) -> Program {
    program! {
        glBindTexture(TEXTURE_2D, 1); glTexParameteri(TEXTURE_2D, TEXTURE_MIN_FILTER, NEAREST);
        glTexImage2D(TEXTURE_2D, 0, format, 8, 8, 0, RGBA, UNSIGNED_BYTE, ());
        glBindFramebufferEXT(FRAMEBUFFER, 1); glFramebufferTexture2DEXT(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, 1, 0);
    }
}

fn attach_renderbuffer(program: &mut Program, name: i32, format: u32, point: u32) {
    calls!(program;
        glBindRenderbufferOES(RENDERBUFFER, name); glRenderbufferStorageOES(RENDERBUFFER, format, 8, 8);
        glFramebufferRenderbufferOES(FRAMEBUFFER, point, RENDERBUFFER, name);
    );
}

#[test]
fn a_texture_that_was_drawn_into_can_be_sampled_and_mipmapped() {
    let mut program = into_texture(RGBA8);
    calls!(program; glColor3f(1.0, 0.0, 0.0); glRecti(0, 0, 4, 8); glBindFramebuffer(FRAMEBUFFER, 0););
    program.shows(&[(0, 0, BLACK)]);
    calls!(program; glEnable(TEXTURE_2D); glColor3f(1.0, 1.0, 1.0); glTexCoord2f(0.2, 0.2););
    program.fills_with(RED);
    calls!(program; glGenerateMipmapEXT(TEXTURE_2D); glTexParameteri(TEXTURE_2D, TEXTURE_BASE_LEVEL, 3););
    program.fills_with([128, 0, 0]);
}

#[test]
fn a_level_of_a_cubes_face_can_be_drawn_into() {
    let mut program = program! {
        glBindTexture(TEXTURE_CUBE_MAP, 1); glTexStorage2D(TEXTURE_CUBE_MAP, 2, RGB8, 2, 2); glBindFramebuffer(FRAMEBUFFER, 1);
        glFramebufferTexture2D(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_CUBE_MAP_POSITIVE_X + 2, 1, 1);
        glClearColor(0, 1, 0, 1); glClear(COLOR_BUFFER_BIT); glBindFramebuffer(FRAMEBUFFER, 0);
        glEnable(TEXTURE_CUBE_MAP); glTexCoord3f(0.0, 1.0, 0.0);
    };
    program.fills_with(BLACK);
    calls!(program; glTexParameterf(TEXTURE_CUBE_MAP, TEXTURE_MIN_LOD, 1.0););
    program.fills_with(GREEN);
    calls!(program; glTexCoord3f(0.0, -1.0, 0.0););
    program.fills_with(BLACK);
}

#[test]
fn only_the_attached_planes_are_tested() {
    let cases = [
        (vec![], [WHITE, WHITE]),
        (vec![(DEPTH24_STENCIL8, DEPTH_ATTACHMENT)], [BLACK, WHITE]),
        (vec![(STENCIL_INDEX8, STENCIL_ATTACHMENT)], [WHITE, BLACK]),
        (vec![(DEPTH24_STENCIL8, DEPTH_STENCIL_ATTACHMENT)], [BLACK, BLACK]),
        (vec![(DEPTH_COMPONENT16, DEPTH_ATTACHMENT), (STENCIL_INDEX8, STENCIL_ATTACHMENT)], [BLACK, BLACK]),
    ];
    for (attachments, [past_depth, past_stencil]) in cases {
        let mut program = into_texture(RGB);
        for (name, (format, point)) in (1..).zip(attachments) {
            attach_renderbuffer(&mut program, name, format, point);
        }
        calls!(program;
            glClearStencil(5); glClear(DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT);
            glEnable(DEPTH_TEST); glDepthFunc(GREATER); glRecti(0, 0, 1, 1); glDisable(DEPTH_TEST);
            glEnable(STENCIL_TEST); glStencilFunc(NOTEQUAL, 5, 255); glRecti(1, 0, 2, 1);
        );
        program.shows(&[(0, 0, past_depth), (1, 0, past_stencil)]);
        assert_eq!(program.unsupported(), []);
    }
}

#[test]
fn a_depth_texture_alone_makes_a_shadow_map() {
    let mut program = program! {
        glBindTexture(TEXTURE_2D, 1); glTexStorage2D(TEXTURE_2D, 1, DEPTH_COMPONENT24, 8, 8); glBindFramebuffer(FRAMEBUFFER, 1);
        glFramebufferTexture2D(FRAMEBUFFER, DEPTH_ATTACHMENT, TEXTURE_2D, 1, 0); glDrawBuffer(NONE);
        glClear(DEPTH_BUFFER_BIT); glEnable(DEPTH_TEST); glRecti(0, 0, 8, 8); glDisable(DEPTH_TEST);
        glBindFramebuffer(FRAMEBUFFER, 0); glEnable(TEXTURE_2D);
    };
    program.fills_with([128; 3]);
}

#[test]
fn an_incomplete_or_refused_framebuffer_takes_no_draws() {
    let mut program = into_texture(RGBA8);
    attach_renderbuffer(&mut program, 1, RGBA8, DEPTH_ATTACHMENT);
    program.fills_with(BLACK);
    calls!(program; glDeleteRenderbuffers(1, [1]); glCheckFramebufferStatus(FRAMEBUFFER) = FRAMEBUFFER_UNSUPPORTED;);
    program.fills_with(BLACK);
    calls!(program; glCheckFramebufferStatus(FRAMEBUFFER) = FRAMEBUFFER_COMPLETE;);
    program.fills_with(WHITE);
    assert_eq!(program.unsupported(), []);
}

#[test]
fn a_texture_may_stay_enabled_while_it_is_drawn_into() {
    let mut program = into_texture(RGBA8);
    calls!(program; glRecti(0, 0, 1, 1); glEnable(TEXTURE_2D); glTexCoord2f(0.0625, 0.0625); glColor3f(0.0, 1.0, 0.0); glRecti(2, 2, 4, 4););
    program.shows(&[(3, 3, GREEN)]);
}

#[test]
fn each_draw_buffer_gets_the_colour_and_keeps_its_format() {
    let mut program = into_texture(RGB5);
    attach_renderbuffer(&mut program, 1, RGBA8, COLOR_ATTACHMENT0 + 1);
    calls!(program;
        glDrawBuffers(2, [COLOR_ATTACHMENT0, COLOR_ATTACHMENT0 + 1]); glColor4f(1.0, 0.0, 0.0, 0.0); glRecti(0, 0, 8, 8);
        glEnable(BLEND); glBlendFunc(DST_ALPHA, ONE); glColor3f(0.0, 1.0, 0.0);
    );
    program.fills_with([255, 255, 0]);
    calls!(program; glDrawBuffer(COLOR_ATTACHMENT0 + 1););
    program.shows(&[(3, 3, RED)]);
}

#[test]
fn a_blit_scales_mirrors_filters_and_keeps_inside_the_scissor() {
    let mut program = into_texture(RGBA8);
    calls!(program;
        glRecti(0, 0, 1, 8); glBindFramebuffer(DRAW_FRAMEBUFFER, 0); glClearColor(0, 0, 1, 1); glClear(COLOR_BUFFER_BIT);
        glBlitFramebuffer(0, 0, 2, 1, 8, 0, 0, 1, COLOR_BUFFER_BIT, NEAREST);
        glBlitFramebuffer(0, 0, 2, 1, 0, 1, 8, 2, COLOR_BUFFER_BIT, LINEAR);
        glBlitFramebuffer(-2, 0, 2, 1, 0, 2, 8, 3, COLOR_BUFFER_BIT, NEAREST);
        glScissor(1, 0, 8, 8); glEnable(SCISSOR_TEST); glBlitFramebuffer(0, 0, 1, 1, 0, 3, 8, 4, COLOR_BUFFER_BIT, NEAREST);
    );
    // The centre of pixel 3 lies 3/8 of the way from the white texel's centre to the black one's.
    program.shows(&[(3, 0, BLACK), (4, 0, WHITE), (0, 1, WHITE), (3, 1, [159; 3]), (3, 2, BLUE), (4, 2, WHITE)]);
    program.shows(&[(0, 3, BLUE), (1, 3, WHITE)]);
}

#[test]
fn a_blit_of_stencil_leaves_the_depth() {
    let mut program = into_texture(RGBA8);
    attach_renderbuffer(&mut program, 1, DEPTH24_STENCIL8, DEPTH_STENCIL_ATTACHMENT);
    calls!(program;
        glClearStencil(7); glClear(STENCIL_BUFFER_BIT); glBindFramebuffer(DRAW_FRAMEBUFFER, 0); glClear(DEPTH_BUFFER_BIT);
        glBlitFramebuffer(0, 0, 4, 8, 0, 0, 4, 8, STENCIL_BUFFER_BIT, NEAREST);
        glEnable(DEPTH_TEST); glEnable(STENCIL_TEST); glStencilFunc(EQUAL, 7, 255); glRecti(0, 0, 8, 8);
    );
    program.shows(&[(3, 3, WHITE), (4, 3, BLACK)]);
}

#[test]
fn a_blit_resolves_a_multisampled_renderbuffer() {
    let program = program! {
        glBindRenderbuffer(RENDERBUFFER, 1); glRenderbufferStorageMultisample(RENDERBUFFER, 4, RGBA8, 8, 8);
        glBindFramebuffer(FRAMEBUFFER, 1); glFramebufferRenderbuffer(FRAMEBUFFER, COLOR_ATTACHMENT0, RENDERBUFFER, 1);
        glRectf(0.0, 0.0, 2.25, 8.0); glBindFramebuffer(DRAW_FRAMEBUFFER, 0);
        glBlitFramebuffer(0, 0, 8, 8, 0, 0, 8, 8, COLOR_BUFFER_BIT, LINEAR);
    };
    program.shows(&[(1, 3, WHITE), (2, 3, [64; 3]), (3, 3, BLACK)]);
}

#[test]
fn an_attachment_outlives_its_name_unless_its_framebuffer_is_bound() {
    let mut program = into_texture(RGBA8);
    calls!(program; glBindFramebuffer(FRAMEBUFFER, 0); glDeleteTextures(1, [1]); glXSwapBuffers(1, 50); glBindFramebuffer(FRAMEBUFFER, 1););
    program.fills_with(WHITE);
    calls!(program; glDeleteFramebuffers(1, [1]););
    program.shows(&[(3, 3, BLACK)]);
}
