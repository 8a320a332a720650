//! The intersection and the difference of two convex solids, carved in the depth buffer with the stencil unit.

use super::frame::{Frame, Pass};
use super::upload::Geometry;
use crate::chip::command::{Compare, RasterFlags, StencilOp, registers as reg};
use crate::error::{Result, bail};
use crate::source::reals;
use crate::source::scene::options::Operation;

impl<'a> Frame<'a> {
    pub fn draw_csg(&mut self, operation: Operation, operand: &'a Geometry) -> Result<()> {
        let [across, up] = self.view.spread;
        let reach = self.view.near * (1.0 + across * across + up * up).sqrt();
        if self.scene.solids().any(|solid| solid.is_behind_every_face(self.view.eye, reach)) {
            bail!("an intersection or a difference needs the camera outside both shapes");
        }
        let sides =
            |cull, depth, writes_depth| Pass { raster: Some(cull), depth: Some(depth), writes_depth, ..Pass::UNSEEN };
        let (fronts, backs) = (RasterFlags::CULL_BACK, RasterFlags::CULL_FRONT);
        let model = self.model;
        let is_intersection = operation == Operation::Intersection;
        self.draw_bare(model, sides(fronts, Compare::Less, true));
        if is_intersection {
            // The farther of the two fronts.
            self.draw_bare(operand, sides(fronts, Compare::Greater, true));
        } else {
            // Where the model's front is inside the operand, the operand's back takes its place.
            self.draw_bare(
                operand,
                sides(fronts, Compare::Less, false).stencil(Compare::Always, 1, StencilOp::Replace),
            );
            self.draw_bare(operand, sides(backs, Compare::Greater, true).stencil(Compare::Equal, 1, StencilOp::Keep));
        }
        // That surface is real only before the model's back, which sets the stencil to 2, and any operand's, for 3.
        let before_back = sides(backs, Compare::Greater, false);
        self.draw_bare(model, before_back.stencil(Compare::Always, 2, StencilOp::Replace));
        if is_intersection {
            self.draw_bare(operand, before_back.stencil(Compare::Equal, 2, StencilOp::Increment));
        }
        // Everywhere else the depth goes back to the far plane.
        let real = 2 + u32::from(is_intersection);
        self.encoder.set(reg::DEPTH_RANGE, reals([1.0, 1.0]));
        self.draw_bare(model, sides(fronts, Compare::Always, true).stencil(Compare::NotEqual, real, StencilOp::Keep));
        self.encoder.set(reg::DEPTH_RANGE, reals([0.0, 1.0]));
        for (solid, cull) in [(model, fronts), (operand, if is_intersection { fronts } else { backs })] {
            self.draw_parts(solid, Pass { raster: Some(cull), ..Pass::AGAIN }, |_| true);
        }
        Ok(())
    }
}
