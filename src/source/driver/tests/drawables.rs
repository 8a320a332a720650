use super::*;

fn size(program: &Program) -> [u32; 2] {
    let picture = program.picture();
    [picture.width, picture.height]
}

fn frames(program: &Program) -> usize {
    program.commands().unwrap().iter().filter(|command| command.is_swap()).count()
}

/// A recording of version 4, in which nothing has told the window's size.
fn unmeasured() -> Program {
    let mut program = Program::new(4);
    calls!(program; wglCreateContext(5) = 10; wglMakeCurrent(5, 10) = 1;);
    program
}

#[test]
fn a_larger_viewport_before_a_frames_first_draw_is_a_resize_that_erases_nothing() {
    let program =
        program! { glRecti(0, 0, 1, 1); glXSwapBuffers(1, 50); glViewport(0, 0, 16, 16); glRecti(7, 7, 8, 8); };
    assert_eq!(size(&program), [16, 16]);
    program.shows(&[(0, 0, WHITE), (1, 1, BLACK), (14, 14, WHITE)]);
    assert!(program.caveats().is_empty());
}

#[test]
fn other_large_viewports_are_cropped_with_one_warning() {
    let programs = [
        program! { glClear(COLOR_BUFFER_BIT); glViewport(0, 0, 16, 16); glRecti(0, 0, 1, 1); glXSwapBuffers(1, 50); glRecti(0, 0, 1, 1); },
        program! { glClear(COLOR_BUFFER_BIT); glViewport(0, 0, 16, 16); glXSwapBuffers(1, 50); glRecti(0, 0, 1, 1); },
        program! { glViewport(2, 0, 14, 16); glRecti(0, 0, 1, 1); },
    ];
    for program in programs {
        assert_eq!((size(&program), program.unsupported()), ([8, 8], vec![]));
        let [warning] = &program.caveats().doubts[..] else { panic!("one warning is enough") };
        assert!(warning.contains("reaches to 16x16, and is cropped to the 8x8 window"), "{warning}");
    }
}

#[test]
fn the_viewport_of_a_framebuffer_object_is_no_resize() {
    let program = program! {
        glBindRenderbuffer(RENDERBUFFER, 1); glRenderbufferStorage(RENDERBUFFER, RGBA8, 32, 32); glViewport(0, 0, 32, 32);
        glBindFramebuffer(FRAMEBUFFER, 1); glFramebufferRenderbuffer(FRAMEBUFFER, COLOR_ATTACHMENT0, RENDERBUFFER, 1);
        glRecti(0, 0, 8, 8); glBindFramebuffer(FRAMEBUFFER, 0); glClear(COLOR_BUFFER_BIT);
    };
    assert_eq!(size(&program), [8, 8]);
}

#[test]
fn viewports_side_by_side_give_the_size_and_an_earlier_clear_covers_them() {
    let mut program = unmeasured();
    calls!(program;
        glClearColor(0, 0, 1, 1); glClear(COLOR_BUFFER_BIT); glViewport(0, 0, 40, 6); glRecti(-1, -1, 0, 0);
        glViewport(40, 0, 40, 6); glRecti(-1, -1, 0, 0); glViewport(70, 3, 40, 40); wglSwapBuffers(5) = 1;
    );
    assert_eq!(size(&program), [80, 6]);
    program.shows(&[(0, 0, WHITE), (40, 0, WHITE), (39, 5, BLUE), (79, 5, BLUE)]);
    assert!(program.caveats().is_empty());
}

#[test]
fn an_old_recorders_viewport_and_scissor_give_the_size() {
    let mut program = unmeasured();
    calls!(program; glViewport(0, 0, 6, 4); glScissor(0, 0, 6, 4); glClear(COLOR_BUFFER_BIT); glViewport(3, 0, 6, 4); glRecti(-1, -1, 1, 1););
    assert_eq!(size(&program), [6, 4]);
}

#[test]
fn a_size_that_nothing_gives_is_counted_until_the_user_gives_it() {
    let mut program = unmeasured();
    calls!(program; glRecti(-1, -1, 0, 0););
    program.lacks("--window");
    program.options.window = Some("10x4".parse().unwrap());
    assert!(program.caveats().is_empty());
    program.shows(&[(4, 1, WHITE), (5, 1, BLACK), (4, 2, BLACK)]);
}

