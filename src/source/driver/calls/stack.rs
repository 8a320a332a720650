//! glPushAttrib and glPushClientAttrib.

use crate::chip::command::Attribute;
use crate::source::driver::api::{Outcome, Stop, gl, require};
use crate::source::driver::instance::{Driver, Entry, direct, listed};
use crate::source::driver::state::context::{Groups, Saved};
use crate::source::driver::state::dirty::Dirty;
use crate::source::driver::state::geometry::attribute::{AttributeSet, MATERIALS};

const STACK_DEPTH: usize = 16;

pub const CALLS: &[Entry] = &[
    listed("glPushAttrib", |d, a| d.push_attributes(a.unsigned(0))),
    listed("glPopAttrib", |d, _| d.pop_attributes()),
    direct("glPushClientAttrib", |d, a| {
        require(d.gl.stacks.client.len() < STACK_DEPTH)?;
        let wants = |bit| a.unsigned(0) & bit != 0;
        let unpack = wants(gl::CLIENT_PIXEL_STORE_BIT).then(|| d.gl.unpack.clone());
        d.gl.stacks.client.push((unpack, wants(gl::CLIENT_VERTEX_ARRAY_BIT).then(|| d.gl.client.clone())));
        Ok(())
    }),
    direct("glPopClientAttrib", |d, _| {
        let (unpack, client) = d.gl.stacks.client.pop().ok_or(Stop::Invalid)?;
        if let Some(unpack) = unpack {
            d.gl.unpack = unpack;
        }
        if let Some(client) = client {
            d.gl.bind_vertex_array(client.object);
            d.gl.client = client;
        }
        Ok(())
    }),
];

impl Driver {
    fn push_attributes(&mut self, mask: u32) -> Outcome {
        require(self.gl.stacks.server.len() < STACK_DEPTH)?;
        self.settle_color_material();
        let gl = &mut self.gl;
        let mut keys: Vec<_> = gl.texturing.bound_keys().filter(|_| mask & gl::TEXTURE_BIT != 0).collect();
        keys.sort_unstable();
        keys.dedup();
        let saved = Saved {
            mask,
            groups: Groups::save(gl, mask),
            capabilities: gl.capabilities.clone(),
            current: gl.current.clone(),
            grids: gl.evaluators.grids,
            texturing: gl.texturing.clone(),
            parameters: keys.into_iter().map(|key| (key, self.objects.textures.get(key).parameters.clone())).collect(),
        };
        gl.stacks.server.push(saved);
        Ok(())
    }

    fn pop_attributes(&mut self) -> Outcome {
        let saved = self.gl.stacks.server.pop().ok_or(Stop::Invalid)?;
        self.settle_color_material();
        let (gl, mask) = (&mut self.gl, saved.mask);
        saved.groups.restore(gl);
        gl.capabilities.restore(&saved.capabilities, mask);
        for &attribute in Attribute::ALL {
            let bit = if (MATERIALS[0] | MATERIALS[1]).has(attribute) { gl::LIGHTING_BIT } else { gl::CURRENT_BIT };
            if mask & bit != 0 {
                gl.current[attribute as usize] = saved.current[attribute as usize];
            }
        }
        if mask & gl::EVAL_BIT != 0 {
            gl.evaluators.grids = saved.grids;
        }
        if mask & gl::TEXTURE_BIT != 0 {
            gl.texturing = saved.texturing;
        } else if mask & gl::ENABLE_BIT != 0 {
            for (unit, saved) in gl.texturing.units.iter_mut().zip(&saved.texturing.units) {
                (unit.enabled, unit.generation.enabled) = (saved.enabled, saved.generation.enabled);
            }
        }
        for (key, parameters) in saved.parameters {
            self.objects.textures.get(key).set_parameters(parameters);
        }
        self.inputs.fresh = AttributeSet::default();
        self.dirty = Dirty::all();
        self.write_targets();
        Ok(())
    }
}
