//! Clears, the accumulation buffer, and the choice of the buffers to draw and read.

use crate::chip::command::{BlitFilter, Buffers, Scalar as _, Slice, registers as reg, routine};
use crate::source::driver::api::{Arguments, Outcome, Stop, assign, gl, past_errors, position, require, unknown};
use crate::source::driver::device::{BlitEffects, CALL_WORK};
use crate::source::driver::instance::{Driver, Entry, listed};
use crate::source::driver::state::capability::Capability;
use crate::source::driver::state::dirty::{Dirty, Space};
use crate::source::driver::state::framebuffer::{COLOR_POINTS, Role};
use crate::source::driver::state::visual::Trait;
use crate::source::driver::state::window::{ColorBuffers, Sizing};
use crate::source::reals;

pub const CALLS: &[Entry] = &[
    listed("glClear", Driver::clear),
    listed("glDrawBuffer", |d, a| d.select_buffers(Role::Draw, &[a.unsigned(0)])),
    listed("glDrawBuffers", |d, a| d.select_buffers(Role::Draw, &a.names(1).collect::<Vec<_>>())),
    listed("glReadBuffer", |d, a| d.select_buffers(Role::Read, &[a.unsigned(0)])),
    listed("glClearAccum*", |d, a| assign(&mut d.gl.accumulation_clear, a.reals(0).map(|part| part.clamp(-1.0, 1.0)))),
    listed("glAccum", |d, a| {
        let value = a.real(1);
        match a.unsigned(0) {
            gl::ACCUM => d.accumulate(1.0, value, [0.0; 4]),
            gl::LOAD => d.accumulate(0.0, value, [0.0; 4]),
            gl::ADD => d.accumulate(1.0, 0.0, [value; 4]),
            gl::MULT => d.accumulate(value, 0.0, [0.0; 4]),
            gl::RETURN => d.return_accumulated(value),
            name => Err(unknown(name)),
        }
    }),
];

/// The planes that the bits of a clear or a blit name.
pub fn masked_planes(mask: u32) -> Buffers {
    let mut planes = Buffers::empty();
    planes.set(Buffers::COLOR, mask & gl::COLOR_BUFFER_BIT != 0);
    planes.set(Buffers::DEPTH, mask & gl::DEPTH_BUFFER_BIT != 0);
    planes.set(Buffers::STENCIL, mask & gl::STENCIL_BUFFER_BIT != 0);
    planes
}

impl Driver {
    fn select_buffers(&mut self, role: Role, names: &[u32]) -> Outcome {
        if let Some(key) = self.gl.framebuffer(role) {
            let mut selected = 0;
            for &name in names.iter().filter(|&&name| name != gl::NONE) {
                selected |= 1 << position(name, gl::COLOR_ATTACHMENT0, COLOR_POINTS)?;
            }
            self.objects.framebuffers[key].selected[role as usize] = selected;
        } else {
            let buffers: ColorBuffers =
                names.iter().map(|&name| ColorBuffers::from_enum(name)).collect::<Outcome<_>>()?;
            match role {
                Role::Draw => self.gl.color.draw_buffers = buffers,
                Role::Read => self.gl.transfer.reads_front = buffers.contains(ColorBuffers::FRONT),
            }
        }
        self.write_targets();
        Ok(())
    }

    /// A clear runs no shader, so it is the first draw with one that is refused.
    fn clear(&mut self, arguments: &Arguments) -> Outcome {
        let mask = arguments.unsigned(0);
        let known = gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT | gl::ACCUM_BUFFER_BIT;
        require(mask & !known == 0 && mask != 0)?;
        self.start_drawing()?;
        if mask & gl::ACCUM_BUFFER_BIT != 0 {
            past_errors(self.accumulate(0.0, 0.0, self.gl.accumulation_clear))?;
        }
        let mut planes = masked_planes(mask) & self.targets.planes();
        if !self.gl.depth.writes {
            planes -= Buffers::DEPTH;
        }
        require(!planes.is_empty())?;
        self.inputs.space = Space::Object;
        self.dirty |= !(Dirty::TEXTURES | Dirty::FOG);
        self.write_raster();
        self.write_fragment();
        self.write_clear_values(planes);
        for part in self.targets.parts(planes) {
            self.write_depth_target(part);
            self.launch(|encoder| encoder.clear(part))?;
        }
        self.note_background(planes)
    }

    /// A clear also covers the parts that a window of unknown size turns out to have.
    fn note_background(&mut self, planes: Buffers) -> Outcome {
        let gl = &self.gl;
        require(gl.framebuffer(Role::Draw).is_none() && !gl.is_on(Capability::Scissor))?;
        let drawable = self.drawables.edit(self.platform.binding.draw)?;
        require(drawable.sizing < Sizing::Measured)?;
        let background = drawable.background.get_or_insert_default();
        if planes.contains(Buffers::COLOR) {
            background.color = gl.color.clear;
        }
        if planes.contains(Buffers::DEPTH) {
            background.depth = gl.depth.clear;
        }
        if planes.contains(Buffers::STENCIL) {
            background.stencil = gl.stencil.clear;
        }
        Ok(())
    }

    /// It is an error if there is none. Framebuffer objects have none.
    fn accumulation_buffer(&mut self) -> Outcome<Slice> {
        require(self.gl.framebuffers == [None, None])?;
        self.start_drawing()?;
        self.device.spend(CALL_WORK)?;
        let planes = self.drawables.edit(self.platform.binding.draw)?.planes.as_mut();
        let Some(planes) = planes.filter(|planes| planes.visual.has_accumulation) else {
            self.doubt_plane(Trait::Accumulation, "an accumulation buffer");
            return Err(Stop::Invalid);
        };
        Ok(planes.accumulation(&mut self.device)?)
    }

    /// Sets the accumulation buffer to itself × `keep` + the read buffer × `take` + `bias`.
    fn accumulate(&mut self, keep: f64, take: f64, bias: [f64; 4]) -> Outcome {
        let target = self.accumulation_buffer()?;
        let source = self.read_targets()?.colors[0].slice;
        let rect = self.scissored_rect();
        self.device.aim_blit(source, [rect.x, rect.y], target, rect);
        self.device.encoder.set(reg::ACCUMULATE_FACTORS, reals([keep, take]));
        self.device.encoder.set(reg::ACCUMULATE_BIAS, reals(bias));
        self.device.encoder.call(routine::ACCUMULATE, &[]);
        Ok(())
    }

    fn return_accumulated(&mut self, factor: f64) -> Outcome {
        let source = self.accumulation_buffer()?;
        let rect = self.scissored_rect();
        self.device.encoder.set(reg::ACCUMULATE_FACTORS, reals([0.0, factor]));
        for target in self.targets.colors.clone() {
            let effects = BlitEffects { channels: self.color_mask(&target), ..BlitEffects::NONE };
            self.device.with_effects(effects, |device| {
                device.aim_blit(source, [rect.x, rect.y], target.slice, rect);
                device.encoder.call(routine::BLIT, &[BlitFilter::Return.to_cell()]);
            });
        }
        Ok(())
    }
}
