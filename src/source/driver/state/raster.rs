//! The viewport, the scissor, and how points, lines and polygons are drawn.

use super::Capability;
use crate::chip::command::{MAX_IMAGE_SIDE, PolygonMode, RasterFlags, Rect, UnitSet, registers as reg};
use crate::source::driver::arguments::{Arguments, unit_range};
use crate::source::driver::dispatch::{Entry, Handler, direct, listed, setter};
use crate::source::driver::enums::{either, faces};
use crate::source::driver::validate::{Dirty, Space};
use crate::source::driver::{Driver, Outcome, Stop, assign, gl, require};
use crate::source::{real, reals};

/// Mesa's limits, to which it clamps without an error.
const MAX_VIEWPORT_SIDE: u32 = 16384;
const MAX_WIDTH: f64 = 255.0;

const fn call(name: &'static str, handler: Handler) -> Entry {
    setter(name, Dirty::RASTER, handler)
}

pub const CALLS: &[Entry] = &[
    call("glViewport", Driver::set_viewport),
    call("glDepthRange*", |d, a| assign(&mut d.gl.viewport.depth, a.reals(0).map(unit_range))),
    call("glScissor", |d, a| assign(&mut d.gl.scissor.0, Some(rect(a)?))),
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

#[derive(Clone)]
pub struct Viewport {
    /// `None` for the whole window.
    rect: Option<[f64; 4]>,
    pub depth: [f64; 2],
}

impl Default for Viewport {
    fn default() -> Self {
        Self { rect: None, depth: [0.0, 1.0] }
    }
}

/// `None` for the whole window.
#[derive(Clone, Default)]
pub struct Scissor(Option<Rect>);

#[derive(Clone)]
pub struct Point {
    size: f64,
    range: [f64; 2],
    attenuation: [f64; 3],
    pub sprite_units: UnitSet,
    sprite_upward: bool,
}

impl Default for Point {
    fn default() -> Self {
        let attenuation = [1.0, 0.0, 0.0];
        Self { size: 1.0, range: [0.0, MAX_WIDTH], attenuation, sprite_units: UnitSet::empty(), sprite_upward: false }
    }
}

impl Point {
    pub fn is_attenuated(&self) -> bool {
        self.attenuation != [1.0, 0.0, 0.0]
    }

    fn set(&mut self, arguments: &Arguments) -> Outcome {
        let number = arguments.real(1);
        match arguments.unsigned(0) {
            gl::POINT_SIZE_MIN if number >= 0.0 => self.range[0] = number.min(MAX_WIDTH),
            gl::POINT_SIZE_MAX if number >= 0.0 => self.range[1] = number.min(MAX_WIDTH),
            gl::POINT_DISTANCE_ATTENUATION => self.attenuation = arguments.reals(1),
            gl::POINT_SPRITE_COORD_ORIGIN => {
                self.sprite_upward = either(arguments.unsigned(1), gl::LOWER_LEFT, gl::UPPER_LEFT)?;
            }
            // Points fade only in a multisampled window.
            _ => return Err(Stop::Invalid),
        }
        Ok(())
    }
}

#[derive(Clone)]
pub struct Line {
    width: f64,
    stipple: [u32; 2],
}

impl Default for Line {
    fn default() -> Self {
        Self { width: 1.0, stipple: [0xffff, 1] }
    }
}

#[derive(Clone)]
pub struct Polygon {
    is_clockwise: bool,
    culled: RasterFlags,
    pub modes: [PolygonMode; 2],
    offset: [f64; 2],
}

impl Default for Polygon {
    fn default() -> Self {
        Self { is_clockwise: false, culled: RasterFlags::CULL_BACK, modes: [PolygonMode::Fill; 2], offset: [0.0; 2] }
    }
}

#[derive(Clone)]
pub struct Stipple([u32; 32]);

impl Default for Stipple {
    fn default() -> Self {
        Self([u32::MAX; 32])
    }
}

impl Driver {
    fn set_viewport(&mut self, arguments: &Arguments) -> Outcome {
        let Rect { x, y, width, height } = rect(arguments)?;
        let reach = [width.saturating_add_signed(x), height.saturating_add_signed(y)];
        let is_fake = arguments.call.fake;
        self.fit_window(if is_fake { reach } else { reach.map(|side| side.min(MAX_IMAGE_SIDE)) }, is_fake)?;
        let [x, y] = [x, y].map(|corner| corner.clamp(i16::MIN.into(), i16::MAX.into()).into());
        let [width, height] = [width, height].map(|side| side.min(MAX_VIEWPORT_SIDE).into());
        assign(&mut self.gl.viewport.rect, Some([x, y, width, height]))
    }

    /// x, y, width and height of the whole window.
    pub fn window_rect(&self) -> [f64; 4] {
        let [width, height] = self.window().map_or([1; 2], |window| window.size);
        [0.0, 0.0, width.into(), height.into()]
    }

    pub fn viewport_rect(&self) -> [f64; 4] {
        self.gl.viewport.rect.unwrap_or_else(|| self.window_rect())
    }

    pub fn write_raster(&mut self) {
        let (window, viewport) = (self.window_rect(), self.viewport_rect());
        let (encoder, gl) = (&mut self.device.encoder, &*self.gl);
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
            (gl.is_on(Capability::CullFace), gl.polygon.culled),
            (gl.polygon.is_clockwise, RasterFlags::CLOCKWISE),
            (gl.lighting.is_flat, RasterFlags::FLAT),
            (gl.is_on(Capability::OffsetFill), RasterFlags::OFFSET_FILL),
            (gl.is_on(Capability::OffsetLine), RasterFlags::OFFSET_LINE),
            (gl.is_on(Capability::OffsetPoint), RasterFlags::OFFSET_POINT),
            (gl.is_on(Capability::PolygonStipple), RasterFlags::POLYGON_STIPPLE),
            (gl.is_on(Capability::LineSmooth), RasterFlags::LINE_SMOOTH),
            (gl.is_on(Capability::LineStipple), RasterFlags::LINE_STIPPLE),
            (gl.is_on(Capability::PointSmooth) && !is_sprite, RasterFlags::POINT_SMOOTH),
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
