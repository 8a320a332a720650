//! The engine and the built-in routines, on a bench that stands in for the command stage.
#![allow(clippy::float_arithmetic, reason = "the reference is computed in f64")]

use glam::DVec3;

use super::*;
use crate::chip::command::{
    Buffers, Format, Handle, ImageKind, ImageShape, REGISTERS, RasterFlags, Rect, RegisterFile, Scalar,
    registers as reg,
};
use crate::error::Result;

struct Bench {
    firmware: Firmware,
    registers: RegisterFile,
    image: ImageShape,
    /// The words of buffers 1 and 2.
    buffers: [Vec<u32>; 2],
    kicks: Vec<(Kick, RegisterFile)>,
}

impl Bench {
    fn new() -> Self {
        Self {
            firmware: Firmware::clone(&Firmware::built_in()),
            registers: RegisterFile::default(),
            image: ImageShape::surface(Format::Rgba8, 64, 64),
            buffers: Default::default(),
            kicks: Vec::new(),
        }
    }

    /// Returns the cycles taken.
    fn call(&mut self, routine: &str, arguments: &[i64]) -> Result<u32> {
        let mut engine = Engine::default();
        engine.start(&self.firmware, routine, arguments)?;
        self.kicks.clear();
        let mut cycles = 0;
        loop {
            cycles += 1;
            match engine.step(&self.firmware, &mut self.registers, |_| Ok(self.image))? {
                Step::Ran => {}
                Step::Kick(kick) => self.kicks.push((kick, self.registers.clone())),
                Step::Load { buffer, offset } => engine.complete_load(*self.word(buffer, offset) as i32),
                Step::Store { buffer, offset, word } => *self.word(buffer, offset) = word,
                Step::Done => return Ok(cycles),
            }
        }
    }

    fn word(&mut self, buffer: Handle, offset: u32) -> &mut u32 {
        &mut self.buffers[buffer.0 as usize - 1][offset as usize / 4]
    }

    fn kinds(&self) -> Vec<Kick> {
        self.kicks.iter().map(|(kick, _)| *kick).collect()
    }
}

fn failure(body: &str) -> String {
    let mut bench = Bench::new();
    let outcome = bench.firmware.define("test", &format!(".firmware 1\n{body}")).and_then(|()| bench.call("test", &[]));
    outcome.unwrap_err().to_string()
}

#[test]
fn a_draw_takes_five_cycles() {
    let mut bench = Bench::new();
    assert_eq!(bench.call("draw_indexed", &[4, 6, 9]), Ok(5));
    assert_eq!(bench.kinds(), [Kick::DrawIndexed]);
    assert_eq!(bench.registers.get(reg::DRAW_RANGE), [6, 9]);
}

#[test]
fn a_clear_keeps_inside_the_scissor_and_reset_forgets_it() {
    let mut bench = Bench::new();
    bench.registers.write(reg::SCISSOR.id, &[-1, 2, 3, 4]).unwrap();
    bench.registers.write(reg::RASTER_FLAGS.id, &[RasterFlags::SCISSOR.to_cell()]).unwrap();
    bench.call("clear", &[Buffers::DEPTH.to_cell()]).unwrap();
    assert_eq!(bench.kicks[0].1.get(reg::FILL_RECT), Rect { x: -1, y: 2, width: 3, height: 4 });
    bench.call("reset", &[]).unwrap();
    let cells = REGISTERS.registers.iter().flat_map(|register| bench.registers.cells(register));
    assert!(cells.eq(&REGISTERS.defaults));
}

#[test]
fn a_swap_resolves_only_when_it_must() {
    let mut bench = Bench::new();
    bench.registers.write(reg::TARGET_COLOR.id, &[1, 0, 0]).unwrap();
    bench.call("swap", &[]).unwrap();
    assert_eq!(bench.kinds(), [Kick::Present]);
    bench.image.samples = 4;
    bench.call("swap", &[]).unwrap();
    assert_eq!(bench.kinds(), [Kick::Resolve, Kick::Present]);
}

#[test]
fn mipmaps_of_a_3d_image_halve_its_layers() {
    let mut bench = Bench::new();
    bench.image = ImageShape { kind: ImageKind::Texture3d, size: [8, 2, 4], levels: 4, ..bench.image };
    bench.call("mipmap", &[1, 0, 1000]).unwrap();
    let blits = bench.kicks.iter().map(|(_, registers)| {
        let [source, target] = [reg::BLIT_SOURCE, reg::BLIT_TARGET].map(|slice| registers.get(slice));
        [source.level, source.layer, target.level, target.layer, registers.get(reg::BLIT_RECT).width]
    });
    assert_eq!(blits.collect::<Vec<_>>(), [[0, 0, 1, 0, 4], [0, 2, 1, 1, 4], [1, 0, 2, 0, 2], [2, 0, 3, 0, 1]]);
}

