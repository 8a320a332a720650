//! Texture objects: their images, and whether those make a complete texture.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::format::TexelFormat;
use super::parameters::Parameters;
use super::s3tc;
use super::storage::{Chain, Image, Place, Sampled, blank_blocks, halved, halvings};
use super::target::Target;
use crate::chip::command::{ImageShape, MipFilter, Scalar as _, routine};
use crate::error::Result;
use crate::source::driver::api::{Outcome, Stop, require};
use crate::source::driver::device::Device;

pub struct Texture {
    pub target: Target,
    pub parameters: Parameters,
    pub images: BTreeMap<Place, Image>,
    /// The number of levels, if glTexStorage has fixed them.
    pub fixed_levels: Option<u32>,
    /// What the last draw found, until something changes. The inner `None` is an incomplete texture.
    pub sampled: Option<Option<Sampled>>,
}

impl Texture {
    pub fn new(target: Target) -> Self {
        Self { target, parameters: Parameters::new(target), images: BTreeMap::new(), fixed_levels: None, sampled: None }
    }

    pub fn set_parameters(&mut self, parameters: Parameters) {
        let levels = |of: &Parameters| (of.base_level, of.max_level, of.filters.mipmap);
        if levels(&parameters) != levels(&self.parameters) {
            self.sampled = None;
        }
        self.parameters = parameters;
    }

    fn new_chain(
        &self,
        device: &mut Device,
        first_level: u32,
        size: [u32; 3],
        texel: TexelFormat,
        levels: u32,
    ) -> Result<Arc<Chain>> {
        let size = [size[0], size[1], size[2] * self.target.faces()];
        let shape = ImageShape { kind: self.target.kind(), format: texel.format, size, levels, samples: 1 };
        Ok(Arc::new(Chain { memory: Arc::new(device.create_image(shape)?), shape, first_level }))
    }

    /// Makes an image, in place of any that was there. Its texels are undefined.
    pub fn define(
        &mut self,
        device: &mut Device,
        place: Place,
        size: [u32; 3],
        name: u32,
        texel: TexelFormat,
    ) -> Result<()> {
        self.sampled = None;
        let fitting =
            self.images.values().map(|image| &image.chain).find(|chain| chain.holds(place.level, size, texel));
        let chain = match fitting.cloned() {
            Some(chain) => chain,
            None => {
                let parameters = &self.parameters;
                let expects_more =
                    place.level > 0 || parameters.filters.mipmap != MipFilter::Off || parameters.generates_mipmaps;
                let levels = self.fixed_levels.unwrap_or(if expects_more { halvings(size) + 1 } else { 1 });
                self.images.remove(&place);
                self.new_chain(device, place.level, size, texel, levels.min(halvings(size) + 1))?
            }
        };
        // The old image gives its copy back first.
        self.images.remove(&place);
        let blocks = blank_blocks(device, texel, size)?;
        self.images.insert(place, Image { size, name, texel, chain, blocks });
        Ok(())
    }

    /// The first and last level that mipmapping would use, and the first one's size and format.
    fn mipmap_range(&self, face: u32) -> Option<([u32; 2], [u32; 3], TexelFormat)> {
        let last_fixed = self.fixed_levels.map_or(u32::MAX, |levels| levels - 1);
        let base = self.parameters.base_level.min(last_fixed);
        let image = self.images.get(&Place { level: base, face })?;
        let max_level =
            if self.fixed_levels.is_some() { self.parameters.max_level.max(base) } else { self.parameters.max_level };
        Some(([base, (base + halvings(image.size)).min(max_level).min(last_fixed)], image.size, image.texel))
    }

