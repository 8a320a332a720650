//! The calls that make framebuffer objects and renderbuffers, and attach images to them.

use super::texture_image::{Destination, MAX_SIDE};
use crate::chip::command::{Buffers, Format, ImageKind, ImageShape};
use crate::source::driver::api::{Arguments, Outcome, Stop, assign, gl, position, require};
use crate::source::driver::instance::{Driver, Entry, direct};
use crate::source::driver::state::dirty::Dirty;
use crate::source::driver::state::framebuffer::{
    Attachment, COLOR_POINTS, DEPTH_POINT, Framebuffer, Role, STENCIL_POINT,
};
use crate::source::driver::state::surface::Surface;
use crate::source::driver::state::table::unbind;
use crate::source::driver::state::texture::format::{TexelFormat, is_component_count, is_float_format};
use crate::source::driver::state::texture::storage::Place;
use crate::source::driver::state::texture::target::Target;
use crate::source::driver::state::visual::granted_samples;

pub const CALLS: &[Entry] = &[
    direct("glBindFramebuffer", Driver::bind_framebuffer),
    direct("glDeleteFramebuffers", |d, a| {
        for number in a.names(1) {
            d.objects.framebuffers.delete(d.gl.name(number), |key, _| unbind(key, &mut d.gl.framebuffers));
        }
        d.change_targets()
    }),
    direct("glBindRenderbuffer", |d, a| {
        require(a.unsigned(0) == gl::RENDERBUFFER)?;
        let name = d.gl.name_to_bind(a.unsigned(1));
        let key = name.map(|name| d.objects.renderbuffers.find_or_add(name, || None)).transpose()?;
        assign(&mut d.gl.renderbuffer, key)
    }),
    direct("glDeleteRenderbuffers", |d, a| {
        for number in a.names(1) {
            d.objects.renderbuffers.delete(d.gl.name(number), |key, _| {
                unbind(key, [&mut d.gl.renderbuffer]);
                for bound in d.gl.framebuffers.iter().flatten() {
                    d.objects.framebuffers[bound].detach(|attachment| attachment.is_renderbuffer(key));
                }
            });
        }
        d.change_targets()
    }),
    direct("glRenderbufferStorage", |d, a| d.store_renderbuffer(a, 1, 1)),
    direct("glRenderbufferStorageMultisample", |d, a| d.store_renderbuffer(a, 2, granted_samples(a.size(1)?))),
    direct("glFramebufferRenderbuffer", |d, a| {
        require(a.unsigned(2) == gl::RENDERBUFFER)?;
        let key = d.objects.renderbuffers.find(d.gl.name(a.unsigned(3)));
        require(key.is_some() || a.unsigned(3) == 0)?;
        d.attach(a, key.map(Attachment::Renderbuffer))
    }),
    direct("glFramebufferTexture1D", |d, a| d.attach_image(a, 1)),
    direct("glFramebufferTexture2D", |d, a| d.attach_image(a, 2)),
    direct("glFramebufferTexture3D", |d, a| d.attach_image(a, 3)),
    // With no geometry shader, all goes to the first layer.
    direct("glFramebufferTexture", |d, a| d.attach_layer(a, 0)),
    direct("glFramebufferTextureLayer", |d, a| d.attach_layer(a, a.size(4)?)),
    direct("glCheckFramebufferStatus", Driver::note_status),
    direct("glTextureBarrier", |d, _| d.change_targets()),
];

/// The framebuffer that a call's target edits.
fn role(target: u32) -> Outcome<Role> {
    match target {
        gl::FRAMEBUFFER | gl::DRAW_FRAMEBUFFER => Ok(Role::Draw),
        gl::READ_FRAMEBUFFER => Ok(Role::Read),
        _ => Err(Stop::Invalid),
    }
}

impl Driver {
    /// A texture that is attached cannot be sampled in place, so textures are chosen anew as well.
    fn change_targets(&mut self) -> Outcome {
        self.dirty |= Dirty::TEXTURES;
        self.write_targets();
        Ok(())
    }

    fn bind_framebuffer(&mut self, arguments: &Arguments) -> Outcome {
        let role = role(arguments.unsigned(0))?;
        let name = self.gl.name_to_bind(arguments.unsigned(1));
        let key = name.map(|name| self.objects.framebuffers.find_or_add(name, Framebuffer::default)).transpose()?;
        // A viewport that fits the framebuffer object was meant for it, and is no news of the window.
        if self.gl.framebuffer(Role::Draw).is_some() && self.gl.viewport.rect == Some(self.targets.rect()) {
            self.gl.viewport.set_in = None;
        }
        if arguments.unsigned(0) == gl::FRAMEBUFFER {
            self.gl.framebuffers[Role::Read as usize] = key.clone();
        }
        self.gl.framebuffers[role as usize] = key;
        self.change_targets()
    }

