use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::source::apitrace::writer::Argument;
use crate::source::driver::api::gl;
use crate::source::driver::calls::TABLES;

/// The error that ends the replay, if any.
fn refusal(recording: &mut Recording) -> Option<String> {
    std::iter::from_fn(|| recording.next_command().transpose()).find_map(Result::err).map(|error| error.to_string())
}

#[test]
fn what_is_past_a_limit_is_refused_by_name() {
    let mut contexts = program! { glFlush(); };
    let mut vertices = program! { glNewList(1, COMPILE); };
    for handle in 100..4200 {
        calls!(contexts; glXCreateContext(1, 1, 0, 1) = handle;);
        calls!(vertices; glVertex2i(0, 0););
    }
    calls!(vertices; glEndList(); glBegin(POINTS););
    (0..2100).for_each(|_| calls!(vertices; glCallList(1);));
    let programs = [
        (contexts, "contexts are past the limit"),
        (vertices, "8388608 attribute values"),
        (program! { glTexImage2D(TEXTURE_2D, 0, RGBA, 16384, 2, 0, RGBA, UNSIGNED_BYTE, ()); }, "1 to 8192"),
        (
            program! { glTexImage3D(TEXTURE_3D, 0, RGBA, 2048, 2048, 2048, 0, RGBA, UNSIGNED_BYTE, ()); },
            "past the limit",
        ),
        (program! { glBindBuffer(ARRAY_BUFFER, 1); glBufferData(ARRAY_BUFFER, i32::MAX, (), 0); }, "past the limit"),
        (program! { glBitmap(i32::MAX, i32::MAX, 0, 0, 0, 0, vec![0]); }, "1 to 8192"),
        (program! { glNewList(1, COMPILE); glCallList(1); glCallList(1); glEndList(); glCallList(1); }, "call itself"),
        (program! { glEvalMesh2(POINT, 0, i32::MAX, 0, i32::MAX); }, "steps"),
    ];
    for (program, cause) in programs {
        let message = program.commands().unwrap_err().to_string();
        assert!(message.contains(cause) && message.starts_with("call "), "{message}");
    }
}

#[test]
fn display_lists_are_limited_together_and_give_their_memory_back() {
    // With all but 1 MiB taken, there is room for two of these lists and not for three.
    let replay = |names: [i32; 5], is_deleted: bool| {
        let mut program = program! { glFlush(); };
        for name in names {
            calls!(program; glNewList(name, COMPILE); glBitmap(0, 0, 0, 0, 0, 0, vec![0; 400_000]); glEndList(););
            calls!(program; glDeleteLists(name, i32::from(is_deleted)););
        }
        let mut recording = program.recording();
        let mut taken = recording.driver.device.list_budget.empty_share();
        taken.grow(511 << 20).unwrap();
        refusal(&mut recording)
    };
    let message = "call 16 (glBitmap): the display lists together are past the limit of 512 MiB";
    assert_eq!(replay([1, 2, 3, 4, 5], false).as_deref(), Some(message));
    assert_eq!((replay([1, 2, 3, 4, 5], true), replay([1; 5], false)), (None, None));
}

#[test]
fn buffer_objects_and_compressed_textures_are_limited_together() {
    let mut program = program! { glFlush(); };
    for name in [1, 2, 2] {
        calls!(program; glBindBuffer(ARRAY_BUFFER, name); glBufferData(ARRAY_BUFFER, 1 << 28, (), 0););
    }
    program.commands().unwrap();
    calls!(program; glTexImage2D(TEXTURE_2D, 0, COMPRESSED_RGB, 4, 4, 0, RGB, UNSIGNED_BYTE, ()););
    assert!(program.commands().unwrap_err().to_string().contains("together are past the limit of 512 MiB"));
}

#[test]
fn empty_textures_and_unfinished_primitives_are_limited_together() {
    let mut program = program! { glFlush(); };
    (1..=(1 << 18) + 1).for_each(|name| calls!(program; glBindTexture(TEXTURE_2D, name);));
    assert!(program.commands().unwrap_err().to_string().contains("texture objects are past the limit of 262144"));

    let mut program = program! { glFlush(); };
    for context in 200..203 {
        calls!(program; glXMakeCurrent(1, 50, context) = 1; glBegin(POINTS););
        (0..40_000).for_each(|_| calls!(program; glVertex2i(0, 0);));
    }
    let mut recording = program.recording();
    let _taken = recording.driver.device.vertex_budget.share(511 << 20).unwrap();
    let message = refusal(&mut recording).unwrap();
    assert!(message.contains("unfinished primitives together are past the limit"), "{message}");
}

