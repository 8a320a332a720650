use super::*;

#[test]
fn each_window_system_makes_contexts_that_share_lists_and_not_state() {
    type Step = fn(&mut Program, i32, i32);
    let systems: [(Step, Step); 4] = [
        (
            |p, new, shared| calls!(p; glXCreateContextAttribsARB(1, 1, shared, 1, ()) = new; glXMakeContextCurrent(1, 5, 5, new) = 1;),
            |p, _, _| calls!(p; glXSwapBuffers(1, 5);),
        ),
        (
            |p, new, shared| calls!(p; eglCreateContext(1, 1, shared, ()) = new; eglMakeCurrent(1, 5, 5, new) = 1;),
            |p, _, _| calls!(p; eglSwapBuffers(1, 5) = 1;),
        ),
        (
            |p, new, shared| calls!(p; wglCreateContext(5) = new; wglShareLists(shared, new) = shared; wglMakeCurrent(5, new) = 1;),
            |p, _, _| calls!(p; wglSwapBuffers(5) = 1;),
        ),
        (
            |p, new, shared| calls!(p; CGLCreateContext(1, shared, [new]) = 0; CGLSetCurrentContext(new) = 0;),
            |p, context, _| calls!(p; CGLFlushDrawable(context) = 0;),
        ),
    ];
    for (open, swap) in systems {
        let mut program = Program::new(6);
        open(&mut program, 10, 0);
        program.tell_size(1, 1);
        calls!(program; glNewList(1, COMPILE); glRecti(-1, -1, 0, 1); glEndList(); glColor3f(1.0, 0.0, 0.0););
        open(&mut program, 20, 10);
        program.tell_size(4, 2);
        calls!(program; glCallList(1); glViewport(0, 0, 100, 100););
        swap(&mut program, 20, 0);
        program.shows(&[(1, 0, WHITE), (2, 0, BLACK)]);
        assert_eq!(program.picture().width, 4);
        assert_eq!(program.commands().unwrap().iter().filter(|command| command.is_swap()).count(), 1);
    }
}

#[test]
fn a_thread_with_no_context_draws_nothing() {
    let mut program =
        program! { glColor3f(0.0, 1.0, 0.0); glXCreateContext(1, 1, (), 1) = (); glXMakeCurrent(1, 50, 7) = 0; };
    program.writer.thread = 1;
    calls!(program; glColor3f(1.0, 0.0, 0.0););
    program.writer.thread = 0;
    program.fills_with(GREEN);
}

#[test]
fn the_front_buffer_has_the_last_frame_and_can_be_drawn_on() {
    let mut program = program! {
        glRecti(0, 0, 1, 1); glXSwapBuffers(1, 50); glClear(COLOR_BUFFER_BIT);
        glDrawBuffer(FRONT_AND_BACK); glRecti(1, 0, 2, 1); glDrawBuffer(FRONT); glRecti(2, 0, 3, 1);
    };
    program.shows(&[(0, 0, WHITE), (1, 0, WHITE), (2, 0, WHITE)]);
    calls!(program; glDrawBuffer(BACK););
    program.shows(&[(0, 0, BLACK), (1, 0, WHITE), (2, 0, BLACK)]);
}

#[test]
fn a_recording_that_ends_inside_a_call_can_be_cut_back_to_its_last_swap() {
    let mut program = program! { glXSwapBuffers(1, 50); glXSwapBuffers(1, 50); glClear(COLOR_BUFFER_BIT); };
    program.writer.enter("glFinish", &[], false);
    let survey = program.recording().survey(None);
    let mut whole = Vec::new();
    assert!(survey.has_context && survey.has_cleared && !survey.has_drawn);
    crate::source::apitrace::copy_start(
        Cursor::new(program.writer.snappy(50)),
        survey.whole_bytes.unwrap(),
        &mut whole,
    )
    .unwrap();
    let survey = Recording::new(Cursor::new(whole)).unwrap().survey(None);
    assert_eq!((survey.frames, survey.whole_bytes), (2, None));
}

#[test]
fn a_texture_that_one_context_deletes_stays_bound_in_another() {
    let mut program = program! {
        glEnable(TEXTURE_2D); glBindTexture(TEXTURE_2D, 1); glTexImage2D(TEXTURE_2D, 0, RGB, 1, 1, 0, RGB, UNSIGNED_BYTE, RED.to_vec());
        glXCreateContext(1, 1, 100, 1) = 200; glXMakeCurrent(1, 50, 200) = 1; glDeleteTextures(1, [1]); glXSwapBuffers(1, 50);
        glXMakeCurrent(1, 50, 100) = 1;
    };
    program.fills_with(RED);
    calls!(program; glBindTexture(TEXTURE_2D, 1););
    program.fills_with(WHITE);
}