/// The Bernstein form of a patch: its point and its unit normal.
fn bernstein(net: &[DVec3], u: f64, v: f64) -> (DVec3, DVec3) {
    let basis = |t: f64| [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
    let slope = |t: f64| [-(1.0 - t).powi(2), (1.0 - t) * (1.0 - 3.0 * t), t * (2.0 - 3.0 * t), t * t];
    let sum = |across: [f64; 4], up: [f64; 4]| (0..16).map(|at| net[at] * across[at % 4] * up[at / 4]).sum::<DVec3>();
    (sum(basis(u), basis(v)), sum(slope(u), basis(v)).cross(sum(basis(u), slope(v))).normalize())
}

fn check_patch(net: &[DVec3], steps: usize) {
    let vector = |words: &[u32]| DVec3::from_array([0, 1, 2].map(|axis| f64::from(words[axis] as i32) / 65536.0));
    let mut bench = Bench::new();
    let side = steps + 1;
    let control = net.iter().flat_map(|point| point.to_array()).map(|number| (number * 65536.0) as i32 as u32);
    bench.buffers = [[0].into_iter().chain(control).collect(), vec![0; 10 * side * side]];
    let net: Vec<DVec3> = bench.buffers[0][1..].chunks(3).map(vector).collect();
    bench.call("patch", &[1, 4, 2, steps as i64]).unwrap();

    // Half a step of the output, and what 32 bits of u and of v lose on the steepest possible slope.
    let reach = net.iter().map(|point| point.abs().max_element()).fold(0.0, f64::max);
    let tolerance = 0.501 / 65536.0 + 2.0 * 6.0 * reach / 65536.0 / 65536.0;
    let (vertices, indices) = bench.buffers[1].split_at(8 * side * side);
    for (at, vertex) in vertices.chunks(8).enumerate() {
        let [u, v] = [at % side, at / side].map(|step| step as f64 / steps as f64);
        assert!(vector(vertex).abs_diff_eq(bernstein(&net, u, v).0, tolerance), "position at {u}, {v}");
        // Just inside the edges, where a pole has a normal too.
        let normal = bernstein(&net, u.clamp(1e-6, 1.0 - 1e-6), v.clamp(1e-6, 1.0 - 1e-6)).1;
        assert!(vector(&vertex[3..]).normalize().abs_diff_eq(normal, 1e-3), "normal at {u}, {v}");
        assert_eq!(vertex[6..], [u, v].map(|number| (number * 65536.0).round() as u32));
    }
    for (quad, words) in indices.chunks(2).take(steps * steps).enumerate() {
        let corners = [words[0] & 0xffff, words[0] >> 16, words[1] & 0xffff, words[1] >> 16];
        assert_eq!(corners, [0, 1, side + 1, side].map(|corner| (quad / steps * side + quad % steps + corner) as u32));
    }
    assert_eq!(bench.registers.get(reg::DRAW_RANGE), [0, 4 * (steps * steps) as u32]);
    assert_eq!(bench.registers.get(reg::INDICES).offset as usize, 32 * side * side);
}

#[test]
fn patches_match_the_bernstein_form_at_every_scale() {
    let hills = |at: i32| DVec3::new((at % 4).into(), (at / 4).into(), libm::sin(f64::from(at * at))) - 1.5;
    for (scale, steps) in [(0.01, 3), (1.0, 1), (1.0, 7), (1.0, 128), (10_000.0, 10)] {
        check_patch(&(0..16).map(|at| hills(at) * scale).collect::<Vec<_>>(), steps);
    }
}

#[test]
fn a_patch_has_normals_at_a_pole_on_any_edge() {
    let arc = [(1.0, 0.0), (1.0, 0.55), (0.55, 1.0), (0.0, 1.0)];
    let dome = |around: usize, up: usize| DVec3::new(arc[around].0 * arc[up].0, arc[around].1 * arc[up].0, arc[up].1);
    type Turn = fn(usize, usize) -> (usize, usize);
    let turns: [Turn; 4] = [|u, v| (u, v), |u, v| (u, 3 - v), |u, v| (v, u), |u, v| (v, 3 - u)];
    for turn in turns {
        check_patch(
            &(0..16).map(|at| turn(at % 4, at / 4)).map(|(around, up)| dome(around, up)).collect::<Vec<_>>(),
            6,
        );
    }
}

#[test]
fn mistakes_are_named() {
    for (body, cause) in [
        ("kik draw\nret", "line 2: there is no instruction `kik`; the nearest is `kick`"),
        ("set draw.topolgy, 1\nret", "the nearest is `draw.topology`"),
        ("set draw.topology, quad\nret", "the nearest is `quads`"),
        ("set draw.range, 1\nret", "needs an index from [0] to [1]"),
        (".scalars count\nmov cuont, 1\nret", "the nearest is `count`"),
        ("again: jump agian\nret", "the nearest is `again`"),
        ("mov 1, 2\nret", "must go to a variable"),
        (".scalars a\ndiv a, 1, a\nret", "routine `test` (firmware line 3): it divides by zero"),
        ("set draw.topology, 99\nret", "cannot be 99"),
        ("jump end\nret\nend:", "ran past its last instruction"),
        ("kick draw", "has no `ret`"),
    ] {
        assert!(failure(body).contains(cause), "{}", failure(body));
    }
}

#[test]
fn a_loop_may_keep_its_count_in_a_register() {
    let body = ".scalars n\nagain: get n, query.id\nadd n, n, 1\nset query.id, n\ndiv n, n, 9\nbeq n, 0, again\nret";
    let mut bench = Bench::new();
    bench.firmware.define("count", &format!(".firmware 1\n{body}")).unwrap();
    assert_eq!(bench.call("count", &[]), Ok(9 * 5 + 1));
}

#[test]
fn limits_are_enforced() {
    assert!(Bench::new().call("patch", &[1, 0, 2, 129]).unwrap_err().to_string().contains("1 to 128 steps"));
    let names: String = (0..129).map(|number| format!(" v{number}")).collect();
    for (body, cause) in [
        (".scalars n\nagain: add n, n, 1\njump again\nret".into(), "limit of 4194304 instructions"),
        (".scalars n\nagain: add n, n, 1\nkick fill\njump again\nret".into(), "limit of 4096 kicks"),
        ("again: kick fill\njump again\nret".into(), "it will never return"),
        ("ret\n".repeat(4097), "at most 4096 instructions"),
        (format!(".scalars{names}"), "at most 128 variables"),
        (".arguments a b c d e f g h i".into(), "at most 8"),
    ] {
        assert!(failure(&body).contains(cause), "{}", failure(&body));
    }
}
