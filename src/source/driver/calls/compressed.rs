//! Compressed texture images. The chip reads S3TC as it is; the host expands the formats of OpenGL ES.

use super::texture_image::{Destination, inner_size, triple};
use crate::chip::command::Format;
use crate::source::driver::api::{Arguments, Outcome, Stop, gl, past_errors, require};
use crate::source::driver::instance::{Driver, Entry, setter};
use crate::source::driver::state::dirty::Dirty;
use crate::source::driver::state::texture::etc1;
use crate::source::driver::state::texture::format::TexelFormat;
use crate::source::driver::state::texture::storage::{halved, halvings};

pub const CALLS: &[Entry] = &[
    setter("glCompressedTexImage2D", Dirty::TEXTURES, |d, a| match a.unsigned(2) {
        gl::PALETTE4_RGB8_OES..=gl::PALETTE8_RGB5_A1_OES => d.paletted_images(a),
        gl::ETC1_RGB8_OES => d.etc1_image(a),
        _ => d.s3tc_image(a),
    }),
    setter("glCompressedTexSubImage2D", Dirty::TEXTURES, Driver::s3tc_sub_image),
];

/// For the five palettes of each index size: the internal format that has the same texels, and an entry's bytes.
const PALETTES: [(u32, usize); 5] = [(gl::RGB8, 3), (gl::RGBA8, 4), (gl::RGB565, 2), (gl::RGBA4, 2), (gl::RGB5_A1, 2)];

impl Driver {
    /// The bytes that follow the argument with their count, or `None` for a null pointer.
    fn compressed_bytes(&self, arguments: &Arguments, count: usize) -> Outcome<Option<Vec<u8>>> {
        let length = arguments.size(count)? as usize;
        let memory = self.pixel_memory(arguments, count + 1);
        memory.map(|memory| memory.get(..length).map(<[u8]>::to_vec).ok_or_else(|| self.missing_pixels())).transpose()
    }

    fn s3tc_image(&mut self, arguments: &Arguments) -> Outcome {
        let to = Destination::new(arguments, 2)?;
        let name = arguments.unsigned(2);
        let (size, border) = inner_size(arguments, 3, to)?;
        let texel = self.texel_format(name, to.target)?;
        require(border == 0 && texel.format.is_compressed() && texel.format.bytes(size) == arguments.wide(6))?;
        let data = self.compressed_bytes(arguments, 6)?;
        self.define_image(to, size, name, texel)?;
        self.write_texels(to, [0; 3], size, data)
    }

    fn s3tc_sub_image(&mut self, arguments: &Arguments) -> Outcome {
        let to = Destination::new(arguments, 2)?;
        let origin = triple(arguments, 2, 2, 0)?;
        let size = triple(arguments, 4, 2, 1)?;
        let texel = self.check_box(to, origin, size)?;
        require(TexelFormat::from_enum(arguments.unsigned(6))? == texel)?;
        require(texel.format.is_compressed() && texel.format.bytes(size) == arguments.wide(7))?;
        let data = self.compressed_bytes(arguments, 7)?;
        self.write_texels(to, origin, size, data)
    }

    fn etc1_image(&mut self, arguments: &Arguments) -> Outcome {
        let to = Destination::new(arguments, 2)?;
        let (size, border) = inner_size(arguments, 3, to)?;
        require(border == 0 && Format::Dxt1.bytes(size) == arguments.wide(6))?;
        let blocks = self.compressed_bytes(arguments, 6)?;
        self.define_image(to, size, gl::ETC1_RGB8_OES, TexelFormat::from_enum(gl::RGB8)?)?;
        self.write_texels(to, [0; 3], size, blocks.and_then(|blocks| etc1::expand(size, &blocks)))
    }

    /// One palette, then the indices of each level. Level −n stands for levels 0 to n.
    fn paletted_images(&mut self, arguments: &Arguments) -> Outcome {
        let kind = (arguments.unsigned(2) - gl::PALETTE4_RGB8_OES) as usize;
        let (name, entry_bytes) = PALETTES[kind % PALETTES.len()];
        let index_bits = if kind < PALETTES.len() { 4 } else { 8 };
        let mut to = Destination::at_level(arguments.unsigned(0), 0, 2)?;
        let (size, border) = inner_size(arguments, 3, to)?;
        let last_level = arguments.signed(1).unsigned_abs();
        require(border == 0 && arguments.signed(1) <= 0 && last_level <= halvings(size) && !size.contains(&0))?;

        let texels = |level| halved(size, level).into_iter().product::<u32>() as usize;
        let index_bytes = |level| (texels(level) * index_bits).div_ceil(8);
        let data = self.compressed_bytes(arguments, 6)?.ok_or(Stop::Invalid)?;
        let (palette, mut indices) = data.split_at_checked(entry_bytes << index_bits).ok_or(Stop::Invalid)?;
        require(indices.len() >= (0..=last_level).map(index_bytes).sum::<usize>())?;
        for level in 0..=last_level {
            to.place.level = level;
            self.define_image(to, halved(size, level), name, TexelFormat::from_enum(name)?)?;
            let mut expanded = Vec::new();
            for texel in 0..texels(level) {
                let index = match index_bits {
                    8 => indices[texel],
                    _ if texel % 2 == 0 => indices[texel / 2] >> 4,
                    _ => indices[texel / 2] & 15,
                };
                expanded.extend_from_slice(&palette[usize::from(index) * entry_bytes..][..entry_bytes]);
                // The chip stores RGB in four bytes.
                expanded.extend((entry_bytes == 3).then_some(255));
            }
            past_errors(self.write_texels(to, [0; 3], halved(size, level), Some(expanded)))?;
            indices = &indices[index_bytes(level)..];
        }
        Ok(())
    }
}
