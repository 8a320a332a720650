//! Where a texture's images live.
//!
//! OpenGL defines each level on its own, and the chip wants them in one image, here called a chain. A level goes to
//! video memory at once, into a chain that fits it or a new one. If a draw finds the levels in several chains, they
//! are copied into one. Keeping them on the host until the first draw would charge a level's loading to its play.

use std::sync::Arc;

use super::format::{TexelFormat, is_float_format};
use super::s3tc;
use super::target::Target;
use crate::chip::command::{Handle, ImageShape, Rect, Slice};
use crate::error::Result;
use crate::source::driver::device::{Allocation, CALL_WORK, Device, HostCopy};
use crate::source::driver::state::surface::Surface;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub level: u32,
    pub face: u32,
}

pub struct Chain {
    pub memory: Arc<Allocation>,
    pub shape: ImageShape,
    /// OpenGL's number for the chain's level 0.
    pub first_level: u32,
}

impl Chain {
    pub fn holds(&self, level: u32, size: [u32; 3], texel: TexelFormat) -> bool {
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
    pub chain: Arc<Chain>,
    /// A copy of a compressed image, which the chip cannot copy or filter into another.
    pub blocks: HostCopy,
}

impl Image {
    pub fn slice(&self, place: Place, layer: u32) -> Slice {
        self.chain.slice(place, layer)
    }

    /// `None` if the chip cannot draw into it.
    pub fn surface(&self, place: Place, layer: u32) -> Option<Surface> {
        (layer < self.size[2] && !self.texel.format.is_compressed()).then(|| Surface {
            memory: Arc::clone(&self.chain.memory),
            slice: self.slice(place, layer),
            shape: self.chain.shape,
            size: [self.size[0], self.size[1]],
            samples: 1,
            planes: self.texel.planes(self.name),
            channels: self.texel.channels(),
            is_float: is_float_format(self.name),
        })
    }

    /// Gives texels that the program has left undefined the alpha that their format stands for.
    pub fn make_opaque(&mut self, device: &mut Device, place: Place) -> Result<()> {
        if !self.texel.hides_alpha() {
            return Ok(());
        }
        let mut black = Vec::new();
        self.texel.encode([0.0; 4], &mut black);
        self.write(device, place, [0; 3], self.size, black.repeat(self.size.iter().product::<u32>() as usize))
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

    pub fn move_to(&mut self, device: &mut Device, place: Place, chain: &Arc<Chain>) -> Result<()> {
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
pub fn blank_blocks(device: &Device, texel: TexelFormat, size: [u32; 3]) -> Result<HostCopy> {
    device.copy_budget.zeros(if texel.format.is_compressed() { texel.format.bytes(size) as usize } else { 0 })
}

/// A complete texture, as the chip is told of it.
#[derive(Clone, Copy)]
pub struct Sampled {
    pub handle: Handle,
    pub shape: ImageShape,
    /// OpenGL's number for the image's level 0.
    pub first_level: u32,
    pub levels: [u32; 2],
    pub size: [u32; 3],
    pub texel: TexelFormat,
}

impl Sampled {
    /// Another image with the same texels.
    pub fn duplicate(&self, device: &mut Device) -> Result<Allocation> {
        let copy = device.create_image(self.shape)?;
        for level in self.levels[0]..=self.levels[1] {
            let [width, height, layers] = self.shape.level_size(level);
            device.spend(CALL_WORK * u64::from(layers))?;
            for layer in 0..layers {
                let [from, to] = [self.handle, copy.handle].map(|image| Slice { image, level, layer });
                device.copy(from, [0, 0], to, Rect::of_size(width, height));
            }
        }
        Ok(copy)
    }
}

pub fn halved(size: [u32; 3], times: u32) -> [u32; 3] {
    size.map(|side| side.checked_shr(times).unwrap_or(0).max(1))
}

/// How many levels follow one of this size.
pub fn halvings(size: [u32; 3]) -> u32 {
    size.into_iter().fold(1, u32::max).ilog2()
}