#[test]
fn attribute_stacks_are_limited_together_and_give_their_memory_back() {
    // With all but 256 KiB taken, there is room for one push of 192 units and not for sixteen.
    let replay = |pops: bool| {
        let mut program = program! { glActiveTexture(TEXTURE0 + 191); glBindTexture(TEXTURE_2D, 1); };
        for _ in 0..16 {
            calls!(program; glPushAttrib(TEXTURE_BIT););
            if pops {
                calls!(program; glPopAttrib(););
            }
        }
        let mut recording = program.recording();
        let _taken = recording.driver.device.stack_budget.share((512 << 20) - (256 << 10)).unwrap();
        refusal(&mut recording)
    };
    assert!(replay(false).unwrap().contains("attribute stacks together are past the limit"));
    assert_eq!(replay(true), None);
}

#[test]
fn a_list_that_calls_itself_stops_at_64_levels() {
    let program = program! {
        glEnable(BLEND); glBlendFunc(ONE, ONE); glColor3ub(3, 0, 0);
        glNewList(1, COMPILE); glRecti(0, 0, 1, 1); glCallList(1); glEndList(); glCallList(1);
    };
    program.shows(&[(0, 0, [192, 0, 0])]);
}

#[test]
fn an_evaluator_call_whose_name_has_no_dimension_has_no_effect() {
    let mut program = program! { glRecti(0, 0, 8, 8); glMapf(MAP1_COLOR_4); glEvalCoordf(0.5); };
    program.fills_with([255; 3]);
}

fn argument() -> impl Strategy<Value = Argument> {
    let extreme = prop::sample::select(&[f32::NAN, f32::INFINITY, -1e30, 1e-30, 0.5][..]);
    prop_oneof![
        8 => (0..5).prop_map(Argument::from),
        6 => prop::sample::select(gl::ALL).prop_map(Argument::from),
        1 => prop::sample::select(&[-1, i32::MIN, i32::MAX][..]).prop_map(Argument::from),
        1 => extreme.clone().prop_map(Argument::Float),
        1 => prop::array::uniform16(extreme.prop_map(Argument::Float)).prop_map(Argument::from),
        1 => prop::collection::vec(any::<u8>(), 0..80).prop_map(Argument::from),
    ]
}

proptest! {
    #![proptest_config(Config { cases: 100, rng_seed: RngSeed::Fixed(1), max_shrink_iters: 0, failure_persistence: None, ..Config::default() })]

    /// The driver may refuse, but it neither panics nor sends the chip a command that faults.
    #[test]
    fn calls_with_any_arguments_are_safe(
        calls in prop::collection::vec((any::<prop::sample::Index>(), prop::array::uniform10(argument())), 300),
    ) {
        let names: Vec<_> = TABLES.concat().iter().map(|entry| entry.name.replace('*', "2f")).collect();
        let mut program = textured_arrays();
        for (name, arguments) in &calls {
            let name = name.get(&names);
            if name.starts_with("gl") && !["glX", "glUse", "glBindProgram", "glEvalMesh"].iter().any(|start| name.starts_with(start)) {
                program.writer.call(name, arguments, None);
                calls!(program; glEndList(); glEnd(); glDrawArrays(QUADS, 0, 4););
            }
        }
        let mut gpu = Gpu::new(&Chip::default(), Firmware::built_in()).unwrap();
        gpu.set_timed(false);
        let mut recording = program.recording();
        while let Ok(Some(numbered)) = recording.next_command() {
            prop_assert_eq!(gpu.execute(numbered).err().map(|fault| fault.error), None);
        }
    }
}

fn textured_arrays() -> Program {
    program! {
        glEnable(TEXTURE_2D); glTexParameteri(TEXTURE_2D, GENERATE_MIPMAP, 1); glEnable(LIGHTING); glEnable(LIGHT0); glEnable(FOG);
        glTexImage2D(TEXTURE_2D, 0, RGBA, 4, 4, 0, RGBA, UNSIGNED_BYTE, vec![9; 64]);
        glEnableClientState(VERTEX_ARRAY); glVertexPointer(2, UNSIGNED_BYTE, 0, vec![0, 0, 2, 0, 2, 2, 0, 2]);
    }
}
