use super::*;

const SQUARE: [f32; 8] = [0.0, 0.0, 8.0, 0.0, 8.0, 8.0, 0.0, 8.0];

#[test]
fn every_spelling_of_a_colour_is_the_same_call() {
    let mut program = program! {
        glColor3ub(255, 51, 0); glRecti(0, 0, 1, 1);
        glColor4usv([65535, 13107, 0, 0]); glRectsv([1, 0], [2, 1]);
        glColor3b(127, 25, -128); glRectd(2.0, 0.0, 3.0, 1.0);
        glColor3i(0, 0, 0); glEnable(COLOR_SUM); glSecondaryColor3fvEXT([1.0, 0.2, 0.0]);
    };
    program.shows(&[0, 1, 2].map(|x| (x, 0, [255, 51, 0])));
    program.fills_with([255, 51, 0]);
    assert_eq!(program.unsupported(), []);
}

#[test]
fn a_list_takes_the_colour_of_its_caller_until_it_sets_its_own() {
    let program = program! {
        glNewList(1, COMPILE); glBegin(QUADS);
        glVertex2i(0, 0); glVertex2i(1, 0); glVertex2i(1, 1); glVertex2i(0, 1);
        glColor3f(0.0, 1.0, 0.0);
        glVertex2i(1, 0); glVertex2i(2, 0); glVertex2i(2, 1); glVertex2i(1, 1);
        glEnd(); glEndList();
        glRecti(3, 0, 4, 1);
        glColor3f(1.0, 0.0, 0.0); glCallList(1); glRecti(2, 0, 3, 1);
    };
    program.shows(&[(0, 0, RED), (1, 0, GREEN), (2, 0, GREEN), (3, 0, WHITE)]);
}

#[test]
fn a_list_sends_its_vertices_once_and_joins_its_primitives() {
    let program = program! {
        glNewList(1, COMPILE); glColor3f(1.0, 0.0, 0.0); glRecti(0, 0, 1, 1); glColor3f(0.0, 0.0, 1.0); glRecti(1, 0, 2, 1); glEndList();
        glNewList(2, COMPILE_AND_EXECUTE); glCallList(1); glTranslatef(0.0, 1.0, 0.0); glEndList();
        glListBase(1); glCallLists(2, UNSIGNED_BYTE, vec![1, 0]);
    };
    program.shows(&[(0, 0, RED), (1, 1, BLUE), (1, 2, BLUE), (1, 3, BLACK)]);
    let commands = program.commands().unwrap();
    assert_eq!(commands.iter().filter(|command| matches!(command, Command::WriteBuffer { .. })).count(), 1);
    assert_eq!(commands.iter().filter(|command| matches!(command, Command::Call { .. })).count(), 3);
}

#[test]
fn arrays_in_a_list_are_read_when_it_is_compiled_and_leave_the_current_colour() {
    let mut program = program! {
        glEnableClientState(VERTEX_ARRAY); glEnableClientState(COLOR_ARRAY); glNewList(1, COMPILE);
        glVertexPointer(2, FLOAT, 0, floats(&SQUARE)); glColorPointer(BGRA, UNSIGNED_BYTE, 0, [255, 0, 0, 255].repeat(4));
        glDrawArrays(QUADS, 0, 4); glEndList();
        glVertexPointer(2, FLOAT, 0, vec![0; 32]); glCallList(1);
    };
    program.shows(&[(5, 5, BLUE)]);
    program.fills_with(WHITE);
}

#[test]
fn a_draw_can_mix_a_mapped_buffer_with_the_programs_own_memory() {
    let program = program! {
        glBindBufferARB(ARRAY_BUFFER, 9); glBufferDataARB(ARRAY_BUFFER, 48, (), 0);
        glMapBufferRange(ARRAY_BUFFER, 8, 40, 2) = 0x1000; memcpy(0x1008, floats(&SQUARE), 32); glUnmapBuffer(ARRAY_BUFFER);
        glVertexPointer(2, FLOAT, 0, ()); glBindBuffer(ARRAY_BUFFER, 0);
        glColorPointer(3, UNSIGNED_BYTE, 0, [RED, RED, GREEN, GREEN, GREEN, GREEN].concat());
        glEnableClientState(VERTEX_ARRAY); glEnableClientState(COLOR_ARRAY);
        glDrawElements(QUADS, 4, UNSIGNED_BYTE, vec![2, 3, 4, 5]);
        glScalef(0.5, 0.5, 1.0); glColorPointer(3, UNSIGNED_BYTE, 0, [RED, RED, BLUE, BLUE, BLUE, BLUE].concat());
        glDrawArrays(QUADS, 2, 4);
    };
    program.shows(&[(7, 0, GREEN), (0, 7, GREEN), (0, 0, BLUE), (3, 3, BLUE)]);
}

