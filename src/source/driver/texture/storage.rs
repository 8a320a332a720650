//! Where a texture's images live.
//!
//! OpenGL defines each level on its own, and the chip wants them in one image, here called a chain. A level goes to
//! video memory at once, into a chain that fits it or a new one. If a draw finds the levels in several chains, they
//! are copied into one. Keeping them on the host until the first draw would charge a level's loading to its play.

use std::sync::Arc;

use super::format::{Base, TexelFormat};
use super::object::{Target, Texture};
use super::s3tc;
use crate::chip::command::{Handle, ImageShape, MipFilter, Rect, Scalar, Slice, routine};
use crate::error::Result;
use crate::source::driver::budget::HostCopy;
use crate::source::driver::device::{Allocation, CALL_WORK, Device};
use crate::source::driver::{Outcome, Stop, require};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub level: u32,
    pub face: u32,
}

struct Chain {
    memory: Allocation,
    shape: ImageShape,
    /// OpenGL's number for the chain's level 0.
    first_level: u32,
}

impl Chain {
    fn holds(&self, level: u32, size: [u32; 3], texel: TexelFormat) -> bool {
        let own = level.wrapping_sub(self.first_level);
        let layers = if self.shape.kind == Target::Cube.kind() { 6 } else { size[2] };
        own < self.shape.levels
            && self.shape.format == texel.format
            && self.shape.level_size(own) == [size[0], size[1], layers]
    }

    fn slice(&self, place: Place, layer: u32) -> Slice {
        Slice { image: self.memory.handle, level: place.level - self.first_level, layer: place.face + layer }
    }
}

pub struct Image {
    pub size: [u32; 3],
    /// The internal format that the program asked for.
    pub name: u32,
    pub texel: TexelFormat,
    chain: Arc<Chain>,
    /// A copy of a compressed image, which the chip cannot copy or filter into another.
    blocks: HostCopy,
}

impl Image {
    pub fn slice(&self, place: Place, layer: u32) -> Slice {
        self.chain.slice(place, layer)
    }

    /// Writes a box of texels in the image's own format.
    pub fn write(
        &mut self,
        device: &mut Device,
        place: Place,
        origin: [u32; 3],
        size: [u32; 3],
        data: Vec<u8>,
    ) -> Result<()> {
        let corner = [origin[0], origin[1]];
        if self.texel.format.is_compressed() {
            s3tc::patch(self.texel.format, &mut self.blocks.bytes, self.size[0], corner, size[0], &data);
        }
        device.write_image(self.slice(place, origin[2]), corner, size, data)
    }

    fn move_to(&mut self, device: &mut Device, place: Place, chain: &Arc<Chain>) -> Result<()> {
        let old = std::mem::replace(&mut self.chain, Arc::clone(chain));
        if self.texel.format.is_compressed() {
            return device.write_image(self.slice(place, 0), [0, 0], self.size, self.blocks.bytes.clone());
        }
        device.spend(CALL_WORK * u64::from(self.size[2]))?;
        let rect = Rect { x: 0, y: 0, width: self.size[0], height: self.size[1] };
        (0..self.size[2])
            .for_each(|layer| device.copy(old.slice(place, layer), [0, 0], self.slice(place, layer), rect));
        Ok(())
    }
}

/// Empty unless the format is compressed.
fn blank_blocks(device: &Device, texel: TexelFormat, size: [u32; 3]) -> Result<HostCopy> {
    device.copy_budget.zeros(if texel.format.is_compressed() { texel.format.bytes(size) as usize } else { 0 })
}

/// A complete texture, as the chip is told of it.
#[derive(Clone, Copy)]
pub struct Sampled {
    pub handle: Handle,
    pub levels: [u32; 2],
    pub size: [u32; 3],
    pub base: Base,
}

pub fn halved(size: [u32; 3], times: u32) -> [u32; 3] {
    size.map(|side| side.checked_shr(times).unwrap_or(0).max(1))
}

/// How many levels follow one of this size.
pub fn halvings(size: [u32; 3]) -> u32 {
    size.into_iter().fold(1, u32::max).ilog2()
}

impl Texture {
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
        Ok(Arc::new(Chain { memory: device.create_image(shape)?, shape, first_level }))
    }

    /// Makes an image, in place of any that was there. Its texels are undefined.
    pub(super) fn define(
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
        let fits =
            |chain: &&Arc<Chain>| chain.holds(base, size, texel) && chain.holds(last, halved(size, last - base), texel);
        let chain = match self.images.values().map(|image| &image.chain).find(fits) {
            Some(chain) => Arc::clone(chain),
            None => self.new_chain(device, base, size, texel, if last > base { halvings(size) + 1 } else { 1 })?,
        };
        for (&place, image) in self.images.iter_mut().filter(|(place, _)| (base..=last).contains(&place.level)) {
            if !Arc::ptr_eq(&image.chain, &chain) && chain.holds(place.level, image.size, image.texel) {
                image.move_to(device, place, &chain)?;
            }
        }
        Ok(chain)
    }

    /// Makes the texture ready for a draw, or gives `None` if it is incomplete.
    pub(super) fn prepare(&mut self, device: &mut Device) -> Result<Option<Sampled>> {
        if let Some(sampled) = self.sampled {
            return Ok(sampled);
        }
        let mut sampled = None;
        if let Some(([base, last], size, texel)) = self.mipmap_range(0) {
            let last = if self.parameters.filters.mipmap == MipFilter::Off { base } else { last };
            let mut places =
                (base..=last).flat_map(|level| (0..self.target.faces()).map(move |face| Place { level, face }));
            let is_right = |place: Place| {
                self.images
                    .get(&place)
                    .is_some_and(|image| image.texel == texel && image.size == halved(size, place.level - base))
            };
            if last >= base && places.all(is_right) {
                let chain = self.gather(device, [base, last], size, texel)?;
                let levels = [base, last].map(|level| level - chain.first_level);
                sampled = Some(Sampled { handle: chain.memory.handle, levels, size, base: texel.base });
            }
        }
        Ok(*self.sampled.insert(sampled))
    }

    /// Builds the levels after the base, for `faces`.
    pub(super) fn generate_mipmaps(&mut self, device: &mut Device, faces: std::ops::Range<u32>) -> Outcome {
        let ([base, last], size, texel) = self.mipmap_range(faces.start).ok_or(Stop::Invalid)?;
        let base_image = |face| self.images.get(&Place { level: base, face });
        require(
            last > base
                && faces
                    .clone()
                    .all(|face| base_image(face).is_some_and(|image| (image.size, image.texel) == (size, texel))),
        )?;
        let name = base_image(faces.start).map_or(0, |image| image.name);
        self.sampled = None;
        self.images.retain(|place, _| !(faces.contains(&place.face) && (base + 1..=last).contains(&place.level)));
        let chain = self.gather(device, [base, last], size, texel)?;
        for face in faces {
            let blocks = &self.images[&Place { level: base, face }].blocks.bytes;
            let mut rgba = texel.format.is_compressed().then(|| s3tc::decompress(texel.format, size, blocks));
            for level in base + 1..=last {
                let (place, level_size) = (Place { level, face }, halved(size, level - base));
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
