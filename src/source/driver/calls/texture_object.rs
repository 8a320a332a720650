//! The calls that bind, delete and configure texture objects.

use crate::source::driver::api::{assign, gl, position, require};
use crate::source::driver::instance::{Entry, direct, listed, setter};
use crate::source::driver::state::dirty::Dirty;
use crate::source::driver::state::texture::target::{Target, TextureKey};

/// Mesa lets a program select this many units, though fixed function uses only the first eight.
const SELECTABLE_UNITS: usize = 192;

pub const CALLS: &[Entry] = &[
    listed("glActiveTexture", |d, a| {
        assign(&mut d.gl.texturing.active, position(a.unsigned(0), gl::TEXTURE0, SELECTABLE_UNITS)?)
    }),
    setter("glBindTexture", Dirty::TEXTURES, |d, a| {
        let (target, name) = (Target::from_enum(a.unsigned(0))?, a.unsigned(1));
        require(d.objects.textures.get(TextureKey { name, target }).target == target)?;
        assign(&mut d.gl.texturing.unit().bound[target as usize], name)
    }),
    direct("glDeleteTextures", |d, a| {
        for name in a.names(1) {
            d.objects.textures.named.remove(&name);
            let bindings = d.gl.texturing.units.iter_mut().flat_map(|unit| &mut unit.bound);
            bindings.filter(|bound| **bound == name).for_each(|bound| *bound = 0);
        }
        d.dirty |= Dirty::TEXTURES;
        Ok(())
    }),
    setter("glTexParameter*", Dirty::TEXTURES, |d, a| {
        let texture = d.objects.textures.get(d.gl.texturing.bound(Target::from_enum(a.unsigned(0))?));
        let mut parameters = texture.parameters.clone();
        parameters.set(a, texture.target)?;
        texture.set_parameters(parameters);
        Ok(())
    }),
];
