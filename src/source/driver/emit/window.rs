//! Gives drawables their buffers, and follows their size.

use crate::chip::command::{Buffers, Channels, MAX_IMAGE_SIDE, RasterFlags, Rect, Slice, registers as reg};
use crate::error::Result;
use crate::source::driver::api::{Outcome, Stop};
use crate::source::driver::device::Device;
use crate::source::driver::instance::Driver;
use crate::source::driver::options::WindowSize;
use crate::source::driver::state::visual::Visual;
use crate::source::driver::state::window::{Background, ColorBuffers, Planes, Sizing};
use crate::source::{Encoder, real, reals};

/// A recording does not show the end of a window, so past this many the one used longest ago loses its buffers.
const MAX_RESIDENT_WINDOWS: usize = 16;

impl Driver {
    /// A drawable's buffers, which are made if need be.
    pub fn planes(&mut self, handle: u64) -> Outcome<&mut Planes> {
        self.refit(handle, true)?;
        self.drawables.edit(handle)?.planes.as_mut().ok_or(Stop::Invalid)
    }

    /// For when more has become known of the current drawable.
    pub fn refit_current(&mut self) -> Result<()> {
        if self.platform.has_context() { self.refit(self.platform.binding.draw, false) } else { Ok(()) }
    }

    /// Makes the buffers agree with the size and the visual. Until they are needed, a mere guess gets none.
    fn refit(&mut self, handle: u64, is_needed: bool) -> Result<()> {
        let drawable = self.drawables.edit(handle)?;
        if let Some(WindowSize(size)) = self.options.window.filter(|_| !drawable.is_pbuffer) {
            drawable.size = size;
            drawable.sizing = Sizing::Fixed;
        }
        if let Some(viewport) = self.gl.viewport.rect.filter(|_| is_needed && drawable.sizing == Sizing::Guessed) {
            drawable.infer(viewport);
            drawable.sizing = drawable.sizing.min(Sizing::Inherited);
        }
        let config = self.platform.configs.get(drawable.config);
        let visual = Visual::new(self.options.visual.or(drawable.shown).or(config.shown).or(config.asked.granted()));
        let is_wanted = match &drawable.planes {
            Some(planes) => (planes.back.size, planes.visual) != (drawable.size, visual),
            None => is_needed || drawable.sizing > Sizing::Inherited,
        };
        if is_wanted {
            self.replace_planes(handle, visual)?;
        }
        Ok(())
    }

    fn replace_planes(&mut self, handle: u64, visual: Visual) -> Result<()> {
        self.make_resident(handle)?;
        let drawable = self.drawables.edit(handle)?;
        let mut new = Planes::new(&mut self.device, drawable.size, visual)?;
        if let Some(background) = drawable.background {
            fill(&mut self.device.encoder, &new, background);
        }
        match drawable.planes.take().filter(|_| drawable.has_contents) {
            Some(old) => carry_over(&mut self.device, &old, &mut new)?,
            None if drawable.has_contents => self.omissions.count("a window's earlier contents", "too many windows"),
            None => {}
        }
        if drawable.sizing >= Sizing::Measured {
            drawable.background = None;
        }
        drawable.planes = Some(new);
        // Until the next draw names its own, the chip must not be left with targets that are gone.
        self.point_chip_at(
            self.drawables.all[&handle].planes.as_ref().map(|planes| planes.targets(ColorBuffers::BACK)),
        );
        self.write_targets();
        Ok(())
    }

    fn make_resident(&mut self, handle: u64) -> Result<()> {
        if self.drawables.edit(handle)?.is_pbuffer || self.drawables.resident.last() == Some(&handle) {
            return Ok(());
        }
        let resident = &mut self.drawables.resident;
        resident.retain(|&other| other != handle);
        resident.push(handle);
        if resident.len() > MAX_RESIDENT_WINDOWS {
            let oldest = resident.remove(0);
            self.drawables.edit(oldest)?.planes = None;
        }
        Ok(())
    }

    /// Comes before each clear of the current drawable, and each draw into it.
    pub fn start_drawing_window(&mut self) -> Result<()> {
        let handle = self.platform.binding.draw;
        let drawable = self.drawables.edit(handle)?;
        if drawable.has_drawn_in_frame && drawable.planes.is_some() {
            return Ok(());
        }
        // A recording does not show a resize, but a program answers one with a new viewport before it draws.
        let is_new = self.gl.viewport.set_in == Some((handle, drawable.frame));
        if let Some(Rect { x: 0, y: 0, width, height }) =
            self.gl.viewport.rect.filter(|rect| is_new && !rect.is_empty())
            && matches!(drawable.sizing, Sizing::Inferred | Sizing::Measured)
            && (width > drawable.size[0] || height > drawable.size[1])
            && width.max(height) <= MAX_IMAGE_SIDE
        {
            drawable.size = [width, height];
        }
        self.refit(handle, true)?;
        self.make_resident(handle)?;
        let drawable = self.drawables.edit(handle)?;
        drawable.has_drawn_in_frame = true;
        drawable.has_contents = true;
        if drawable.planes.as_ref().is_some_and(|planes| planes.visual.is_indexed) {
            self.omissions.count("a window in colour-index mode", "");
        }
        self.write_targets();
        Ok(())
    }
}

fn fill(encoder: &mut Encoder, planes: &Planes, background: Background) {
    encoder.set(reg::TARGET_COLOR, planes.back.slice);
    encoder.set(reg::TARGET_DEPTH, planes.depth_stencil.as_ref().map_or(Slice::NONE, |surface| surface.slice));
    encoder.set(reg::RASTER_FLAGS, RasterFlags::empty());
    encoder.set(reg::COLOR_WRITE, Channels::all());
    encoder.set(reg::STENCIL_WRITE, 0xff);
    encoder.set(reg::CLEAR_COLOR, reals(background.color));
    encoder.set(reg::CLEAR_DEPTH, real(background.depth));
    encoder.set(reg::CLEAR_STENCIL, background.stencil);
    encoder.clear(Buffers::all());
}

/// Copies what both have. The bottom left corner stays where it is.
fn carry_over(device: &mut Device, old: &Planes, new: &mut Planes) -> Result<()> {
    let pairs = [
        (Some(&old.back), Some(&new.back)),
        (Some(old.front()), new.front.as_ref()),
        (old.depth_stencil.as_ref(), new.depth_stencil.as_ref()),
    ];
    for (from, to) in pairs.into_iter().filter_map(|(from, to)| from.zip(to)) {
        device.copy(from.slice, [0, 0], to.slice, from.rect());
    }
    if let Some(from) = &old.accumulation {
        let to = new.accumulation(device)?;
        for layer in 0..2 {
            device.copy(Slice { layer, ..Slice::of(from.handle) }, [0, 0], Slice { layer, ..to }, old.back.rect());
        }
    }
    Ok(())
}
