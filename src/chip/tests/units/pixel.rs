//! The stages of a pixel pipe.

use super::*;
use crate::chip::command::Rect;
use crate::chip::number::{Channel, Depth};
use crate::chip::packet::{
    Coverage, Marker, Packet, PixelPacket, Pixels, Plane, Primitive, Quad, Rgba8, Tile, TileSurface,
};
use crate::chip::signal::{Bank, Finished, PrimitiveTable, TileBuffers};
use crate::chip::stage::{depth, fragment, framebuffer, raster, stencil, tag_buffer, tile_store};

const DRAW: &str = "begin points\n1 1 0\nend";

fn marker(marker: Marker) -> PixelPacket {
    PixelPacket::new(Pixels::Marker(marker))
}

/// A quad at the origin, of a red primitive of its own at this depth.
fn quad(table: &mut PrimitiveTable, mask: u32, depth: i32) -> PixelPacket {
    let mut primitive = Primitive { depth_range: [Depth::from_num(depth); 2], ..Primitive::default() };
    primitive.colors[0][0] = [Channel::ONE, Channel::ZERO, Channel::ZERO, Channel::ONE];
    PixelPacket::quad(Coverage { x: 0, y: 0, mask }, table.enter(Bank::Walked, Rc::new(primitive)))
}

fn quads(run: &Run<PixelPacket>) -> impl Iterator<Item = &Quad> {
    run.packets.iter().filter_map(|packet| if let Pixels::Quad(quad) = &**packet { Some(quad) } else { None })
}

fn tile(color: Option<TileSurface>) -> Rc<Tile> {
    Rc::new(Tile { rect: Rect::of_size(16, 16), color, depth: None, resolve: None })
}

#[test]
fn the_rasterizer_visits_the_quads_that_an_edge_leaves() {
    let chip = chip("ideal");
    let (job, machine) = job(&chip, DRAW);
    // Inside where x + y is at most 2.
    let mut primitive = Primitive::rectangle(Rect::of_size(4, 4));
    primitive.edges[0] = Plane::from_bits([-256, -256, 2 * 256]);
    let ports = Ports::<raster::RasterUnit> {
        vectors: &machine.vectors,
        primitives: &mut PrimitiveTable::new(&chip, Bell::default()),
        hierarchical_z: &mut Default::default(),
        late_markers: &signal(),
        walked_tiles: &mut signal(),
    };
    let run = drive::<raster::RasterUnit>(&chip, [Marker::Begin(job).into(), Packet::Data(Rc::new(primitive))], ports);
    assert_eq!(
        Vec::from_iter(quads(&run).map(|quad| (quad.x, quad.y, quad.mask))),
        [(0, 0, 0b1111), (2, 0, 0b0001), (0, 2, 0b0001)]
    );
    assert_eq!(run.cycles, 1 + 3);
}

#[test]
fn the_depth_unit_keeps_the_pixels_in_front() {
    let chip = chip("ideal");
    let (job, mut machine) = job(&chip, &format!("enable depth_test depth_write\nset depth.func greater\n{DRAW}"));
    let table = &mut PrimitiveTable::new(&chip, Bell::default());
    let packets =
        [marker(Marker::Begin(job)), quad(table, 0b0011, 900), quad(table, 0b1111, 500), quad(table, 0b1111, 100)];
    let ports = Ports::<depth::EarlyDepthUnit> {
        vectors: &machine.vectors,
        store: &mut machine.store,
        queries: &mut machine.queries,
        primitives: table,
        hierarchical_z: &mut Default::default(),
        tile_buffers: &mut TileBuffers::new(&chip, Bell::default()),
        late_markers: &mut signal(),
        stencil_tests: &mut signal(),
    };
    let run = drive::<depth::EarlyDepthUnit>(&chip, packets, ports);
    assert_eq!(Vec::from_iter(quads(&run).map(|quad| quad.mask)), [0b0011, 0b1100]);
    assert_eq!(run.counter("depth", "early_dropped_quads"), 1);
}