    /// Brings into one chain the images of these levels that fit the first.
    fn gather(
        &mut self,
        device: &mut Device,
        [base, last]: [u32; 2],
        size: [u32; 3],
        texel: TexelFormat,
    ) -> Result<Arc<Chain>> {
        let name = self.images.range(Place { level: base, face: 0 }..).next().map_or(0, |(_, image)| image.name);
        let fits =
            |chain: &&Arc<Chain>| chain.holds(base, size, texel) && chain.holds(last, halved(size, last - base), texel);
        let chain = match self.images.values().map(|image| &image.chain).find(fits) {
            Some(chain) => Arc::clone(chain),
            None => self.new_chain(device, base, size, texel, if last > base { halvings(size) + 1 } else { 1 })?,
        };
        for (&place, image) in self.images.iter_mut().filter(|(place, _)| (base..=last).contains(&place.level)) {
            // The type of its pixels may have given a level another format than its like.
            let fits = chain.holds(place.level, image.size, if image.name == name { texel } else { image.texel });
            if fits && !Arc::ptr_eq(&image.chain, &chain) {
                image.move_to(device, place, &chain)?;
                image.texel.format = texel.format;
            }
        }
        Ok(chain)
    }

    /// Makes the texture ready for a draw, or gives `None` if it is incomplete.
    pub fn prepare(&mut self, device: &mut Device) -> Result<Option<Sampled>> {
        if let Some(sampled) = self.sampled {
            return Ok(sampled);
        }
        let mut sampled = None;
        if let Some(([base, last], size, texel)) = self.mipmap_range(0) {
            let last = if self.parameters.filters.mipmap == MipFilter::Off { base } else { last };
            let mut places =
                (base..=last).flat_map(|level| (0..self.target.faces()).map(move |face| Place { level, face }));
            // As in Mesa, even two names of one format, such as 3 and GL_RGB, do not go together.
            let name = self.images[&Place { level: base, face: 0 }].name;
            let is_right = |place: Place| {
                self.images
                    .get(&place)
                    .is_some_and(|image| image.name == name && image.size == halved(size, place.level - base))
            };
            if last >= base && places.all(is_right) {
                let chain = self.gather(device, [base, last], size, texel)?;
                let levels = [base, last].map(|level| level - chain.first_level);
                sampled = Some(Sampled {
                    handle: chain.memory.handle,
                    shape: chain.shape,
                    first_level: chain.first_level,
                    levels,
                    size,
                    texel,
                });
            }
        }
        Ok(*self.sampled.insert(sampled))
    }

    /// Builds the levels after the base, for `faces`.
    pub fn generate_mipmaps(&mut self, device: &mut Device, faces: std::ops::Range<u32>) -> Outcome {
        let ([base, last], size, texel) = self.mipmap_range(faces.start).ok_or(Stop::Invalid)?;
        let base_image = |face| self.images.get(&Place { level: base, face });
        let is_alike = |face| base_image(face).is_some_and(|image| image.size == size && image.texel == texel);
        require(last > base && faces.clone().all(is_alike))?;
        let name = base_image(faces.start).map_or(0, |image| image.name);
        self.sampled = None;
        self.images.retain(|place, _| !(faces.contains(&place.face) && (base + 1..=last).contains(&place.level)));
        let chain = self.gather(device, [base, last], size, texel)?;
        for face in faces {
            let blocks = &self.images[&Place { level: base, face }].blocks.bytes;
            let mut rgba = texel.format.is_compressed().then(|| s3tc::decompress(texel.format, size, blocks));
            for level in base + 1..=last {
                let place = Place { level, face };
                let level_size = halved(size, level - base);
                let blocks = blank_blocks(device, texel, level_size)?;
                let mut image = Image { size: level_size, name, texel, chain: Arc::clone(&chain), blocks };
                if let Some(rgba) = &mut rgba {
                    *rgba = s3tc::halve(halved(size, level - base - 1), rgba);
                    image.write(device, place, [0; 3], level_size, s3tc::compress(texel.format, level_size, rgba))?;
                }
                self.images.insert(place, image);
            }
        }
        if !texel.format.is_compressed() {
            let [base, last] = [base, last].map(|level| i64::from(level - chain.first_level));
            device.encoder.call(routine::MIPMAP, &[chain.memory.handle.to_cell(), base, last]);
        }
        Ok(())
    }
}