#[test]
fn vertices_past_a_buffer_read_as_zero() {
    let program = program! {
        glBindBuffer(ARRAY_BUFFER, 1); glBufferData(ARRAY_BUFFER, 32, floats(&SQUARE), 0);
        glVertexPointer(2, FLOAT, 0, ()); glEnableClientState(VERTEX_ARRAY);
        glDrawElements(4, 3, UNSIGNED_BYTE, vec![200, 1, 2]); glDrawArrays(QUADS, 2, i32::MAX);
    };
    program.shows(&[(6, 1, WHITE), (1, 6, BLACK)]);
}

#[test]
fn the_first_generic_array_is_the_position_and_may_be_normalized() {
    let program = program! {
        glEnableVertexAttribArray(0); glVertexAttribPointer(0, 2, UNSIGNED_BYTE, 1, 0, vec![0, 0, 255, 0, 255, 255, 0, 255]);
        glScalef(4.0, 4.0, 1.0); glDrawArrays(QUADS, 0, 4);
    };
    program.shows(&[(3, 3, WHITE), (4, 3, BLACK), (3, 4, BLACK)]);
}

#[test]
fn a_range_of_indices_that_ends_before_it_starts_is_an_error() {
    for (start, color) in [(0, WHITE), (4, BLACK)] {
        let program = program! {
            glVertexPointer(2, FLOAT, 0, floats(&SQUARE)); glEnableClientState(VERTEX_ARRAY);
            glDrawRangeElementsBaseVertex(QUADS, start, 3, 4, UNSIGNED_BYTE, vec![0, 1, 2, 3], 0);
        };
        program.shows(&[(3, 3, color)]);
    }
}

#[test]
fn an_evaluated_patch_has_its_own_colours_and_leaves_the_current_one() {
    let mut program = program! {
        glMap2f(MAP2_VERTEX_3, 0.0, 2.0, 3, 2, 0.0, 1.0, 6, 2, [0, 0, 0, 8, 0, 0, 0, 8, 0, 8, 8, 0]);
        glMap2f(MAP2_COLOR_4, 0.0, 2.0, 4, 3, 0.0, 1.0, 4, 1, [0, 0, 0, 1, 0, 0, 0, 1, 1, 0, 0, 1]);
        glEnable(MAP2_VERTEX_3); glEnable(MAP2_COLOR_4); glMapGrid2f(16, 0.0, 2.0, 1, 0.0, 1.0); glEvalMesh2(FILL, 0, 16, 0, 1);
    };
    // Red is u², and pixel 5 has u = 11/16.
    program.shows(&[(5, 2, [121, 0, 0])]);
    program.fills_with(WHITE);
}

#[test]
fn materials_change_between_vertices() {
    let program = program! {
        glEnable(LIGHTING); glLightModelfv(LIGHT_MODEL_AMBIENT, [0, 0, 0, 1]); glBegin(QUADS);
        glMaterialfv(FRONT, EMISSION, [0, 0, 0, 1]); glVertex2i(0, 8); glVertex2i(0, 0);
        glMaterialfv(FRONT, EMISSION, [0, 1, 0, 1]); glVertex2i(8, 0); glVertex2i(8, 8); glEnd();
    };
    program.shows(&[(1, 4, [0, 48, 0]), (6, 4, [0, 207, 0])]);
}

#[test]
fn a_restart_index_ends_a_strip() {
    let program = program! {
        glVertexPointer(2, UNSIGNED_BYTE, 0, vec![0, 0, 0, 8, 2, 0, 2, 8, 6, 0, 6, 8, 8, 0, 8, 8]); glEnableClientState(VERTEX_ARRAY);
        glEnableClientState(PRIMITIVE_RESTART_NV); glPrimitiveRestartIndexNV(99);
        glMultiModeDrawElementsIBM([5], [9], UNSIGNED_BYTE, [vec![0, 1, 2, 3, 99, 4, 5, 6, 7]], 1, 4);
    };
    program.shows(&[(1, 4, WHITE), (4, 4, BLACK), (7, 4, WHITE)]);
}

