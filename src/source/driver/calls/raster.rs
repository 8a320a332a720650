//! The calls that set the viewport, the scissor, and the look of points, lines and polygons.

use crate::chip::command::{RasterFlags, Rect};
use crate::source::driver::api::{Arguments, Outcome, Stop, assign, either, faces, gl, require, unit_range};
use crate::source::driver::instance::{Driver, Entry, Handler, direct, listed, setter};
use crate::source::driver::state::dirty::Dirty;
use crate::source::driver::state::framebuffer::Role;

/// Mesa's limit, to which it clamps without an error.
const MAX_VIEWPORT_SIDE: u32 = 16384;

const fn call(name: &'static str, handler: Handler) -> Entry {
    setter(name, Dirty::RASTER, handler)
}

pub const CALLS: &[Entry] = &[
    call("glViewport", Driver::set_viewport),
    call("glDepthRange*", |d, a| assign(&mut d.gl.viewport.depth, a.reals(0).map(unit_range))),
    call("glScissor", Driver::set_scissor),
    call("glShadeModel", |d, a| assign(&mut d.gl.lighting.is_flat, either(a.unsigned(0), gl::FLAT, gl::SMOOTH)?)),
    call("glFrontFace", |d, a| assign(&mut d.gl.polygon.is_clockwise, either(a.unsigned(0), gl::CW, gl::CCW)?)),
    call("glCullFace", |d, a| {
        let culled = faces(a.unsigned(0))?.map(|face| [RasterFlags::CULL_FRONT, RasterFlags::CULL_BACK][face]);
        assign(&mut d.gl.polygon.culled, culled.collect())
    }),
    call("glPolygonMode", |d, a| {
        d.gl.polygon.modes[faces(a.unsigned(0))?].fill(a.choice(1)?);
        Ok(())
    }),
    call("glPolygonOffset", |d, a| assign(&mut d.gl.polygon.offset, a.reals(0))),
    // The extension's bias is in units of the whole depth range.
    call("glPolygonOffsetEXT", |d, a| assign(&mut d.gl.polygon.offset, [a.real(0), a.real(1) * f64::from(0xff_ffff)])),
    call("glPolygonStipple", |d, a| {
        let mask = d.unpack_bitmap(a, 0, [32, 32])?;
        let row = |y: usize| mask[32 * y..][..32].iter().rev().fold(0, |row, &pixel| row << 1 | u32::from(pixel != 0));
        assign(&mut d.gl.stipple.0, std::array::from_fn(row))
    }),
    call("glLineWidth", |d, a| assign(&mut d.gl.line.width, positive(a.real(0))?)),
    call("glLineStipple", |d, a| {
        assign(&mut d.gl.line.stipple, [a.unsigned(1) & 0xffff, a.signed(0).clamp(1, 256) as u32])
    }),
    call("glPointSize", |d, a| assign(&mut d.gl.point.size, positive(a.real(0))?)),
    call("glPointParameter*", |d, a| d.gl.point.set(a)),
    listed("glProvokingVertex", |_, a| match a.unsigned(0) {
        gl::FIRST_VERTEX_CONVENTION => Err(Stop::Unsupported("first vertex")),
        _ => Ok(()),
    }),
    direct("glRenderMode", |d, a| {
        require(matches!(a.unsigned(0), gl::RENDER | gl::SELECT | gl::FEEDBACK))?;
        d.gl.is_selecting = a.unsigned(0) != gl::RENDER;
        if d.gl.is_selecting { Err(Stop::Unsupported("")) } else { Ok(()) }
    }),
];

fn rect(arguments: &Arguments) -> Outcome<Rect> {
    Ok(Rect { x: arguments.signed(0), y: arguments.signed(1), width: arguments.size(2)?, height: arguments.size(3)? })
}

fn positive(size: f64) -> Outcome<f64> {
    require(size > 0.0).map(|()| size)
}

impl Driver {
    fn set_viewport(&mut self, arguments: &Arguments) -> Outcome {
        let given = rect(arguments)?;
        let [x, y] = [given.x, given.y].map(|corner| corner.clamp(i16::MIN.into(), i16::MAX.into()));
        let [width, height] = [given.width, given.height].map(|side| side.min(MAX_VIEWPORT_SIDE));
        let viewport = Rect { x, y, width, height };
        let handle = self.platform.binding.draw;
        let drawable = self.drawables.edit(handle)?;
        self.gl.viewport.rect = Some(viewport);
        self.gl.viewport.set_in = Some((handle, drawable.frame));
        if arguments.call.fake {
            // The recorder makes one up to tell the size, when a context is first made current.
            drawable.measure([given.width, given.height]);
        } else if self.gl.framebuffer(Role::Draw).is_none() {
            drawable.infer(viewport);
        }
        Ok(self.refit_current()?)
    }

    fn set_scissor(&mut self, arguments: &Arguments) -> Outcome {
        let scissor = rect(arguments)?;
        self.gl.scissor.0 = Some(scissor);
        // Older recorders do not mark the viewport and the scissor that they make up. Those are the two calls after
        // a context's first binding.
        let is_made_up = self.platform.first_bound_at.is_some_and(|number| number + 2 == self.call_number);
        if is_made_up && self.gl.viewport.rect == Some(scissor) && (scissor.x, scissor.y) == (0, 0) {
            self.drawables.edit(self.platform.binding.draw)?.measure([scissor.width, scissor.height]);
            self.refit_current()?;
        }
        Ok(())
    }
}
