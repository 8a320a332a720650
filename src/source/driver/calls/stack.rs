//! glPushAttrib and glPushClientAttrib.

use std::collections::BTreeSet;

use crate::chip::command::Attribute;
use crate::error::Result;
use crate::source::driver::api::{Outcome, Stop, gl, require};
use crate::source::driver::instance::{Driver, Entry, direct, listed};
use crate::source::driver::state::context::{Groups, Saved};
use crate::source::driver::state::dirty::Dirty;
use crate::source::driver::state::framebuffer::Role;
use crate::source::driver::state::geometry::attribute::{AttributeSet, MATERIALS};
use crate::source::driver::state::table::Key;
use crate::source::driver::state::texture::object::Texture;
use crate::source::driver::state::texture::parameters::Parameters;
use crate::source::driver::state::texture::target::Target;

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
            d.bind_vertex_array(client.object)?;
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
        let mut keys = BTreeSet::new();
        for unit in gl.texturing.units.iter().filter(|_| mask & gl::TEXTURE_BIT != 0) {
            for target in Target::ALL {
                keys.insert(self.objects.texture_of(unit, target, gl.group)?);
            }
        }
        let parameters: Vec<(Key, Parameters)> =
            keys.into_iter().map(|key| (key.clone(), self.objects.textures[&key].parameters.clone())).collect();
        // A program that uses many texture units makes each push many times larger.
        self.device.spend((gl.texturing.units.len() + parameters.len()) as u64)?;
        let bytes = size_of::<Saved>() + size_of_val(&gl.texturing.units[..]) + size_of_val(&parameters[..]);
        let share = self.device.stack_budget.share(bytes)?;
        let selected = |role: Role| {
            let key = gl.framebuffer(role)?;
            Some((key.clone(), self.objects.framebuffers[key].selected[role as usize]))
        };
        let saved = Saved {
            mask,
            groups: Groups::save(gl, mask),
            capabilities: gl.capabilities.clone(),
            current: gl.current.clone(),
            grids: gl.evaluators.grids,
            texturing: gl.texturing.clone(),
            parameters,
            programmable: gl.programmable.clone(),
            selected: [Role::Draw, Role::Read].map(selected),
            _share: share,
        };
        gl.stacks.server.push(saved);
        Ok(())
    }

    /// As in Mesa, a texture is bound again by its name, which makes a new one if it has been deleted.
    fn restore_textures(&mut self, saved: Vec<(Key, Parameters)>) -> Result<()> {
        for (old, parameters) in saved {
            let textures = &mut self.objects.textures;
            let Some(name) = old.name() else { continue };
            let target = textures[&old].target;
            let new = textures.find_or_add(name, || Texture::new(target))?;
            let new = Some(new).filter(|new| textures[new].target == target);
            if let Some(new) = &new {
                textures[new].set_parameters(parameters);
            }
            for bound in self.gl.texturing.units.iter_mut().map(|unit| &mut unit.bound[target as usize]) {
                if bound.as_ref() == Some(&old) {
                    *bound = new.clone();
                }
            }
        }
        Ok(())
    }

    fn pop_attributes(&mut self) -> Outcome {
        let saved = self.gl.stacks.server.pop().ok_or(Stop::Invalid)?;
        self.settle_color_material();
        let gl = &mut self.gl;
        let mask = saved.mask;
        saved.groups.restore(gl);
        gl.capabilities.restore(&saved.capabilities, mask);
        for &attribute in Attribute::ALL {
            let bit = if (MATERIALS[0] | MATERIALS[1]).has(attribute) { gl::LIGHTING_BIT } else { gl::CURRENT_BIT };
            if mask & bit != 0 {
                gl.current[attribute] = saved.current[attribute];
            }
        }
        if mask & gl::EVAL_BIT != 0 {
            gl.evaluators.grids = saved.grids;
        }
        if mask & gl::TEXTURE_BIT != 0 {
            gl.texturing = saved.texturing;
        } else if mask & gl::ENABLE_BIT != 0 {
            for (unit, saved) in gl.texturing.units.iter_mut().zip(&saved.texturing.units) {
                unit.enabled = saved.enabled;
                unit.generation.enabled = saved.generation.enabled;
            }
        }
        if mask & gl::ENABLE_BIT != 0 {
            gl.programmable.restore_switches(&saved.programmable);
        }
        for (role, bit) in [(Role::Draw, gl::COLOR_BUFFER_BIT), (Role::Read, gl::PIXEL_MODE_BIT)] {
            if mask & bit != 0
                && let Some(key) = gl.framebuffer(role)
                && let Some((_, selected)) = &saved.selected[role as usize]
            {
                self.objects.framebuffers[key].selected[role as usize] = *selected;
            }
        }
        self.restore_textures(saved.parameters)?;
        self.inputs.fresh = AttributeSet::default();
        self.dirty = Dirty::all();
        self.write_targets();
        Ok(())
    }
}
