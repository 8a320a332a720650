//! Stencil shadow volumes, counted where the depth test fails, which is right with the camera inside one too.

use glam::{DVec3, DVec4};

use super::Slot;
use super::frame::{Frame, Pass};
use super::upload::{bind, buffer};
use crate::chip::command::{
    Attribute, Compare, Component, IndexType, Indices, PixelFlags, RasterFlags, StencilOp, StencilTest, Stream,
    Topology, registers as reg,
};
use crate::error::Result;
use crate::source::reals;
use crate::source::scene::geometry::{Edges, Model, weld};

/// Keeps the near cap behind the surface that it lies on, in 24-bit units of depth.
const CAP_OFFSET: [f64; 2] = [0.01, 16.0];

/// Closed triangles, facing out, around all that the model hides from the light.
struct Volume {
    points: Vec<DVec4>,
    triangles: Vec<[u32; 3]>,
}

impl Volume {
    fn new(model: &Model, light: DVec4) -> Self {
        let (places, numbers) = weld(model.vertices.iter().map(|vertex| vertex.position.as_dvec3()));
        let sides = |&[a, b, c]: &[u32; 3]| [[a, b], [b, c], [c, a]];
        let all: Vec<_> =
            model.triangles.iter().map(|triangle| triangle.vertices.map(|vertex| numbers[vertex as usize])).collect();
        // A closed model is hidden by its lit side alone. In an open one every triangle casts, turned to the light.
        let is_closed = light.w == 0.0 || places.iter().all(|place| place.length() < light.truncate().length());
        let is_closed = is_closed && Edges::new(all.iter().flat_map(sides)).is_closed();
        let from_light = |point: DVec3| point * light.w - light.truncate();
        let facing_light = |[a, b, c]: [u32; 3]| {
            let [first, second, third] = [a, b, c].map(|number| places[number as usize]);
            let is_lit = (second - first).cross(third - first).dot(from_light(first)) < 0.0;
            if is_lit { Some([a, b, c]) } else { (!is_closed).then_some([a, c, b]) }
        };
        let mut triangles: Vec<_> = all.into_iter().filter_map(facing_light).collect();
        let edges = Edges::new(triangles.iter().flat_map(sides)).edges;
        // A sun's shadows all end in one point, and need no far cap.
        let ends = if light.w == 0.0 { 1 } else { places.len() };
        let far = |number: u32| (places.len() + number as usize % ends) as u32;
        if light.w != 0.0 {
            triangles.extend(triangles.clone().into_iter().map(|[a, b, c]| [a, c, b].map(far)));
        }
        for edge in edges {
            let [low, high] = edge.ends;
            let [up, down] = edge.uses;
            let (from, to) = if up > down { (low, high) } else { (high, low) };
            let wall = [[to, from, far(from)], [to, far(from), far(to)]];
            (0..up.abs_diff(down)).for_each(|_| triangles.extend(&wall[..1 + usize::from(light.w != 0.0)]));
        }
        let at_infinity = places.iter().take(ends).map(|&place| from_light(place).extend(0.0));
        Self { points: places.iter().map(|place| place.extend(1.0)).chain(at_infinity).collect(), triangles }
    }
}

impl Frame<'_> {
    /// Leaves the stencil at 0 where the light reaches.
    pub fn mark_volume(&mut self) -> Result<()> {
        let Volume { points, triangles } = Volume::new(&self.scene.model, self.view.key_light());
        if triangles.is_empty() {
            return Ok(());
        }
        if self.has_moved {
            let numbers = points.iter().flat_map(|point| point.as_vec4().to_array());
            buffer(self.encoder, Slot::Volume.handle(), 16 * points.len(), numbers.flat_map(f32::to_le_bytes))?;
            let indices = triangles.iter().flatten().flat_map(|index| index.to_le_bytes());
            buffer(self.encoder, Slot::Volume.nth(1), 12 * triangles.len(), indices)?;
        }
        let always = StencilTest { func: Compare::Always, reference: 0, mask: 0xff };
        let when_hidden = |op| [StencilOp::Keep, op, StencilOp::Keep];
        let stencil = Some((always, when_hidden(StencilOp::DecrementWrap)));
        let pass = Pass { stencil, raster: Some(RasterFlags::OFFSET_FILL), ..Pass::UNSEEN };
        self.set_pass(pass);
        self.set_material(None, pass);
        let encoder = &mut *self.encoder;
        encoder.set(reg::PIXEL_FLAGS, encoder.get(reg::PIXEL_FLAGS) | PixelFlags::STENCIL_TWO_SIDED);
        encoder.set(reg::STENCIL_OPS.at(1), when_hidden(StencilOp::IncrementWrap));
        encoder.set(reg::POLYGON_OFFSET, reals(CAP_OFFSET));
        let buffer = Slot::Volume.handle();
        bind(
            encoder,
            Attribute::Position,
            Stream { buffer, offset: 0, stride: 16, component: Component::F32, size: 4 },
        );
        encoder.set(reg::INDICES, Indices { buffer: Slot::Volume.nth(1), offset: 0, index_type: IndexType::U32 });
        encoder.draw_indexed(Topology::Triangles, 0, 3 * triangles.len() as u32);
        Ok(())
    }
}
