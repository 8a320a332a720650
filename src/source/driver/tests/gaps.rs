//! Whatever is left out is counted.

use super::*;

#[test]
fn what_is_left_out_is_counted_and_what_is_harmless_is_not() {
    let program = program! {
        glFutureEXT(); glFutureEXT(); glXFutureMESA(); wglUseFontBitmapsW(1, 0, 128, 1) = 1;
        glRenderMode(SELECT); glRecti(0, 0, 8, 8); glRenderMode(RENDER);
        glGetError(); glHint(0, 0); glFinish(); glCreateShader(0); glUseProgram(0); glXQueryVersion(); eglSwapInterval(1, 0);
        glEnable(DITHER); glDisable(0x9999); glTexParameterf(TEXTURE_2D, TEXTURE_PRIORITY, 0.5); glEnable(TEXTURE);
        glTexImage2D(PROXY_TEXTURE_2D, 0, RGB, 1, 1, 0, RGB, UNSIGNED_BYTE, ()); glTexEnvi(TEXTURE_2D, TEXTURE_ENV_MODE, DECAL);
    };
    program.shows(&[(3, 3, BLACK)]);
    let expected = [("glFutureEXT", 2), ("glRenderMode", 1), ("glXFutureMESA", 1), ("wglUseFontBitmapsW", 1)];
    assert_eq!(program.unsupported(), expected.map(|(name, count)| (name.to_owned(), count)));
}

#[test]
fn an_enum_of_a_later_version_is_counted_wherever_it_stands() {
    const LATER: u32 = 0x9abc;
    let programs = [
        program! { glEnable(LATER); },
        program! { glEnableClientState(LATER); },
        program! { glBlendFunc(ONE, LATER); },
        program! { glBlendEquation(LATER); },
        program! { glFogi(LATER, 1); },
        program! { glLightModeli(LATER, 1); },
        program! { glMatrixMode(LATER); },
        program! { glPointParameterf(LATER, 1.0); },
        program! { glPixelStorei(LATER, 1); },
        program! { glPixelTransferf(LATER, 1.0); },
        program! { glBindTexture(LATER, 1); },
        program! { glTexParameteri(TEXTURE_2D, LATER, 1); },
        program! { glTexParameteri(TEXTURE_2D, TEXTURE_MIN_FILTER, LATER); },
        program! { glTexEnvi(TEXTURE_ENV, TEXTURE_ENV_MODE, LATER); },
        program! { glTexEnvi(TEXTURE_ENV, LATER, 1); },
        program! { glTexImage2D(TEXTURE_2D, 0, LATER, 1, 1, 0, RGB, UNSIGNED_BYTE, ()); },
        program! { glDrawPixels(1, 1, LATER, UNSIGNED_BYTE, vec![0]); },
        program! { glVertexPointer(2, LATER, 0, ()); },
    ];
    // The tests' recorder gives every enum this name.
    programs.iter().for_each(|program| program.lacks("(GL_NAME)"));
}

#[test]
fn data_that_the_driver_never_sees_is_counted() {
    program! { glBindBuffer(PIXEL_PACK_BUFFER, 1); glGetTexImage(TEXTURE_2D, 0, RGBA, UNSIGNED_BYTE, ()); }
        .lacks("into a buffer object");
    program! { glFogi(FOG_DISTANCE_MODE_NV, EYE_PLANE); }.lacks("distance mode");
    let mut program = program! { glEnableClientState(VERTEX_ARRAY); glVertexPointer(2, FLOAT, 0, vec![0; 8]); glArrayElement(0); glDrawArrays(POINTS, 0, 1); };
    assert_eq!(program.unsupported(), []);
    calls!(program; glArrayElement(0););
    program.lacks("only for an earlier draw");
}

#[test]
fn a_write_on_either_side_of_a_mapped_buffer_is_counted() {
    for address in [0x0800, 0x1006, 0x9000] {
        let program = program! {
            glBindBuffer(ARRAY_BUFFER, 1); glBufferData(ARRAY_BUFFER, 8, (), 0); glMapBuffer(ARRAY_BUFFER, 0) = 0x1000;
            memcpy(address, vec![0; 4], 4);
        };
        program.lacks("not a mapped buffer");
    }
}

#[test]
fn shaders_and_direct3d_are_refused_with_advice() {
    let mut direct3d = Program::with_window();
    direct3d.writer.call("IDirect3DDevice9::Clear", &[], None);
    let programs = [
        (
            program! { glUseProgram(3); glRecti(0, 0, 1, 1); },
            "call 7 (glRecti): the recording draws with a shader (glUseProgram at call 6)",
        ),
        (program! { glEnable(FRAGMENT_PROGRAM_ARB); glDrawArraysInstanced(4, 0, 3, 1); }, "GL_FRAGMENT_PROGRAM_ARB"),
        (
            program! { glEnable(FRAGMENT_PROGRAM_ARB); glPushAttrib(ENABLE_BIT); glDisable(FRAGMENT_PROGRAM_ARB); glPopAttrib(); glRecti(0, 0, 1, 1); },
            "GL_FRAGMENT_PROGRAM_ARB",
        ),
        (direct3d, "Direct3D"),
    ];
    for (program, cause) in programs {
        let message = program.commands().unwrap_err().to_string();
        assert!(message.contains(cause) && message.contains("fillrate record"), "{message}");
    }
    program! { glPushAttrib(ENABLE_BIT); glEnable(FRAGMENT_PROGRAM_ARB); glPopAttrib(); }.fills_with(WHITE);
}