#[test]
fn the_stencil_unit_is_busy_for_the_time_of_its_tests() {
    let (mut unit, mut bench) = SideBench::new::<stencil::StencilUnit>(&chip("ideal"));
    let mut tests = signal();
    tests.set(9, (2, Time::cycles(8)));
    unit.tick(10, SidePorts::<stencil::StencilUnit> { stencil_tests: &tests }, bench.side());
    assert_eq!((bench.meter.totals(100), unit.work().0), ([8, 92, 0, 0, 0], 2));
}

#[test]
fn the_tag_buffer_sends_on_only_what_is_in_front_at_the_end() {
    let chip = chip("deferred memory.perfect=true");
    let table = &mut PrimitiveTable::new(&chip, Bell::default());
    let start = [Marker::TileBegin(tile(None)), Marker::Begin(job(&chip, DRAW).0)].map(marker);
    let layers = [0b0001, 0b1111, 0b0011].map(|mask| quad(table, mask, 0));
    let packets = start.into_iter().chain(layers).chain([marker(Marker::TileEnd(tile(None)))]);
    let run =
        drive::<tag_buffer::TagBufferUnit>(&chip, packets, Ports::<tag_buffer::TagBufferUnit> { primitives: table });
    assert_eq!(Vec::from_iter(quads(&run).map(|quad| quad.mask)), [0b1100, 0b0011]);
}

#[test]
fn the_fragment_stage_colours_a_quad_in_its_own_time() {
    let chip = chip("ideal fragment.rate=0.2");
    let (job, machine) = job(&chip, DRAW);
    let table = &mut PrimitiveTable::new(&chip, Bell::default());
    let packets = [marker(Marker::Begin(job)), quad(table, 0b1111, 0)];
    let ports = Ports::<fragment::FragmentUnit> { vectors: &machine.vectors, store: &machine.store, primitives: table };
    let run = drive::<fragment::FragmentUnit>(&chip, packets, ports);
    assert_eq!(
        (quads(&run).next().unwrap().color.map(|color| color.0.to_le_bytes()), run.cycles),
        ([[255, 0, 0, 255]; 4], 1 + 5)
    );
}

#[test]
fn the_framebuffer_stage_writes_live_pixels_and_retires_the_job_before() {
    let chip = chip("ideal");
    let (job, mut machine) = job(&chip, &format!("clear\n{DRAW}"));
    let table = &mut PrimitiveTable::new(&chip, Bell::default());
    let view = job.targets.color.unwrap();
    let mut finished = Finished::new(1, Bell::default());
    let mut shaded = quad(table, 0b0010, 0);
    if let Pixels::Quad(quad) = &mut *shaded {
        quad.color = [Rgba8(0x1122_3344); 4];
    }
    let ports = Ports::<framebuffer::FramebufferUnit> {
        vectors: &machine.vectors,
        store: &mut machine.store,
        primitives: table,
        tile_buffers: &mut TileBuffers::new(&chip, Bell::default()),
        finished: &mut finished,
    };
    drive::<framebuffer::FramebufferUnit>(&chip, [marker(Marker::Begin(job)), shaded], ports);
    assert_eq!([0, 1].map(|x| view.raw(machine.store.bytes(view.slot), x, 0, 0)), [0, 0x1122_3344]);
    assert_eq!(finished.retired[0].get(1), 1);
}

#[test]
fn the_tile_store_frees_a_buffer_once_it_has_read_it_out() {
    let chip = chip("tiler memory.perfect=true binner.double_buffer=false binner.tile_rate=8");
    let (job, mut machine) = job(&chip, "clear");
    let (mut unit, mut bench) = SideBench::new::<tile_store::TileStoreUnit>(&chip);
    let tile_buffers = &mut TileBuffers::new(&chip, Bell::default());
    let stored_tiles = &mut signal();
    assert!(tile_buffers.color.take(0));
    tile_buffers.finish(0, tile(job.targets.color.map(|view| TileSurface { view, load: false, store: true })));
    let freed = (1..1000).find(|&now| {
        unit.tick(
            now,
            SidePorts::<tile_store::TileStoreUnit> { store: &mut machine.store, tile_buffers, stored_tiles },
            bench.side(),
        );
        tile_buffers.color.take(now)
    });
    assert_eq!(freed, Some(1 + 16 * 16 * 4 / 8 + 1));
}