#[test]
fn points_have_the_sizes_and_rims_that_mesa_gives_them() {
    let program = program! {
        glPointSize(2.5); glBegin(POINTS); glVertex2i(1, 1); glEnd();
        glEnable(BLEND); glBlendFunc(SRC_ALPHA, ZERO); glEnable(POINT_SMOOTH);
        glPointSize(4.0); glBegin(POINTS); glVertex2i(6, 6); glEnd();
        glPointSize(1.0); glBegin(POINTS); glVertex2i(6, 1); glEnd();
    };
    program.shows(&[(1, 1, WHITE), (2, 1, BLACK), (4, 5, WHITE), (4, 4, BLACK), (5, 0, WHITE), (7, 0, BLACK)]);
}

#[test]
fn an_outline_does_not_follow_the_cut_of_the_view_volume() {
    let program = program! { glPolygonMode(FRONT, LINE); glLineWidth(2.0); glRecti(-9, 2, 4, 6); };
    program.shows(&[(1, 2, WHITE), (4, 4, WHITE), (0, 4, BLACK), (0, 3, BLACK)]);
}

#[test]
fn a_vertex_array_object_keeps_a_buffer_that_is_deleted() {
    let program = program! {
        glBindVertexArray(1); glBindBuffer(ARRAY_BUFFER, 1); glBufferData(ARRAY_BUFFER, 32, floats(&SQUARE), 0);
        glVertexPointer(2, FLOAT, 0, ()); glEnableClientState(VERTEX_ARRAY); glBindVertexArray(0); glDeleteBuffers(1, [1]);
        glBindBuffer(ARRAY_BUFFER, 1); glBufferData(ARRAY_BUFFER, 32, (), 0); glBindVertexArray(1); glDrawArrays(QUADS, 0, 4);
    };
    program.shows(&[(3, 3, WHITE)]);
}

#[test]
fn a_map_that_was_never_defined_gives_its_attributes_first_value() {
    let program = program! {
        glColor3f(1.0, 0.0, 0.0); glMap2f(MAP2_VERTEX_3, 0.0, 1.0, 3, 2, 0.0, 1.0, 6, 2, [0, 0, 0, 8, 0, 0, 0, 8, 0, 8, 8, 0]);
        glEnable(MAP2_VERTEX_3); glEnable(MAP2_COLOR_4); glEvalMesh2(FILL, 0, 1, 0, 1);
    };
    program.shows(&[(3, 3, WHITE)]);
}

#[test]
fn depth_clamp_flattens_what_lies_past_the_near_and_far_planes() {
    // Depth rises by a quarter of its range with each pixel, from the near plane at x = 2 to the far one at x = 6.
    let mut program = program! {
        glEnable(DEPTH_TEST); glDepthFunc(ALWAYS); glDepthRange(0.2, 0.6); glEnable(DEPTH_CLAMP);
        glBegin(QUADS); glVertex3i(0, 0, -2); glVertex3i(8, 0, 2); glVertex3i(8, 4, 2); glVertex3i(0, 4, -2); glEnd();
        glBegin(LINES); glVertex3f(8.0, 5.5, 2.0); glVertex3f(0.0, 5.5, -2.0); glEnd();
        glBegin(POINTS); glVertex3f(0.5, 7.5, 9.0); glEnd();
        glDisable(DEPTH_TEST); glEnable(TEXTURE_2D); glTexParameteri(TEXTURE_2D, TEXTURE_MIN_FILTER, NEAREST);
        glCopyTexImage2D(TEXTURE_2D, 0, DEPTH_COMPONENT, 0, 0, 8, 8, 0);
    };
    calls!(program; glTexParameteriv(TEXTURE_2D, TEXTURE_CROP_RECT_OES, [0, 0, 8, 8]); glDrawTexiOES(0, 0, 0, 8, 8););
    for (x, depth) in [(0, 51), (1, 51), (2, 64), (5, 140), (6, 153), (7, 153)] {
        program.shows(&[(x, 1, [depth; 3]), (x, 5, [depth; 3]), (0, 7, [153; 3])]);
    }
}
