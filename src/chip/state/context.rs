//! A state context: the registers, decoded once into what the datapaths need, and never changed again.

use std::rc::Rc;

use super::Targets;
use super::color::ColorState;
use super::depth::DepthState;
use super::fragment::FragmentState;
use super::geometry::{Geometry, Transform};
use super::inputs::Inputs;
use super::lighting::Lighting;
use super::raster::RasterState;
use super::texturing::Texturing;
use crate::chip::command::{
    Attribute, Bump, FogMode, Groups, PixelMode, RasterFlags, RegisterFile, TexGen, registers as reg,
};
use crate::chip::config::Chip;
use crate::chip::memory::{Store, View};
use crate::error::{Result, bail};

pub struct Context {
    pub inputs: Inputs,
    pub transform: Rc<Transform>,
    pub lighting: Rc<Lighting>,
    pub geometry: Rc<Geometry>,
    pub raster: Rc<RasterState>,
    pub texturing: Rc<Texturing>,
    pub pixel: Rc<PixelState>,
    pub varyings: Varyings,
    /// Whether fragments need nothing rare, so that a build of their datapath with those checks left out will do.
    pub is_plain: bool,
}

pub struct PixelState {
    pub targets: Targets,
    pub fragment: FragmentState,
    pub depth: DepthState,
    pub color: ColorState,
    pub query: u32,
}

/// The order of the numbers that a vertex carries besides its position and colours.
#[derive(Default)]
pub struct Varyings {
    /// For each texture unit that is on, where its coordinates start and how many it has. Four are projective.
    pub texture: Vec<(usize, usize)>,
    pub fog: Option<usize>,
    /// The eye position and the normal, then for bump mapping the tangent: per-pixel lighting's inputs.
    pub surface: Option<usize>,
    /// How many are interpolated across a primitive. The distances from the user clip planes follow.
    pub interpolated: usize,
}

impl Context {
    /// Decodes the groups that have `changed` since `previous`, and shares the rest with it.
    pub fn decode(
        chip: &Chip,
        registers: &RegisterFile,
        store: &Store,
        previous: Option<&Context>,
        changed: Groups,
    ) -> Result<Context> {
        macro_rules! part {
            ($part:ident, $groups:expr, $decode:expr) => {
                match previous {
                    Some(previous) if !changed.intersects($groups) => previous.$part.clone(),
                    _ => Rc::new($decode),
                }
            };
        }
        let pixel = part!(pixel, Groups::PIXEL, PixelState::decode(chip, registers, store)?);
        let transform = part!(transform, Groups::TRANSFORM, Transform::decode(registers));
        let lighting = part!(lighting, Groups::LIGHTING, Lighting::decode(registers));
        let geometry = part!(geometry, Groups::GEOMETRY, Geometry::decode(registers, store)?);
        let raster =
            part!(raster, Groups::RASTER | Groups::PIXEL, RasterState::decode(chip, registers, &pixel.targets));
        let texturing = part!(texturing, Groups::TEXTURING, Texturing::decode(registers, store)?);
        let inputs = Inputs::default();
        let varyings = Varyings::default();
        let mut context =
            Context { inputs, transform, lighting, geometry, raster, texturing, pixel, varyings, is_plain: false };
        context.inputs = Inputs::decode(registers, store, &context)?;
        context.varyings = context.lay_out_varyings();
        context.is_plain = context.needs_nothing_rare();
        context.check_feedback()?;
        Ok(context)
    }

    fn needs_nothing_rare(&self) -> bool {
        self.texturing.units.iter().all(|unit| unit.sampler.is_plain() && !unit.combiner.reads_others())
            && self.pixel.fragment.overlay.is_none()
            && self.varyings.surface.is_none()
    }

    /// How many varyings a vertex carries, with its distances from the user clip planes.
    pub fn vertex_varyings(&self) -> usize {
        self.varyings.interpolated + self.geometry.clip_planes.len()
    }

    fn lay_out_varyings(&self) -> Varyings {
        let mut varyings = Varyings::default();
        let mut take = |count: usize| {
            varyings.interpolated += count;
            varyings.interpolated - count
        };
        for unit in &self.texturing.units {
            let is_projective =
                self.geometry.changes_q(unit.index) || self.inputs.has_w(Attribute::tex_coord(unit.index));
            let count = if is_projective { 4 } else { unit.sampler.coordinates() };
            varyings.texture.push((take(count), count));
        }
        varyings.fog = (self.pixel.fragment.fog.mode != FogMode::Off).then(|| take(1));
        let tangent = if self.lighting.bump == Bump::Off { 0 } else { 4 };
        varyings.surface = self.lighting.is_per_pixel().then(|| take(3 + 3 + tangent));
        varyings
    }

    /// Refuses a draw that reads its own target, since what it read would depend on timing.
    fn check_feedback(&self) -> Result<()> {
        let targets = [self.pixel.targets.color, self.pixel.targets.depth];
        if self.sources().any(|source| targets.iter().flatten().any(|target| source.includes(target))) {
            bail!("a draw cannot read, as a texture, the image level that it draws into");
        }
        Ok(())
    }

    /// The image levels that a draw may read.
    pub fn sources(&self) -> impl Iterator<Item = &View> {
        let textures = self.texturing.units.iter().flat_map(|unit| &unit.sampler.levels).map(|level| &level.view);
        let overlay = self.pixel.fragment.overlay.iter().map(|overlay| &overlay.source);
        textures.chain(overlay).chain(self.geometry.displacement.iter().map(|displacement| &displacement.map))
    }

    pub fn generates(&self, modes: &[TexGen]) -> bool {
        self.texturing.units.iter().any(|unit| self.geometry.generates(unit.index, modes))
    }

    pub fn needs_normal(&self) -> bool {
        self.lighting.is_on() || self.generates(&[TexGen::Sphere, TexGen::Normal, TexGen::Reflection])
    }

    fn may_drop_samples(&self) -> bool {
        self.pixel.fragment.may_drop_samples() || self.raster.flags.contains(RasterFlags::POINT_SMOOTH)
    }

    pub fn takes_depth_from_image(&self) -> bool {
        matches!(self.pixel.fragment.pixel_mode(), PixelMode::Depth | PixelMode::Stencil)
    }

    pub fn may_test_early(&self) -> bool {
        !(self.takes_depth_from_image() || (self.may_drop_samples() && self.pixel.depth.writes()))
    }

    /// Whether a sample that passes the tests replaces all that was there, and nothing counts it afterwards.
    pub fn is_opaque(&self) -> bool {
        let PixelState { targets, color, query, .. } = &*self.pixel;
        let replaces = targets.color.is_some_and(|view| color.writes_all_of(view.format)) && !color.mixes();
        replaces && *query == 0 && !self.may_drop_samples() && !self.takes_depth_from_image()
    }
}

impl PixelState {
    fn decode(chip: &Chip, registers: &RegisterFile, store: &Store) -> Result<Self> {
        let targets = Targets::decode(registers, store)?;
        Ok(Self {
            targets,
            fragment: FragmentState::decode(registers, store, &targets)?,
            depth: DepthState::decode(chip, registers, &targets),
            color: ColorState::decode(chip, registers, &targets),
            query: registers.get(reg::QUERY),
        })
    }
}
