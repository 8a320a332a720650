//! glTexGen and glTexEnv.

use crate::chip::command::{TEXTURE_UNITS, TexGen, UnitSet};
use crate::source::driver::api::{Stop, assign, gl, position, require, unknown};
use crate::source::driver::instance::{Entry, setter};
use crate::source::driver::state::dirty::Dirty;

pub const CALLS: &[Entry] = &[
    setter("glTexGen*", Dirty::COORDINATES, |d, a| {
        if (a.unsigned(0), a.unsigned(1)) == (gl::TEXTURE_GEN_STR_OES, gl::TEXTURE_GEN_MODE) {
            let mode = a.choice(2)?;
            require(matches!(mode, TexGen::Normal | TexGen::Reflection))?;
            d.gl.texturing.unit().generation.modes[..3].fill(mode);
            return Ok(());
        }
        let coordinate = position(a.unsigned(0), gl::S, 4)?;
        let eye_plane = d.gl.matrices.plane_to_eye(a.reals(2));
        let generation = &mut d.gl.texturing.unit().generation;
        match a.unsigned(1) {
            gl::TEXTURE_GEN_MODE => {
                let mode = a.choice(2)?;
                require(match mode {
                    TexGen::Sphere => coordinate < 2,
                    TexGen::Normal | TexGen::Reflection => coordinate < 3,
                    _ => true,
                })?;
                assign(&mut generation.modes[coordinate], mode)
            }
            gl::OBJECT_PLANE => assign(&mut generation.object_planes[coordinate], a.reals(2).into()),
            gl::EYE_PLANE => assign(&mut generation.eye_planes[coordinate], eye_plane),
            _ => Err(Stop::Invalid),
        }
    }),
    setter("glTexEnv*", Dirty::TEXTURES, |d, a| match (a.unsigned(0), a.unsigned(1)) {
        (gl::TEXTURE_ENV, _) => d.gl.texturing.unit().environment.set(a),
        (gl::TEXTURE_FILTER_CONTROL, gl::TEXTURE_LOD_BIAS) => {
            assign(&mut d.gl.texturing.unit().environment.lod_bias, a.real(2))
        }
        (gl::POINT_SPRITE, gl::COORD_REPLACE) if d.gl.texturing.active < TEXTURE_UNITS => {
            d.gl.point.sprite_units.set(UnitSet::from_bits_truncate(1 << d.gl.texturing.active), a.flag(2));
            d.dirty |= Dirty::RASTER;
            Ok(())
        }
        (gl::POINT_SPRITE | gl::TEXTURE_FILTER_CONTROL, _) => Err(Stop::Invalid),
        (target, _) => Err(unknown(target)),
    }),
];
