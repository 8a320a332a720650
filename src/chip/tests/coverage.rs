//! Which pixels a primitive covers, against exact arithmetic.

use proptest::prelude::*;

use super::random::{Random, seeded};
use super::*;
use crate::chip::command::{Blend, BlendFactor, Buffers, PixelFlags, PlaneSet, RasterFlags};
use crate::source::real;

/// A canvas whose red channel counts how often each pixel is drawn.
fn counting(size: u32) -> Canvas {
    let mut canvas = Canvas::new(size, size);
    canvas.set(reg::PIXEL_FLAGS, PixelFlags::BLEND);
    canvas.set(reg::BLEND_COLOR, Blend { destination: BlendFactor::One, ..Blend::REPLACE });
    canvas.color([1.0 / 255.0, 0.0, 0.0, 1.0]);
    canvas
}

/// Row by row from the bottom left.
fn pixels_of(width: u32, height: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..height).flat_map(move |y| (0..width).map(move |x| (x, y)))
}

/// Each pixel of a counting canvas, as often as it was drawn.
fn drawn(picture: &Picture) -> Vec<(u32, u32)> {
    pixels_of(picture.width, picture.height).flat_map(|(x, y)| vec![(x, y); picture.at(x, y)[0].into()]).collect()
}

/// Whether a triangle holds a point that is nudged right, and far less up: the fill rule with no special cases.
fn holds(corners: [[i128; 2]; 3], [x, y]: [i128; 2]) -> bool {
    const FINE: i128 = 1 << 60;
    let point = [x * FINE + (1 << 30), y * FINE + 1];
    let side = |from: [i128; 2], to: [i128; 2]| {
        ((to[0] - from[0]) * (point[1] - from[1] * FINE) - (to[1] - from[1]) * (point[0] - from[0] * FINE)).signum()
    };
    (0..3).map(|corner| side(corners[corner], corners[(corner + 1) % 3])).sum::<i128>().abs() == 3
}

const CELLS: usize = 6;

/// The corners of the two triangles of each cell of a square grid, as places among its vertices.
fn grid_triangles() -> impl Iterator<Item = usize> {
    let corners = (0..CELLS * CELLS).map(|cell| cell / CELLS * (CELLS + 1) + cell % CELLS);
    corners.flat_map(|at| [at, at + 1, at + CELLS + 2, at, at + CELLS + 2, at + CELLS + 1])
}

/// A jittered grid that reaches `reach` times past the view, with a w of its own at each vertex.
fn mesh(random: &mut Random, reach: f64, depth: impl Fn(f64, f64) -> f64) -> Vec<[f64; 4]> {
    let mut vertex = |index: usize| {
        let [x, y] = [index % (CELLS + 1), index / (CELLS + 1)]
            .map(|cell| (cell as f64 + random.between(-0.2, 0.2)) / CELLS as f64 * 2.0 - 1.0);
        // Cubing crowds the middle, so that some vertices are in view however far the rest reach.
        let [x, y] = [x, y].map(|place| reach * place.powi(3));
        let w = 10f64.powf(random.between(-2.0, 2.0));
        [x * w, y * w, depth(x, y) * w, w]
    };
    let grid: Vec<_> = (0..(CELLS + 1) * (CELLS + 1)).map(&mut vertex).collect();
    grid_triangles().map(|at| grid[at]).collect()
}

/// Adds 1 for each triangle that faces front and takes 1 for each that faces back, so that folds in a mesh cancel.
fn windings(mut canvas: Canvas, chip: &Chip, draw: impl Fn(&mut Canvas)) -> Vec<u8> {
    use crate::chip::command::StencilOp::*;
    canvas.clear(Buffers::STENCIL);
    canvas.set(reg::PIXEL_FLAGS, PixelFlags::STENCIL_TEST | PixelFlags::STENCIL_TWO_SIDED);
    canvas.set(reg::STENCIL_OPS, [Keep, Keep, IncrementWrap]);
    canvas.set(reg::STENCIL_OPS.at(1), [Keep, Keep, DecrementWrap]);
    draw(&mut canvas);
    depth_stencil(chip, &canvas.finish()).into_iter().map(|pixel| pixel as u8).collect()
}

/// From a point some way along a line to `centre`, as the sum over both axes. A pixel's diamond reaches to 0.5.
fn distance_at([from, to]: [[f64; 2]; 2], fraction: f64, centre: [f64; 2]) -> f64 {
    (0..2).map(|axis| (from[axis] + fraction * (to[axis] - from[axis]) - centre[axis]).abs()).sum()
}

