//! The calls that define and change texture images. As in Mesa, a border is cut off and never sampled.

use super::rectangle::clip_read;
use super::unpack::Pixels;
use crate::chip::command::Rect;
use crate::source::driver::api::{Arguments, Outcome, Stop, gl, position, require};
use crate::source::driver::device::Device;
use crate::source::driver::instance::{Driver, Entry, Handler, direct, setter};
use crate::source::driver::state::dirty::Dirty;
use crate::source::driver::state::pixel::layout::{Content, Layout};
use crate::source::driver::state::texture::format::{Base, TexelFormat};
use crate::source::driver::state::texture::object::Texture;
use crate::source::driver::state::texture::storage::{Place, halved, halvings};
use crate::source::driver::state::texture::target::Target;

/// Past these Mesa gives an OpenGL error. Between them and the chip's limits, the replay ends with a message.
const MAX_LEVEL: u32 = 14;

const MAX_SIDE: u32 = 1 << MAX_LEVEL;

const fn call(name: &'static str, handler: Handler) -> Entry {
    setter(name, Dirty::TEXTURES, handler)
}

pub const CALLS: &[Entry] = &[
    call("glTexImage1D", |d, a| d.tex_image(a, 1)),
    call("glTexImage2D", |d, a| d.tex_image(a, 2)),
    call("glTexImage3D", |d, a| d.tex_image(a, 3)),
    call("glTexSubImage1D", |d, a| d.tex_sub_image(a, 1)),
    call("glTexSubImage2D", |d, a| d.tex_sub_image(a, 2)),
    call("glTexSubImage3D", |d, a| d.tex_sub_image(a, 3)),
    call("glCompressedTexImage2D", Driver::compressed_image),
    call("glCompressedTexSubImage2D", Driver::compressed_sub_image),
    call("glCopyTexImage1D", |d, a| d.copy_image(a, 1)),
    call("glCopyTexImage2D", |d, a| d.copy_image(a, 2)),
    call("glCopyTexSubImage1D", |d, a| d.copy_sub_image(a, 1)),
    call("glCopyTexSubImage2D", |d, a| d.copy_sub_image(a, 2)),
    call("glCopyTexSubImage3D", |d, a| d.copy_sub_image(a, 3)),
    direct("glTexStorage1D", |d, a| d.tex_storage(a, 1)),
    direct("glTexStorage2D", |d, a| d.tex_storage(a, 2)),
    direct("glTexStorage3D", |d, a| d.tex_storage(a, 3)),
    direct("glGenerateMipmap", |d, a| {
        let target = Target::from_enum(a.unsigned(0))?;
        require(target != Target::Rectangle)?;
        let (texture, device) = d.texture(target);
        texture.generate_mipmaps(device, 0..target.faces())
    }),
];

/// The image that a call's first two arguments name.
#[derive(Clone, Copy)]
struct Destination {
    target: Target,
    place: Place,
}

impl Destination {
    fn new(arguments: &Arguments, dimensions: usize) -> Outcome<Self> {
        let (name, level) = (arguments.unsigned(0), arguments.size(1)?);
        let (target, face) = match position(name, gl::TEXTURE_CUBE_MAP_POSITIVE_X, 6) {
            Ok(face) => (Target::Cube, face as u32),
            Err(_) => (Target::from_enum(name)?, 0),
        };
        let last_level = if target == Target::Rectangle { 0 } else { MAX_LEVEL };
        require(name != gl::TEXTURE_CUBE_MAP && target.dimensions() == dimensions && level <= last_level)?;
        Ok(Self { target, place: Place { level, face } })
    }
}

/// `count` sizes or offsets from argument `first` on, completed with `rest`.
fn triple(arguments: &Arguments, first: usize, count: usize, rest: u32) -> Outcome<[u32; 3]> {
    let part = |axis| if axis < count { arguments.size(first + axis) } else { Ok(rest) };
    Ok([part(0)?, part(1)?, part(2)?])
}

/// The size without the border, and the border, from the arguments that start at `first`.
fn inner_size(arguments: &Arguments, first: usize, to: Destination) -> Outcome<([u32; 3], u32)> {
    let dimensions = to.target.dimensions();
    let (mut size, border) = (triple(arguments, first, dimensions, 1)?, arguments.size(first + dimensions)?);
    require(border <= u32::from(to.target != Target::Rectangle))?;
    for side in &mut size[..dimensions] {
        *side = side.checked_sub(2 * border).filter(|&side| side <= MAX_SIDE >> to.place.level).ok_or(Stop::Invalid)?;
    }
    require(to.target != Target::Cube || size[0] == size[1])?;
    Ok((size, border))
}

