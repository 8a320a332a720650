//! The calls that bind, delete and configure texture objects.

use crate::error::Result;
use crate::source::driver::api::{Stop, assign, gl, position, require};
use crate::source::driver::device::Device;
use crate::source::driver::instance::{Driver, Entry, direct, listed, setter};
use crate::source::driver::state::dirty::Dirty;
use crate::source::driver::state::table::unbind;
use crate::source::driver::state::texture::object::Texture;
use crate::source::driver::state::texture::target::Target;

/// Mesa lets a program select this many units, though fixed function uses only the first eight.
const SELECTABLE_UNITS: usize = 192;

pub const CALLS: &[Entry] = &[
    listed("glActiveTexture", |d, a| {
        assign(&mut d.gl.texturing.active, position(a.unsigned(0), gl::TEXTURE0, SELECTABLE_UNITS)?)
    }),
    setter("glBindTexture", Dirty::TEXTURES, |d, a| {
        if a.unsigned(1) == 0 {
            let target = Target::from_enum(a.unsigned(0)).or(Err(Stop::Invalid))?;
            return assign(&mut d.gl.texturing.unit().bound[target as usize], None);
        }
        let target = Target::from_enum(a.unsigned(0))?;
        let key = d.objects.textures.find_or_add(d.gl.name(a.unsigned(1)), || Texture::new(target))?;
        require(d.objects.textures[&key].target == target)?;
        assign(&mut d.gl.texturing.unit().bound[target as usize], Some(key))
    }),
    direct("glDeleteTextures", |d, a| {
        for number in a.names(1) {
            d.objects.textures.delete(d.gl.name(number), |key, _| {
                unbind(key, d.gl.texturing.units.iter_mut().flat_map(|unit| &mut unit.bound));
                for bound in d.gl.framebuffers.iter().flatten() {
                    d.objects.framebuffers[bound].detach(|attachment| attachment.is_texture(key));
                }
            });
        }
        d.dirty |= Dirty::TEXTURES;
        Ok(())
    }),
    setter("glTexParameter*", Dirty::TEXTURES, |d, a| {
        let texture = d.texture(Target::from_enum(a.unsigned(0))?)?.0;
        let mut parameters = texture.parameters.clone();
        parameters.set(a, texture.target)?;
        texture.set_parameters(parameters);
        Ok(())
    }),
];

impl Driver {
    /// The active unit's texture, about to be changed.
    pub fn texture(&mut self, target: Target) -> Result<(&mut Texture, &mut Device)> {
        self.dirty |= Dirty::TEXTURES;
        let group = self.gl.group;
        let key = self.objects.texture_of(self.gl.texturing.unit(), target, group)?;
        Ok((&mut self.objects.textures[&key], &mut self.device))
    }
}
