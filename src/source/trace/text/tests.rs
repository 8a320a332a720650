//! What statements expand to, and what mistakes are told.

use glam::{DMat4, DVec3, DVec4};

use super::{Reader, Writer};
use crate::chip::command::{Command, RegisterFile, registers as reg};
use crate::error::Result;
use crate::source::trace::round_trip::{drain, written};

fn commands(body: &str) -> Result<Vec<Command>> {
    drain(Reader::from_text(&format!("fillrate 1\n{body}"))?)
}

/// The plain statements that `body` stands for.
fn expand(body: &str) -> String {
    String::from_utf8(written::<Writer>(&commands(body).unwrap()))
        .unwrap()
        .lines()
        .skip(1)
        .collect::<Vec<_>>()
        .join("\n")
}

fn registers(body: &str) -> RegisterFile {
    let mut registers = RegisterFile::default();
    for command in commands(&format!("{body}\ndraw points 0 1")).unwrap() {
        if let Command::Set { register, cells } = command {
            registers.write(register, &cells).unwrap();
        }
    }
    registers
}

fn assert_projects(body: &str, point: [f64; 3], expected: [f64; 3]) {
    let to_clip = DMat4::from_cols_array(&registers(body).get(reg::TRANSFORM_CLIP).map(|cell| cell.to_num()));
    let clip = to_clip.transpose() * DVec3::from_array(point).extend(1.0);
    assert!((clip.truncate() / clip.w).abs_diff_eq(expected.into(), 1e-9), "{body}: {}", clip / clip.w);
}

#[test]
fn values_may_be_named_shortened_or_in_any_case() {
    assert_eq!(expand("SET Light1.Position 1, 2.5e1 # two"), "set light1.position 1 25 1 0");
    assert_eq!(expand("set target.write red Alpha|green"), "set target.write red|green|alpha");
    assert_eq!(expand("buffer 7 4\nbuffer Name 0x10\ndestroy name"), "buffer 7 4\nbuffer 8 16\ndestroy 8");
    assert_eq!(expand("clear\ncall clear depth\ncall mine -1"), "clear color|depth|stencil\nclear depth\ncall mine -1");
}

#[test]
fn enable_keeps_the_other_bits_until_a_reset() {
    let expanded = expand("set pixel.flags blend\nenable depth_test light2\ndisable blend\nreset\nenable logic_op");
    let expected = "set pixel.flags blend\nset pixel.flags depth_test|blend\nset lighting.lights light2\n\
                    set pixel.flags depth_test\nreset\nset pixel.flags logic_op";
    assert_eq!(expanded, expected);
}

#[test]
fn matrix_helpers_move_points_as_opengl_does() {
    assert_projects("translate 1 2 3\nscale 2", [1.0, 1.0, 1.0], [3.0, 4.0, 5.0]);
    assert_projects("rotate 90 0 0 2", [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]);
    assert_projects("quaternion 1 1 1 1", [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]);
    assert_projects("look_at 5 0 0  0 0 0", [0.0, 2.0, -1.0], [1.0, 2.0, -5.0]);
    assert_projects("ortho 0 640 0 480 1 3", [640.0, 120.0, -3.0], [1.0, -0.5, 1.0]);
    assert_projects("window 200x100\nperspective 90 1 9", [2.0, -1.0, -1.0], [1.0, -1.0, -1.0]);
    assert_projects("frustum 0 1 0 1 1 9", [9.0, 0.0, -9.0], [1.0, -1.0, 1.0]);
    assert_projects("push\nscale 3\npop\nrepeat 2\nrepeat 3\ntranslate 1 0\nend\nend", [0.0; 3], [6.0, 0.0, 0.0]);
    assert_projects(
        "scale 5\nmatrix transform.clip\ninverse_model_view\ntranslate 5 0\nend",
        [0.0; 3],
        [1.0, 0.0, 0.0],
    );
    let placed = registers("translate 0 0 -4\nplace light0.position 1 2 3\nplace clip.plane0 0 0 1 0");
    let [light, plane] =
        [reg::LIGHT_POSITION, reg::CLIP_PLANE].map(|it| DVec4::from(placed.get(it).map(|x| x.to_num())));
    assert_eq!((light, plane), (DVec4::new(1.0, 2.0, -1.0, 1.0), DVec4::new(0.0, 0.0, 1.0, 4.0)));
}

#[test]
fn a_mesh_leaves_no_stream_on_for_the_next_draw() {
    let colored = "begin points position:1 color:1\n1 2\nend\n";
    for next in ["begin points\n1 2 3\nend", "draw points 0 1"] {
        let expanded = expand(&format!("{colored}{next}"));
        assert!(expanded.contains("set color.stream 1 4 8 f32 1"), "{expanded}");
        assert!(expanded.contains("set color.stream none"), "{expanded}");
    }
}

#[test]
fn helpers_write_no_register_before_an_interludes_mark() {
    let expanded = expand("begin points\n1 2 3\nend\nscale 2\nswap\ncall interlude-begin\ncall interlude-end");
    assert!(expanded.ends_with("swap\n\ncall interlude-begin\ncall interlude-end"), "{expanded}");
}

