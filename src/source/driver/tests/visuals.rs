use super::*;

const GLX_RGBA: i32 = 4;
const GLX_DOUBLEBUFFER: i32 = 5;
const GLX_ALPHA_SIZE: i32 = 11;
const GLX_DEPTH_SIZE: i32 = 12;
const GLX_STENCIL_SIZE: i32 = 13;
const GLX_SAMPLES: i32 = 100_001;

macro_rules! opened {
    ($($calls:tt)*) => {{
        let mut program = Program::new(6);
        calls!(program; $($calls)*);
        program.tell_size(SIDE, SIDE);
        program.count_pixels();
        program
    }};
}

/// Whether the window has depth, stencil and alpha, by what each does to a pixel.
fn planes(mut program: Program) -> [bool; 3] {
    calls!(program;
        glClear(COLOR_BUFFER_BIT | DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT);
        glEnable(DEPTH_TEST); glDepthFunc(NEVER); glRecti(0, 0, 1, 1); glDisable(DEPTH_TEST);
        glEnable(STENCIL_TEST); glStencilFunc(NEVER, 0, 0); glRecti(1, 0, 2, 1); glDisable(STENCIL_TEST);
        glEnable(BLEND); glBlendFunc(DST_ALPHA, ZERO); glRecti(2, 0, 3, 1);
    );
    let picture = program.picture();
    [0, 1, 2].map(|x| pixel(&picture, x, 0) == BLACK)
}

fn depth_only() -> Program {
    opened! {
        glXChooseVisual(1, 0, [GLX_RGBA, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 16, 0]) = [9, 33];
        glXCreateContext(1, [9, 33], (), 1) = 100; glXMakeCurrent(1, 50, 100) = 1;
    }
}

fn formats(program: &Program) -> Vec<(Format, u32)> {
    let shape = |command| {
        if let Command::CreateImage { shape, .. } = command { Some((shape.format, shape.samples)) } else { None }
    };
    program.commands().unwrap().into_iter().filter_map(shape).collect()
}

#[test]
fn each_window_system_gives_the_planes_that_were_asked_for() {
    assert_eq!(planes(Program::with_window()), [true; 3]);
    assert_eq!(planes(depth_only()), [true, false, false]);
    let egl = opened! {
        eglChooseConfig(1, [0x3021, 8, 0x3038], [7], 1, [1]) = 1; eglCreateWindowSurface(1, 7, 2, ()) = 50;
        eglCreateContext(1, 7, (), ()) = 100; eglMakeCurrent(1, 50, 50, 100) = 1;
    };
    assert_eq!(planes(egl), [false, false, true]);
    let descriptor = [40, 1, 0x25, 0, 24, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 16, 8];
    let wgl = opened! {
        wglChoosePixelFormat(50, descriptor) = 3; wglSetPixelFormat(50, 3, descriptor) = 1;
        wglCreateContext(50) = 100; wglMakeCurrent(50, 100) = 1;
    };
    assert_eq!(planes(wgl), [true, true, false]);
    let cgl = opened! { CGLChoosePixelFormat([5, 12, 24, 0], [7], [1]) = 0; CGLCreateContext(7, (), [100]) = 0; CGLSetCurrentContext(100) = 0; };
    assert_eq!(planes(cgl), [true, false, false]);
}

#[test]
fn a_query_outranks_the_request_and_the_user_outranks_both() {
    let queried = || {
        opened! {
            glXChooseFBConfig(1, 0, [GLX_ALPHA_SIZE, 1, GLX_DEPTH_SIZE, 1, 0], [2]) = [7, 8];
            glXGetFBConfigAttrib(1, 7, GLX_STENCIL_SIZE, [0]) = 0; glXGetFBConfigAttrib(1, 8, GLX_STENCIL_SIZE, [8]) = 0;
            glXGetVisualFromFBConfig(1, 8) = [9, 33]; glXCreateContext(1, [9, 33], (), 1) = 100; glXMakeCurrent(1, 50, 100) = 1;
        }
    };
    assert_eq!(planes(queried()), [true; 3]);
    let mut program = queried();
    program.options.visual = "stencil=0,alpha=0".parse().unwrap();
    assert_eq!(planes(program), [true, false, false]);
    let mut program = depth_only();
    calls!(program; glGetIntegerv(ALPHA_BITS, [8]););
    assert_eq!(planes(program), [true, false, true]);
}

#[test]
fn sixteen_bits_of_depth_are_a_minimum_until_a_query_shows_them() {
    let mut program = depth_only();
    assert_eq!(formats(&program).last(), Some(&(Format::Depth24Stencil8, 1)));
    calls!(program; glGetIntegerv(DEPTH_BITS, [16]););
    assert_eq!(formats(&program).last(), Some(&(Format::Depth16, 1)));
}

#[test]
fn a_single_buffered_window_has_one_buffer_under_every_name() {
    let mut program = opened! {
        glXChooseVisual(1, 0, [GLX_RGBA, 0]) = [9, 33]; glXCreateContext(1, [9, 33], (), 1) = 100; glXMakeCurrent(1, 50, 100) = 1;
    };
    calls!(program; glRecti(0, 0, 1, 1); glDrawBuffer(FRONT); glRecti(1, 0, 2, 1); glReadBuffer(FRONT); glWindowPos2i(0, 1); glCopyPixels(0, 0, 8, 1, COLOR););
    program.shows(&[(0, 0, WHITE), (1, 0, WHITE), (0, 1, WHITE), (2, 1, BLACK)]);
}

#[test]
fn a_multisampled_window_blends_an_edge_and_counts_what_it_cannot_do() {
    let mut program = opened! {
        glXChooseVisual(1, 0, [GLX_RGBA, GLX_SAMPLES, 4, 0]) = [9, 33]; glXCreateContext(1, [9, 33], (), 1) = 100; glXMakeCurrent(1, 50, 100) = 1;
    };
    calls!(program; glRectf(0.0, 0.0, 2.5, 8.0););
    program.shows(&[(1, 3, WHITE), (2, 3, [128; 3])]);
    assert_eq!(program.unsupported(), []);
    calls!(program; glEnable(SAMPLE_COVERAGE); glRecti(0, 0, 1, 1););
    program.lacks("GL_SAMPLE_COVERAGE");
}

#[test]
fn using_a_buffer_that_was_not_asked_for_is_a_warning_unless_a_query_settles_it() {
    let mut program = depth_only();
    calls!(program; glEnable(DEPTH_TEST); glEnable(STENCIL_TEST); glRecti(0, 0, 1, 1););
    let Caveats { unsupported, doubts, .. } = program.caveats();
    assert!(unsupported.is_empty() && doubts.len() == 1 && doubts[0].contains("a stencil buffer"), "{doubts:?}");

    let mut program = depth_only();
    calls!(program; glGetIntegerv(STENCIL_BITS, [0]); glEnable(STENCIL_TEST); glRecti(0, 0, 1, 1););
    assert!(program.caveats().is_empty());
}
