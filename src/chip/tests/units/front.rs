//! The stages that stand once.

use super::*;
use crate::chip::command::Rect;
use crate::chip::number::{Float, Real, Scaled};
use crate::chip::packet::{Assembled, BusPacket, Flush, Marker, Packet, Primitive, Shape, Vertex};
use crate::chip::signal::Finished;
use crate::chip::stage::{binner, clip, command, host, scanout, setup, vertex};
use crate::chip::unit::NoPorts;

const DRAW: &str = "begin triangles\n0 0 0\n8 0 0\n0 8 0\n8 8 0\n16 8 0\n8 16 0\nend";

/// With these x, y and z in clip space.
fn triangle(corners: [[f64; 3]; 3]) -> Packet<Assembled> {
    let position = |[x, y, z]: [f64; 3]| Scaled::new([x, y, z, 1.0].map(|part| Float::from(Real::from_num(part))));
    let corners = corners.map(|corner| Rc::new(Vertex { position: position(corner), ..Vertex::default() }));
    Packet::Data(Assembled { shape: Shape::Triangle { corners, outline: 0b111 }, provoking: None })
}

#[test]
fn the_host_bus_cuts_a_long_command_and_its_data_into_packets() {
    let write = script("buffer 1 20\nwrite_buffer 1 0 f32\n1 2 3 4 5\nend\n").pop().unwrap();
    let offered = &mut Some(BusPacket::of(write));
    let run = drive::<host::HostUnit>(&chip("ideal host.burst=8 host.rate=2"), [], Ports::<host::HostUnit> { offered });
    assert_eq!((Vec::from_iter(run.packets.iter().map(BusPacket::bytes)), run.cycles), (vec![8, 4, 8, 8, 4], 16));
}

#[test]
fn the_command_processor_launches_until_it_has_no_context_left() {
    let chip = chip("ideal command.contexts=2");
    let commands = script("window 16x16\nclear\nclear\nclear\n");
    let Machine { processor, store, .. } = &mut machine(&chip);
    let finished = &Finished::new(1, Bell::default());
    let ports = Ports::<command::CommandUnit> {
        processor,
        store,
        fetched: &signal(),
        binned: &signal(),
        finished,
        display: &mut signal(),
    };
    let run = drive::<command::CommandUnit>(&chip, commands.into_iter().map(BusPacket::of), ports);
    assert!(
        matches!(&run.packets[..], [Marker::Begin(first), Marker::Begin(second)] if (first.id, second.id) == (1, 2))
    );
}

#[test]
fn the_vertex_stage_assembles_a_triangle_from_each_three_vertices() {
    let chip = chip("ideal vertex.rate=0.1");
    let (job, machine) = job(&chip, DRAW);
    let run = drive::<vertex::VertexUnit>(
        &chip,
        [Marker::Begin(job)],
        Ports::<vertex::VertexUnit> { store: &machine.store, fetched: &mut signal() },
    );
    assert_eq!((run.packets.len(), run.cycles, run.counter("vertex", "shaded")), (1 + 2, 1 + 6 * 10, 6));
}

#[test]
fn the_clipper_makes_two_triangles_of_one_with_a_corner_cut_off() {
    let chip = chip("ideal clip.plane_cycles=12");
    let cut = triangle([[0.0, 0.0, -3.0], [0.5, 0.0, 0.0], [0.0, 0.5, 0.0]]);
    let outside = triangle([[0.0, 0.0, 2.0]; 3]);
    let run = drive::<clip::ClipUnit>(&chip, [Marker::Begin(job(&chip, DRAW).0).into(), cut, outside], NoPorts {});
    assert_eq!((run.packets.len(), run.cycles, run.counter("clip", "rejected")), (1 + 2, 1 + (12 + 2) + 1, 1));
}

#[test]
fn setup_bounds_a_triangle_and_culls_one_that_faces_back() {
    let chip = chip("ideal setup.rate=0.1 setup.cull_rate=0.5");
    let [a, b, c] = [[-1.0, -1.0, 0.0], [0.0, -1.0, 0.0], [-1.0, 0.5, 0.0]];
    let begin = Marker::Begin(job(&chip, &format!("enable cull_back\n{DRAW}")).0).into();
    let run = drive::<setup::SetupUnit>(&chip, [begin, triangle([a, b, c]), triangle([a, c, b])], NoPorts {});
    assert!(matches!(&run.packets[1..], [Packet::Data(primitive)] if primitive.bounds == Rect::of_size(8, 12)));
    assert_eq!(run.cycles, 1 + 10 + 2);
}

#[test]
fn the_binner_plays_a_primitive_back_in_each_of_its_tiles() {
    let chip = chip("ideal raster.mode=tiled raster.tile=8");
    let begin = Marker::Begin(job(&chip, DRAW).0);
    let fence = Marker::Fence { through: 1, flush: Flush::Final };
    let packets = [begin.into(), Packet::Data(Rc::new(Primitive::rectangle(Rect::of_size(12, 4)))), fence.into()];
    let run = drive::<binner::BinnerUnit>(
        &chip,
        packets,
        Ports::<binner::BinnerUnit> { binned: &mut signal(), stored_tiles: &signal() },
    );
    let letter = |packet: &Packet<_>| match packet {
        Packet::Marker(Marker::TileBegin(_)) => '(',
        Packet::Marker(Marker::TileEnd(_)) => ')',
        Packet::Marker(_) => 's',
        Packet::Data(_) => 'p',
    };
    // The fence waits until both tiles are stored.
    assert_eq!(run.packets.iter().map(letter).collect::<String>(), "(sp)(sp)");
}

#[test]
fn scan_out_spreads_a_picture_over_the_refresh_period() {
    let chip = chip("ideal clock.mhz=1 scanout.hz=100");
    let (mut unit, mut bench) = SideBench::new::<scanout::ScanoutUnit>(&chip);
    let mut display = signal();
    display.set(0, job(&chip, "clear").0.targets.color.map(|view| (view, 16 * 16 * 4)));
    let mut now = 1;
    for _ in 0..4 {
        now = unit.tick(now, SidePorts::<scanout::ScanoutUnit> { display: &display }, bench.side());
    }
    assert_eq!((now, unit.work().0), (1 + 10_000, 4));
}