#[test]
fn data_is_stored_little_endian_and_textures_bottom_row_first() {
    for (block, bytes) in
        [("f32\n1", "0000803f"), ("i16\n-2 3", "feff0300"), ("unorm8\n0.5", "80"), ("fixed\n-1.5", "0080feff")]
    {
        assert_eq!(expand(&format!("write_buffer 1 0 {block}\nend")), format!("write_buffer 1 0 hex\n  {bytes}\nend"));
    }
    assert!(expand("texture t 1x2\nff0000\n00ff0080\nend").ends_with("00ff0080 ff0000ff\nend\nmipmap 1 0 1"));
    assert!(expand("texture t 1x1 format rgb565\nff00ff\nend").ends_with("  1ff8\nend"));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("é #1.png");
    image::save_buffer(&path, &[1, 2, 3, 4, 5, 6], 1, 2, image::ColorType::Rgb8).unwrap();
    assert!(expand(&format!("texture t \"{}\" levels 1", path.display())).ends_with("040506ff 010203ff\nend"));
}

#[test]
fn shapes_face_outward() {
    for shape in ["sphere", "torus"] {
        let Command::WriteBuffer { data, .. } = &commands(&format!("shape it {shape} 8x6")).unwrap()[1] else {
            panic!()
        };
        let numbers: Vec<f64> = data.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes).into()).collect();
        for vertex in numbers.chunks(8).take(9 * 7) {
            let point = DVec3::from_slice(vertex);
            let normal = DVec3::from_slice(&vertex[3..]);
            let core = if shape == "torus" { point.with_z(0.0).normalize() } else { DVec3::ZERO };
            assert!(normal.abs_diff_eq((point - core).normalize(), 1e-5), "{shape} at {point}");
        }
    }
}

fn assert_refused(cases: &[(&str, &str)]) {
    for (body, cause) in cases {
        let error = commands(body).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn mistakes_are_shown_with_their_line_and_the_nearest_name() {
    assert_refused(&[
        ("\nwindwo 4x4", "line 3: there is no statement `windwo`; the nearest is `window`\n  |\n3 | windwo 4x4"),
        ("set depth.fnuc less", "the nearest is `depth.func`"),
        ("set depth.func les", "the nearest is `less`"),
        ("depth.func less", "with `set` before its name"),
        ("enable depthtest", "the nearest is `depth_test`"),
        ("buffer wall 4\ndestroy wal", "the nearest is `wall`"),
        ("buffer wall 4\nbuffer 1 4", "a name has taken this number"),
        ("buffer wall 4\ndraw wall", "expected a mesh"),
        ("set line.width 1,5", "the comma in `1,5` is ambiguous"),
        ("set line.width 1 5", "at most 1 values"),
        ("begin lines\n1 2\nend", "line 3: a vertex of `position:3` has 3 numbers, not 2"),
        ("begin lines\n1 2 3\nindices 0 1\nend", "from 0 to 0"),
        ("begin lines\n1 2 3", "line 2: this has no `end`"),
        ("repeat 2\nswap", "line 2: this has no `end`"),
        ("end", "closes nothing"),
        ("begin lines\n1 2 3\nswap", "expected a number, not `swap`; is an `end` missing?"),
        ("texture t 1x1\n#ff0000\nend", "`#` starts a comment"),
        ("perspective 45 1 1 100", "gluPerspective"),
        ("look_at 0 5 0  0 0 0", "along the up vector"),
        ("enable GL_TEXTURE_2D", "use `set texture0.image NAME`"),
        ("glPushMatrix", "use `push` and `pop`"),
        ("set blend.func one one", "use `blend.color`"),
        ("pop", "has no `push`"),
        ("rotate 90 0 0 0", "gives no matrix"),
        ("repeat 2000\nscale 2\nend", "line 3: with this the matrix grows past"),
        ("matrix transform.clip\nscale 1e200\nscale 1e200\nend", "line 4: with this the matrix grows past"),
        ("scale 0\nplace clip.plane0 1 0 0 0", "line 3: this has no place in eye space"),
        ("texture t \"missing.png\"", "cannot read `missing.png`"),
        ("texture t 2x1\nffffff\nend", "needs 2 colours, not 1"),
    ]);
}

#[test]
fn limits_are_enforced() {
    assert_refused(&[
        ("repeat 4000000000\nswap\nend", "limit of 64 MiB"),
        ("repeat 9999\nrepeat 9999\nidentity\nend\nend", "line 2: written out, this is past the limit of 64 MiB"),
        (&"repeat 1\n".repeat(17), "at most 16 deep"),
        (&"push\n".repeat(257), "at most 256 matrices"),
        ("shape it grid 1025x1", "1 to 1024 steps"),
        ("patches it 129", "from 1 to 128"),
        ("window 8193x1", "1 to 8192 pixels"),
        ("texture t 99999x99999", "1 to 8192 pixels"),
        ("call it 1 2 3 4 5 6 7 8 9", "at most 8 arguments"),
        (&format!("call {}", "x".repeat(65)), "1 to 64 letters"),
    ]);
}