    /// The internal format and the size are the arguments from `first` on.
    fn store_renderbuffer(&mut self, arguments: &Arguments, first: usize, samples: u32) -> Outcome {
        let key = self.gl.renderbuffer.clone().filter(|_| arguments.unsigned(0) == gl::RENDERBUFFER);
        let key = key.ok_or(Stop::Invalid)?;
        let name = arguments.unsigned(first);
        let (width, height) = (arguments.size(first + 1)?, arguments.size(first + 2)?);
        let is_stencil = matches!(name, gl::STENCIL_INDEX | gl::STENCIL_INDEX1..=gl::STENCIL_INDEX16);
        let mut texel = TexelFormat::from_enum(if is_stencil { gl::DEPTH24_STENCIL8 } else { name })?;
        require(!is_component_count(name) && !texel.format.is_compressed() && width.max(height) <= MAX_SIDE)?;
        if texel.hides_alpha() {
            texel.format = Format::Rgb565;
        }
        // The chip's own multisampling and colour depth are for windows: a renderbuffer must go with any texture.
        let kind = if samples > 1 { ImageKind::Surface } else { ImageKind::Texture2d };
        let shape = ImageShape { kind, format: texel.format, size: [width, height, 1], levels: 1, samples };
        self.objects.renderbuffers[&key] = None;
        if width.min(height) > 0 {
            let planes = if is_stencil { Buffers::STENCIL } else { texel.planes(name) };
            let surface = Surface::new(&mut self.device, shape, planes)?;
            let surface = Surface { channels: texel.channels(), is_float: is_float_format(name), ..surface };
            self.objects.renderbuffers[&key] = Some(surface);
        }
        self.change_targets()
    }

    fn attach(&mut self, arguments: &Arguments, attachment: Option<Attachment>) -> Outcome {
        let key = self.gl.framebuffer(role(arguments.unsigned(0))?).ok_or(Stop::Invalid)?;
        let points = match arguments.unsigned(1) {
            gl::DEPTH_ATTACHMENT => DEPTH_POINT..=DEPTH_POINT,
            gl::STENCIL_ATTACHMENT => STENCIL_POINT..=STENCIL_POINT,
            gl::DEPTH_STENCIL_ATTACHMENT => DEPTH_POINT..=STENCIL_POINT,
            name => position(name, gl::COLOR_ATTACHMENT0, COLOR_POINTS).map(|point| point..=point)?,
        };
        let framebuffer = &mut self.objects.framebuffers[key];
        framebuffer.attachments[points].fill(attachment);
        framebuffer.is_refused = false;
        self.change_targets()
    }

    fn attach_image(&mut self, arguments: &Arguments, dimensions: usize) -> Outcome {
        if arguments.unsigned(3) == 0 {
            return self.attach(arguments, None);
        }
        let image = Destination::at_level(arguments.unsigned(2), arguments.size(4)?, dimensions)?;
        let key = self.objects.textures.find(self.gl.name(arguments.unsigned(3))).ok_or(Stop::Invalid)?;
        require(self.objects.textures[&key].target == image.target)?;
        let layer = if dimensions == 3 { arguments.size(5)? } else { 0 };
        self.attach(arguments, Some(Attachment::Texture { key, place: image.place, layer }))
    }

    fn attach_layer(&mut self, arguments: &Arguments, layer: u32) -> Outcome {
        if arguments.unsigned(2) == 0 {
            return self.attach(arguments, None);
        }
        let key = self.objects.textures.find(self.gl.name(arguments.unsigned(2))).ok_or(Stop::Invalid)?;
        let (face, layer) = if self.objects.textures[&key].target == Target::Cube { (layer, 0) } else { (0, layer) };
        let place = Place { level: arguments.size(3)?, face };
        self.attach(arguments, Some(Attachment::Texture { key, place, layer }))
    }

    /// The program's own driver has the last word on which framebuffers can be used.
    fn note_status(&mut self, arguments: &Arguments) -> Outcome {
        let role = role(arguments.unsigned(0))?;
        let key = self.gl.framebuffer(role).cloned().ok_or(Stop::Invalid)?;
        let status = arguments.result() as u32;
        self.objects.framebuffers[&key].is_refused = status == gl::FRAMEBUFFER_UNSUPPORTED;
        self.write_targets();
        if status == gl::FRAMEBUFFER_COMPLETE && self.objects.targets(&key, role).is_none() {
            return Err(Stop::Unsupported("attachments that the chip cannot draw into"));
        }
        Ok(())
    }
}
