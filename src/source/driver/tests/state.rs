use super::*;

#[test]
fn a_call_that_is_an_error_has_no_effect() {
    let program = program! {
        glPopMatrix(); glPopAttrib(); glEnd(); glBlendFunc(ONE, 0x1234); glFrustum(0, 0, 0, 1, 1, 2);
        glBegin(QUADS); glBegin(POINTS); glTranslatef(100.0, 0.0, 0.0); glColorMask(0, 0, 0, 0);
        glVertex2i(0, 0); glVertex2i(8, 0); glVertex2i(8, 8); glVertex2i(0, 8); glEnd();
    };
    program.shows(&[(4, 4, WHITE)]);
    assert_eq!(program.unsupported(), []);
}

#[test]
fn popping_restores_only_the_groups_that_were_pushed() {
    let mut program = program! {
        glColor3f(1.0, 1.0, 0.0); glPushAttrib(CURRENT_BIT | SCISSOR_BIT);
        glColor3f(0.0, 0.0, 1.0); glScissor(0, 0, 1, 1); glEnable(SCISSOR_TEST); glColorMask(0, 1, 1, 1); glPopAttrib();
    };
    program.fills_with(GREEN);
}

#[test]
fn a_material_keeps_the_colour_that_it_tracked_last() {
    let mut program = program! {
        glEnable(LIGHTING); glLightModelfv(LIGHT_MODEL_AMBIENT, [1, 1, 1, 1]); glEnable(COLOR_MATERIAL);
        glColor3f(0.0, 1.0, 0.0); glMaterialfv(FRONT, AMBIENT, [1, 0, 0, 1]); glDisable(COLOR_MATERIAL); glColor3f(0.0, 0.0, 1.0);
    };
    program.fills_with(GREEN);
}

#[test]
fn normals_are_rescaled_or_normalized_in_a_world_of_any_size() {
    let lit = |capability: u32, scale: f64| {
        program! {
            glEnable(LIGHTING); glEnable(LIGHT0); glLightModelfv(LIGHT_MODEL_AMBIENT, [0, 0, 0, 1]); glEnable(capability);
            glScalef(scale, scale, scale); glNormal3f(0.0, 0.0, 0.5); glRectf(0.0, 0.0, 8.0 / scale, 8.0 / scale);
        }
    };
    lit(0, 2.0).shows(&[(3, 3, [51; 3])]);
    for scale in [1e-6, 1e6] {
        lit(RESCALE_NORMAL, scale).shows(&[(3, 3, [102; 3])]);
        lit(NORMALIZE, scale).shows(&[(3, 3, [204; 3])]);
    }
}

#[test]
fn each_face_has_its_own_stencil_state() {
    let program = program! {
        glEnable(STENCIL_TEST); glEnable(STENCIL_TEST_TWO_SIDE_EXT); glActiveStencilFaceEXT(BACK); glStencilFunc(NEVER, 0, 255);
        glRecti(0, 0, 1, 1); glRecti(2, 0, 1, 1);
        glDisable(STENCIL_TEST_TWO_SIDE_EXT); glStencilFuncSeparate(FRONT, NEVER, 0, 255); glRecti(2, 0, 3, 1); glRecti(4, 0, 3, 1);
    };
    program.shows(&[(0, 0, WHITE), (1, 0, BLACK), (2, 0, BLACK), (3, 0, WHITE)]);
}

#[test]
fn a_vendors_call_with_arguments_of_its_own_is_not_taken_for_the_plain_one() {
    let program = program! {
        glEnable(STENCIL_TEST); glStencilFuncSeparateATI(NEVER, ALWAYS, 0, 255); glRecti(0, 0, 1, 1); glRecti(2, 0, 1, 1);
    };
    program.shows(&[(0, 0, BLACK), (1, 0, WHITE)]);
}

#[test]
fn a_draw_with_unchanged_state_is_its_vertices_and_one_call() {
    let mut program = program! { glEnable(LIGHTING); glRecti(0, 0, 1, 1); };
    let before = program.commands().unwrap().len();
    calls!(program; glEnable(LIGHTING); glBlendFunc(ONE, ONE); glRecti(1, 1, 2, 2););
    assert_eq!(program.commands().unwrap().len(), before + 2);
}