/// The least is at an end, or where the line crosses the centre's row or column.
fn least_distance(line @ [from, to]: [[f64; 2]; 2], centre: [f64; 2]) -> f64 {
    let crossings = [0, 1].map(|axis| ((centre[axis] - from[axis]) / (to[axis] - from[axis])).clamp(0.0, 1.0));
    crossings.into_iter().chain([0.0]).map(|fraction| distance_at(line, fraction, centre)).fold(f64::MAX, f64::min)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn triangles_cover_what_exact_arithmetic_says(seed: u64) {
        let mut random = Random(seed);
        // A coarse grid puts many edges and corners right on pixel centres.
        let step = random.pick(&[1, 128, 128]);
        let reach = random.pick(&[4, 4, 2000]);
        let places = (32 + 2 * reach) * 256 / step;
        let mut subpixel = |_| i128::from(random.below(places) * step) - i128::from(reach * 256);
        let corners = [0; 3].map(|_| [0; 2].map(&mut subpixel));
        let mut canvas = counting(32);
        canvas.shape(Topology::Triangles, &corners.map(|[x, y]| [x as f64 / 256.0, y as f64 / 256.0, 0.5]));
        let centre = |pixel: u32| i128::from(pixel) * 256 + 128;
        let expected: Vec<_> = pixels_of(32, 32).filter(|&(x, y)| holds(corners, [x, y].map(centre))).collect();
        prop_assert_eq!(drawn(&canvas.picture()), expected);
    }

    #[test]
    fn a_mesh_covers_each_pixel_once_across_the_guard_band_and_the_clip_planes(seed: u64) {
        let mut random = Random(seed);
        let chip = chip(random.pick(&["default", "default precision.guard_band=0", "default precision.guard_band=9"]));
        let reach = random.pick(&[2.0, 30.0, 1e5]);
        let tilt = [random.between(-3.0, 3.0), random.between(-3.0, 3.0)];
        let plane = [random.between(-1.0, 1.0), random.between(-1.0, 1.0), 0.0, random.between(-0.5, 0.5)];
        let mesh = mesh(&mut random, reach, |x, y| tilt[0] * x + tilt[1] * y);
        let counts = windings(Canvas::new(48, 48), &chip, |canvas| {
            canvas.set(reg::CLIP_PLANES_ON, PlaneSet::P3);
            canvas.set(reg::CLIP_PLANE.at(3), reals(plane));
            canvas.attribute(Attribute::Position, &mesh);
            canvas.draw(Topology::Triangles, 0, mesh.len() as u32);
        });
        for (index, count) in counts.into_iter().enumerate() {
            let [x, y] = [index % 48, 47 - index / 48].map(|pixel| (pixel as f64 + 0.5) / 24.0 - 1.0);
            let inside = (1.0 - (tilt[0] * x + tilt[1] * y).abs()).min(plane[0] * x + plane[1] * y + plane[3]);
            // Snapping moves a cut by up to a 512th of a pixel.
            prop_assert!(count == u8::from(inside > 0.0) || (inside.abs() < 1e-3 && count <= 1), "{count} at ({x}, {y})");
        }
    }

    #[test]
    fn a_flat_mesh_draws_each_pixel_exactly_once(seed: u64) {
        let mut random = Random(seed);
        // Cells of 8 pixels, from one before the window, whose corners move by halves of a pixel.
        let mut jittered = |cell: i32| f64::from(cell * 8 - 8) + f64::from(random.below(7)) / 2.0 - 1.5;
        let grid: Vec<_> = (0..49).map(|at| [at % 7, at / 7].map(&mut jittered)).collect();
        let points: Vec<_> = grid_triangles().map(|at| [grid[at][0], grid[at][1], 0.5]).collect();
        let mut canvas = counting(32);
        canvas.shape(Topology::Triangles, &points);
        prop_assert!(canvas.picture().rgb.chunks(3).all(|pixel| pixel[0] == 1));
    }

    #[test]
    fn lines_draw_the_pixels_whose_diamond_they_leave(seed: u64) {
        let mut random = Random(seed);
        // One coordinate is odd and one even, in 256ths, so that no end lies on a diamond's rim.
        let [from, to] = [0; 2].map(|_| [1, 0].map(|odd| f64::from(256 + random.below(14 * 128) * 2 + odd) / 256.0));
        let centre = |(x, y): (u32, u32)| [f64::from(x) + 0.5, f64::from(y) + 0.5];
        let least = |pixel| least_distance([from, to], centre(pixel));
        prop_assume!(pixels_of(16, 16).all(|pixel| (least(pixel) - 0.5).abs() > 1e-9));
        let is_left = |&pixel: &(u32, u32)| least(pixel) < 0.5 && distance_at([from, to], 1.0, centre(pixel)) > 0.5;
        let expected: Vec<_> = pixels_of(16, 16).filter(is_left).collect();
        let mut canvas = counting(16);
        canvas.shape(Topology::Lines, &[from, to].map(|[x, y]| [x, y, 0.5]));
        prop_assert_eq!(drawn(&canvas.picture()), expected);
    }
}

#[test]
fn points_of_odd_and_even_size_centre_as_opengl_says() {
    let pixels = |size: f64, x: f64| {
        let mut canvas = counting(8);
        canvas.set(reg::POINT_SIZE, real(size));
        canvas.shape(Topology::Points, &[[x, x, 0.5]]);
        drawn(&canvas.picture())
    };
    assert_eq!(pixels(1.0, 3.0), [(3, 3)]);
    assert_eq!(pixels(2.0, 3.4), [(2, 2), (3, 2), (2, 3), (3, 3)]);
    assert_eq!(pixels(2.0, 3.6)[0], (3, 3));
    assert_eq!((pixels(3.0, 3.9)[0], pixels(3.0, 3.9).len()), ((2, 2), 9));
}

#[test]
fn a_strip_whose_first_segment_is_clipped_away_starts_its_stipple_afresh() {
    let mut canvas = counting(8);
    canvas.set(reg::RASTER_FLAGS, RasterFlags::LINE_STIPPLE);
    canvas.set(reg::LINE_STIPPLE, [0b11, 1]);
    canvas.shape(Topology::Lines, &[[0.0, 0.5, 0.5], [5.0, 0.5, 0.5]]);
    canvas.shape(Topology::LineStrip, &[[-9.0, 2.5, 0.5], [-4.0, 2.5, 0.5], [7.0, 2.5, 0.5]]);
    let commands = canvas.finish();
    for run in [untimed(&Chip::default(), &commands), frames(gpu(&Chip::default()), &commands)] {
        assert_eq!(drawn(&run[0].picture), [(0, 0), (1, 0), (0, 2), (1, 2)]);
    }
}
