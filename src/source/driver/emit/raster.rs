//! The registers of setup and the rasterizer.

use crate::chip::command::{PolygonMode, RasterFlags, Rect, UnitSet, registers as reg};
use crate::source::driver::instance::Driver;
use crate::source::driver::state::capability::Capability;
use crate::source::driver::state::dirty::Space;
use crate::source::driver::state::raster::MAX_WIDTH;
use crate::source::{real, reals};

impl Driver {
    /// x, y, width and height of all that is drawn into.
    pub fn target_rect(&self) -> [f64; 4] {
        [0.0, 0.0, self.targets.size[0].into(), self.targets.size[1].into()]
    }

    pub fn viewport_rect(&self) -> [f64; 4] {
        let rect = self.gl.viewport.rect.unwrap_or_else(|| {
            let [width, height] =
                self.drawables.all.get(&self.platform.binding.draw).map_or([1; 2], |window| window.size);
            Rect::of_size(width, height)
        });
        [rect.x.into(), rect.y.into(), rect.width.into(), rect.height.into()]
    }

    pub fn write_raster(&mut self) {
        // Several samples take the place of smoothing.
        let may_smooth = !self.is_multisampled();
        let window = self.target_rect();
        let viewport = self.viewport_rect();
        let encoder = &mut self.device.encoder;
        let gl = &*self.gl;
        let mut flags = RasterFlags::empty();
        if let Some(rect) = gl.scissor.0.filter(|_| gl.is_on(Capability::Scissor)) {
            flags |= RasterFlags::SCISSOR;
            encoder.set(reg::SCISSOR, rect);
        }
        if self.inputs.space == Space::Window {
            encoder.set(reg::RASTER_FLAGS, flags);
            encoder.set(reg::VIEWPORT, reals(window));
            encoder.set(reg::DEPTH_RANGE, reals([0.0, 1.0]));
            return encoder.set(reg::POLYGON_MODE, [PolygonMode::Fill; 2]);
        }
        let is_sprite = gl.is_on(Capability::PointSprite);
        let switches = [
            (gl.is_on(Capability::DepthClamp), RasterFlags::DEPTH_CLAMP),
            (gl.is_on(Capability::CullFace), gl.polygon.culled),
            (gl.polygon.is_clockwise, RasterFlags::CLOCKWISE),
            (gl.lighting.is_flat, RasterFlags::FLAT),
            (gl.is_on(Capability::OffsetFill), RasterFlags::OFFSET_FILL),
            (gl.is_on(Capability::OffsetLine), RasterFlags::OFFSET_LINE),
            (gl.is_on(Capability::OffsetPoint), RasterFlags::OFFSET_POINT),
            (gl.is_on(Capability::PolygonStipple), RasterFlags::POLYGON_STIPPLE),
            (gl.is_on(Capability::LineSmooth) && may_smooth, RasterFlags::LINE_SMOOTH),
            (gl.is_on(Capability::LineStipple), RasterFlags::LINE_STIPPLE),
            (gl.is_on(Capability::PointSmooth) && may_smooth && !is_sprite, RasterFlags::POINT_SMOOTH),
            (is_sprite, RasterFlags::POINT_SPRITE),
            (gl.point.sprite_upward, RasterFlags::SPRITE_UPWARD),
        ];
        flags.extend(switches.into_iter().filter_map(|(on, flag)| on.then_some(flag)));
        encoder.set(reg::RASTER_FLAGS, flags);
        encoder.set(reg::VIEWPORT, reals(viewport));
        encoder.set(reg::DEPTH_RANGE, reals(gl.viewport.depth));
        encoder.set(reg::POLYGON_MODE, gl.polygon.modes);
        encoder.set(reg::POLYGON_OFFSET, reals(gl.polygon.offset));
        if flags.contains(RasterFlags::POLYGON_STIPPLE) {
            encoder.set(reg::POLYGON_STIPPLE, gl.stipple.0);
        }
        encoder.set(reg::LINE_WIDTH, real(gl.line.width.clamp(1.0, MAX_WIDTH)));
        encoder.set(reg::LINE_STIPPLE, gl.line.stipple);
        encoder.set(reg::POINT_SIZE, real(gl.point.size));
        encoder.set(reg::POINT_RANGE, reals(gl.point.range));
        encoder.set(reg::POINT_ATTENUATION, reals(gl.point.attenuation));
        encoder.set(reg::POINT_SPRITE_UNITS, if is_sprite { gl.point.sprite_units } else { UnitSet::empty() });
    }
}