#[test]
fn a_pbuffer_has_its_own_size_and_contents() {
    type Open = fn(&mut Program);
    let systems: [Open; 3] = [
        |p| calls!(p; glXCreatePbuffer(1, 7, [0x8040, 3, 0x8041, 20, 0]) = 60;),
        |p| calls!(p; eglCreatePbufferSurface(1, 7, [0x3057, 20, 0x3056, 3, 0x3038]) = 60;),
        |p| calls!(p; wglCreatePbufferARB(1, 7, 20, 3, ()) = 59; wglGetPbufferDCARB(59) = 60;),
    ];
    for open in systems {
        let mut program = program! { glRecti(0, 0, 8, 8); };
        open(&mut program);
        calls!(program; glXMakeCurrent(1, 60, 100) = 1; glViewport(0, 0, 64, 64); glClearColor(1, 0, 0, 1); glClear(COLOR_BUFFER_BIT););
        assert_eq!(size(&program), [20, 3]);
        calls!(program; glXMakeContextCurrent(1, 50, 60, 100) = 1; glCopyPixels(18, 0, 8, 8, COLOR););
        program.shows(&[(1, 2, RED), (2, 2, WHITE), (1, 3, WHITE)]);
    }
}

#[test]
fn a_second_window_has_the_size_of_its_own_viewport_or_query() {
    let mut program = program! { glXMakeCurrent(1, 51, 100) = 1; glClear(COLOR_BUFFER_BIT); glViewport(0, 0, 5, 3); };
    assert_eq!(size(&program), [5, 3]);
    calls!(program; glXQueryDrawable(1, 51, 0x801d, [4]); glXQueryDrawable(1, 51, 0x801e, [6]););
    assert_eq!(size(&program), [4, 6]);
}

#[test]
fn cgl_contexts_on_one_surface_share_its_picture() {
    let mut program = Program::new(6);
    for (context, left) in [(10, -1), (20, 0)] {
        calls!(program; CGLCreateContext(1, (), [context]) = 0; CGLSetSurface(context, 1, 5, 9) = 0; CGLSetCurrentContext(context) = 0;);
        program.tell_size(2, 1);
        calls!(program; glRecti(left, -1, left + 1, 1););
    }
    program.shows(&[(0, 0, WHITE), (1, 0, WHITE)]);
}

#[test]
fn a_failed_swap_is_no_frame_and_a_terminator_is_no_swap() {
    let mut program = program! {
        wglSwapBuffers(()) = 0; eglSwapBuffers(1, 50) = 0; CGLFlushDrawable(100) = 10_004;
        glClearColor(1, 0, 0, 1); glClear(COLOR_BUFFER_BIT); glDrawBuffer(FRONT); glRecti(0, 0, 1, 1); glFrameTerminatorGREMEDY();
    };
    assert_eq!(frames(&program), 1);
    program.shows(&[(0, 0, WHITE), (1, 0, BLACK)]);
    calls!(program; glXSwapBuffers(1, 50););
    program.shows(&[(0, 0, RED)]);
}

#[test]
fn flushes_end_frames_when_the_user_says_so() {
    let mut program = program! { glFlush(); glRecti(0, 0, 1, 1); glFlush(); glFinish(); glRecti(0, 0, 1, 1); glFlush(); glRecti(0, 0, 1, 1); glFinish(); };
    for (end, count) in [("swap", 0), ("finish", 2), ("flush", 3)] {
        program.options.frame_end = end.parse().unwrap();
        assert_eq!(frames(&program), count, "{end}");
    }
}

#[test]
fn both_buffers_hide_what_one_draw_puts_behind_itself() {
    let program = program! {
        glClear(DEPTH_BUFFER_BIT); glEnable(DEPTH_TEST); glDrawBuffer(FRONT_AND_BACK); glBegin(POINTS);
        glColor3f(0.0, 1.0, 0.0); glVertex3f(0.5, 0.5, -0.5); glColor3f(1.0, 0.0, 0.0); glVertex3f(0.5, 0.5, 0.5); glEnd();
        glDrawBuffer(FRONT);
    };
    program.shows(&[(0, 0, GREEN)]);
}

#[test]
fn a_window_that_had_to_give_up_its_contents_is_counted() {
    let mut program = program! { glRecti(0, 0, 1, 1); };
    for window in (51..67).chain([50]) {
        assert_eq!(program.unsupported(), []);
        calls!(program; glXMakeCurrent(1, window, 100) = 1; glClear(DEPTH_BUFFER_BIT););
    }
    program.lacks("too many windows");
}