/// The format for a texture of this target: only 2D images are compressed.
fn texel_format(name: u32, target: Target) -> Outcome<TexelFormat> {
    let texel = TexelFormat::from_enum(name)?;
    require(texel.base != Base::Depth || target != Target::Volume)?;
    Ok(if matches!(target, Target::Plane | Target::Cube) { texel } else { texel.uncompressed() })
}

fn check_content(layout: Layout, texel: TexelFormat) -> Outcome {
    require(layout.content != Content::Stencil && (layout.content != Content::Color) == (texel.base == Base::Depth))
}

impl Driver {
    fn texture(&mut self, target: Target) -> (&mut Texture, &mut Device) {
        self.dirty |= Dirty::TEXTURES;
        (self.objects.textures.get(self.gl.texturing.bound(target)), &mut self.device)
    }

    /// An empty image is the same as none.
    fn define_image(&mut self, to: Destination, size: [u32; 3], name: u32, texel: TexelFormat) -> Outcome {
        let (texture, device) = self.texture(to.target);
        require(texture.fixed_levels.is_none())?;
        if size.contains(&0) {
            texture.images.remove(&to.place);
            texture.sampled = None;
            return Err(Stop::Invalid);
        }
        Ok(texture.define(device, to.place, size, name, texel)?)
    }

    /// The format of another image with the same internal format, which a new one must share to be of use.
    fn sibling_format(&mut self, to: Destination, name: u32) -> Option<TexelFormat> {
        let mut earlier = self.texture(to.target).0.images.range(..to.place);
        earlier.rfind(|(_, image)| image.name == name).map(|(_, image)| image.texel)
    }

    /// Checks that a box lies in an image, on whole blocks, and gives the image's format.
    fn check_box(&mut self, to: Destination, origin: [u32; 3], size: [u32; 3]) -> Outcome<TexelFormat> {
        let image = self.texture(to.target).0.images.get(&to.place).ok_or(Stop::Invalid)?;
        for axis in 0..3 {
            let (end, side) = (origin[axis] + size[axis], if axis < 2 { image.texel.format.block_side() } else { 1 });
            require(size[axis] > 0 && end <= image.size[axis])?;
            require(origin[axis].is_multiple_of(side) && (end.is_multiple_of(side) || end == image.size[axis]))?;
        }
        Ok(image.texel)
    }

    fn write_texels(&mut self, to: Destination, origin: [u32; 3], size: [u32; 3], data: Option<Vec<u8>>) -> Outcome {
        let (texture, device) = self.texture(to.target);
        if let (Some(image), Some(data)) = (texture.images.get_mut(&to.place), data) {
            image.write(device, to.place, origin, size, data)?;
        }
        self.update_mipmaps(to)
    }

    fn update_mipmaps(&mut self, to: Destination) -> Outcome {
        let (texture, device) = self.texture(to.target);
        require(texture.parameters.generates_mipmaps && to.place.level == texture.parameters.base_level)?;
        texture.generate_mipmaps(device, to.place.face..to.place.face + 1)
    }

    fn tex_image(&mut self, arguments: &Arguments, dimensions: usize) -> Outcome {
        let (to, name) = (Destination::new(arguments, dimensions)?, arguments.unsigned(2));
        let (size, border) = inner_size(arguments, 3, to)?;
        let layout = Layout::new(arguments.unsigned(4 + dimensions), arguments.unsigned(5 + dimensions))?;
        let texel = self.sibling_format(to, name).unwrap_or(texel_format(name, to.target)?.matching(name, layout));
        check_content(layout, texel)?;
        self.define_image(to, size, name, texel)?;
        let data =
            self.unpack_image(&Pixels { arguments, pointer: 6 + dimensions, layout, dimensions, size, border }, texel)?;
        self.write_texels(to, [0; 3], size, data)
    }

    fn tex_sub_image(&mut self, arguments: &Arguments, dimensions: usize) -> Outcome {
        let to = Destination::new(arguments, dimensions)?;
        let (origin, size) = (triple(arguments, 2, dimensions, 0)?, triple(arguments, 2 + dimensions, dimensions, 1)?);
        let format = 2 + 2 * dimensions;
        let layout = Layout::new(arguments.unsigned(format), arguments.unsigned(format + 1))?;
        let texel = self.check_box(to, origin, size)?;
        check_content(layout, texel)?;
        let data =
            self.unpack_image(&Pixels { arguments, pointer: format + 2, layout, dimensions, size, border: 0 }, texel)?;
        self.write_texels(to, origin, size, data)
    }

