//! What users build on the library: frames in code, single stages, sweeps and policies.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use fillrate::policy::{DealingPolicy, SchedulingPolicy, WaitingRequest};
use fillrate::stage::{Datapaths, Quad, Vertex};
use fillrate::state::{BlendFactor, Compare, Filter, StencilOp, Topology};
use fillrate::{Chip, Commands, Mesh, Sweep, Texture, Trace};
use serde_json::Value;

use crate::bench::{Bench, THREE_FRAMES};

fn square(z: f32) -> Mesh {
    Mesh::new(Topology::Quads, &[[-1.0, -1.0, z], [1.0, -1.0, z], [1.0, 1.0, z], [-1.0, 1.0, z]])
}

fn last_frame() -> Trace {
    Trace::from_text(THREE_FRAMES).frames("2").unwrap()
}

#[test]
fn a_frame_in_code_has_its_texels_alpha_depth_and_stencil() {
    let texels = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [255, 255, 255, 51]];
    let mesh = square(0.0).tex_coords(0, &[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]);
    let mut commands = Commands::new(2, 2);
    commands.clear([0.0; 4]).depth_test(Some(Compare::Less), true);
    commands.stencil_test(Some((Compare::Always, 7, [StencilOp::Keep, StencilOp::Keep, StencilOp::Replace])));
    commands.blend(Some([BlendFactor::SrcAlpha, BlendFactor::Zero]));
    commands.texture(0, Some(&Texture::new(2, 2, &texels).filter(Filter::Nearest))).draw(&mesh).draw(&square(0.5));
    let frame = commands.trace().frame(&Chip::default()).unwrap();
    assert_eq!(frame.picture.rgb, [255, 0, 0, 0, 255, 0, 0, 0, 255, 51, 51, 51]);
    assert_eq!(frame.alpha().values, [255, 255, 255, 10]);
    assert!(frame.depth().unwrap().values.iter().all(|depth| depth.abs_diff(1 << 23) <= 1));
    assert_eq!(frame.stencil().unwrap().values, [7; 4]);
}

#[test]
fn packets_outlast_their_frame() {
    let mut replay = last_frame().replay(&Chip::default()).unwrap();
    replay.tap("early_z").unwrap();
    let summary = serde_json::to_value(replay.next().unwrap().unwrap().stats.summary(&Chip::default())).unwrap();
    assert_eq!(replay.take_packets("early_z").unwrap().len(), summary["stages"]["early_z"]["packets_in"]);
}

#[test]
fn the_summary_is_stats_json() {
    let chip = Chip::default();
    let file = Bench::new().stats("a.frt --frames 2");
    let summary: Value =
        serde_json::to_string(&last_frame().frame(&chip).unwrap().stats.summary(&chip)).unwrap().parse().unwrap();
    for (name, value) in summary.as_object().unwrap() {
        assert_eq!(&file[name], value, "{name}");
    }
}

#[test]
fn single_stages_draw_what_the_whole_chip_draws() {
    let corners = [[-0.9, -0.7], [1.6, -0.2], [0.1, 0.8]];
    let mut commands = Commands::new(32, 32);
    let mut stages = Datapaths::new(&commands.clear([0.0; 4]).trace(), &Chip::default()).unwrap();
    let shape = stages.shape(&corners.map(|[x, y]: [f32; 2]| Vertex::at([x.into(), y.into(), 0.0, 1.0]))).unwrap();
    for piece in stages.clip(&shape).unwrap() {
        for primitive in stages.setup(&piece).unwrap() {
            for quad in stages.raster(&primitive).unwrap() {
                stages.framebuffer(stages.fragment(&primitive, quad).unwrap()).unwrap();
            }
        }
    }
    let whole = commands.draw(&Mesh::triangles(&corners)).trace().frame(&Chip::default()).unwrap();
    assert!(whole.picture.rgb.contains(&255) && stages.picture().unwrap().rgb == whole.picture.rgb);
    assert!(stages.framebuffer(Quad::new(64, 0, 15)).is_err());
}

#[test]
fn a_sweep_from_code_has_the_cycles_of_single_runs() {
    let results = Sweep::new([last_frame()]).vary("fifo.depth", "1,8").unwrap().run(&Chip::default()).unwrap();
    assert_eq!((results.points.len(), results.csv.lines().count()), (2, 3));
    for point in results.points {
        assert_eq!(point.stats.unwrap().cycles(), last_frame().frame(&point.chip).unwrap().stats.cycles());
    }
}

#[test]
fn a_cancelled_trace_gives_an_error() {
    let trace = last_frame().cancelled_by(Arc::new(AtomicBool::new(true)));
    let message = trace.frame(&Chip::default()).map(drop).unwrap_err().to_string();
    assert!(message.contains("cancelled"), "{message}");
}

struct Oldest;

impl SchedulingPolicy for Oldest {
    fn choose(&mut self, _waiting: &[WaitingRequest], _cycle: u64) -> usize {
        0
    }

    fn bits(&self) -> u64 {
        0
    }
}

#[test]
fn a_scheduler_that_takes_the_oldest_is_the_one_in_order() {
    let (mut keyed, mut own) = (Chip::default(), Chip::default());
    keyed.set("memory.scheduler", "in_order").unwrap();
    keyed.set("memory.priority", "equal").unwrap();
    own.set_scheduler(|| Oldest);
    let [keyed, own, default] =
        [keyed, own, Chip::default()].map(|chip| last_frame().frame(&chip).unwrap().stats.cycles());
    assert!(own == keyed && own != default, "{own} {keyed} {default}");
}

struct AllToTheLast;

impl DealingPolicy for AllToTheLast {
    fn pipe(&self, _column: u32, _row: u32, pipes: usize) -> usize {
        pipes - 1
    }
}

#[test]
fn a_dealer_moves_work_and_no_pixel() {
    for mode in ["immediate", "tiled"] {
        let mut chip = Chip::default();
        chip.set("pixel.pipes", "2").unwrap();
        chip.set("raster.mode", mode).unwrap();
        let fair = last_frame().frame(&chip).unwrap();
        chip.set_dealer(AllToTheLast);
        let unfair = last_frame().frame(&chip).unwrap();
        assert_eq!(fair.picture.rgb, unfair.picture.rgb);
        let summary = serde_json::to_value(unfair.stats.summary(&chip)).unwrap();
        assert!(summary["pipes"]["imbalance"].as_f64().unwrap() > 1.9, "{mode}");
    }
}