    /// The blocks that follow the argument with their size in bytes.
    fn blocks(
        &self,
        arguments: &Arguments,
        bytes: usize,
        texel: TexelFormat,
        size: [u32; 3],
    ) -> Outcome<Option<Vec<u8>>> {
        let length = arguments.size(bytes)? as usize;
        require(texel.format.is_compressed() && texel.format.bytes(size) == length as u64)?;
        let memory = self.pixel_memory(arguments, bytes + 1);
        memory.map(|memory| memory.get(..length).map(<[u8]>::to_vec).ok_or(Stop::Invalid)).transpose()
    }

    fn compressed_image(&mut self, arguments: &Arguments) -> Outcome {
        let (to, name) = (Destination::new(arguments, 2)?, arguments.unsigned(2));
        let ((size, border), texel) = (inner_size(arguments, 3, to)?, texel_format(name, to.target)?);
        require(border == 0)?;
        let data = self.blocks(arguments, 6, texel, size)?;
        self.define_image(to, size, name, texel)?;
        self.write_texels(to, [0; 3], size, data)
    }

    fn compressed_sub_image(&mut self, arguments: &Arguments) -> Outcome {
        let (to, origin, size) =
            (Destination::new(arguments, 2)?, triple(arguments, 2, 2, 0)?, triple(arguments, 4, 2, 1)?);
        let texel = self.check_box(to, origin, size)?;
        require(TexelFormat::from_enum(arguments.unsigned(6))? == texel)?;
        let data = self.blocks(arguments, 7, texel, size)?;
        self.write_texels(to, origin, size, data)
    }

    fn copy_image(&mut self, arguments: &Arguments, dimensions: usize) -> Outcome {
        let (to, name) = (Destination::new(arguments, dimensions)?, arguments.unsigned(2));
        let (size, border) = inner_size(arguments, 5, to)?;
        // The old component counts are not formats here.
        require(name > 4)?;
        self.define_image(to, size, name, texel_format(name, to.target)?.for_copies())?;
        let inset =
            |axis: usize| arguments.signed(3 + axis).saturating_add(if axis < dimensions { border as i32 } else { 0 });
        self.copy_texels(to, [0; 3], [inset(0), inset(1)], size)
    }

    fn copy_sub_image(&mut self, arguments: &Arguments, dimensions: usize) -> Outcome {
        let (to, origin) = (Destination::new(arguments, dimensions)?, triple(arguments, 2, dimensions, 0)?);
        let corner = [arguments.signed(2 + dimensions), arguments.signed(3 + dimensions)];
        self.copy_texels(to, origin, corner, triple(arguments, 4 + dimensions, dimensions.min(2), 1)?)
    }

    fn copy_texels(&mut self, to: Destination, origin: [u32; 3], corner: [i32; 2], size: [u32; 3]) -> Outcome {
        let texel = self.check_box(to, origin, size)?;
        if texel.format.is_compressed() || texel.coarse.is_some_and(|bits| bits.contains(&0)) {
            return Err(Stop::Unsupported("into this internal format"));
        }
        let is_depth = texel.base == Base::Depth;
        let (source, bounds) = self.read_buffer(is_depth)?;
        let (inside, skipped) = clip_read(corner, [size[0], size[1]], bounds)?;
        let (texture, device) = self.texture(to.target);
        let target = texture.images.get(&to.place).ok_or(Stop::Invalid)?.slice(to.place, origin[2]);
        let [x, y] = [0, 1].map(|axis| (origin[axis] + skipped[axis]) as i32);
        device.copy(source, [inside.x, inside.y], target, Rect { x, y, ..inside });
        let mipmaps = self.update_mipmaps(to);
        let is_changed = if is_depth { self.gl.transfer.changes_depth() } else { self.gl.transfer.changes_color() };
        if is_changed { Err(Stop::Unsupported("with pixel transfer")) } else { mipmaps }
    }

    fn tex_storage(&mut self, arguments: &Arguments, dimensions: usize) -> Outcome {
        let (target, levels, name) =
            (Target::from_enum(arguments.unsigned(0))?, arguments.size(1)?, arguments.unsigned(2));
        let (size, texel) = (triple(arguments, 3, dimensions, 1)?, texel_format(name, target)?);
        require(target.dimensions() == dimensions && size.iter().all(|side| (1..=MAX_SIDE).contains(side)))?;
        require((1..=halvings(size) + 1).contains(&levels) && (target != Target::Cube || size[0] == size[1]))?;
        let (texture, device) = self.texture(target);
        require(texture.fixed_levels.is_none())?;
        texture.fixed_levels = Some(levels);
        texture.images.clear();
        for place in (0..levels).flat_map(|level| (0..target.faces()).map(move |face| Place { level, face })) {
            texture.define(device, place, halved(size, place.level), name, texel)?;
        }
        Ok(())
    }
}
