//! The calls that define and change texture images. As in Mesa, a border is cut off and never sampled.

use super::blit::clip_read;
use super::unpack::Pixels;
use crate::source::driver::api::{Arguments, Outcome, Scalar, Stop, gl, position, require};
use crate::source::driver::instance::{Driver, Entry, Handler, direct, setter};
use crate::source::driver::state::dirty::Dirty;
use crate::source::driver::state::framebuffer::Role;
use crate::source::driver::state::pixel::layout::{Content, Layout};
use crate::source::driver::state::surface::Surface;
use crate::source::driver::state::texture::format::{Base, TexelFormat, is_component_count, is_float_format};
use crate::source::driver::state::texture::storage::{Place, halved, halvings};
use crate::source::driver::state::texture::target::Target;

/// Past these Mesa gives an OpenGL error. Between them and the chip's limits, the replay ends with a message.
const MAX_LEVEL: u32 = 14;

pub const MAX_SIDE: u32 = 1 << MAX_LEVEL;

/// A bit that no internal format's name has.
const UNCOMPRESSED: u32 = 1 << 31;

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
        let (texture, device) = d.texture(target)?;
        texture.generate_mipmaps(device, 0..target.faces())
    }),
];

/// The image that a call's first two arguments name.
#[derive(Clone, Copy)]
pub struct Destination {
    pub target: Target,
    pub place: Place,
}

impl Destination {
    pub fn new(arguments: &Arguments, dimensions: usize) -> Outcome<Self> {
        Self::at_level(arguments.unsigned(0), arguments.size(1)?, dimensions)
    }

    pub fn at_level(name: u32, level: u32, dimensions: usize) -> Outcome<Self> {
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
pub fn triple(arguments: &Arguments, first: usize, count: usize, rest: u32) -> Outcome<[u32; 3]> {
    let part = |axis| if axis < count { arguments.size(first + axis) } else { Ok(rest) };
    Ok([part(0)?, part(1)?, part(2)?])
}

/// The size without the border, and the border, from the arguments that start at `first`.
pub fn inner_size(arguments: &Arguments, first: usize, to: Destination) -> Outcome<([u32; 3], u32)> {
    let dimensions = to.target.dimensions();
    let mut size = triple(arguments, first, dimensions, 1)?;
    let border = arguments.size(first + dimensions)?;
    require(border <= u32::from(to.target != Target::Rectangle))?;
    for side in &mut size[..dimensions] {
        *side = side.checked_sub(2 * border).filter(|&side| side <= MAX_SIDE >> to.place.level).ok_or(Stop::Invalid)?;
    }
    require(to.target != Target::Cube || size[0] == size[1])?;
    Ok((size, border))
}

fn check_content(layout: Layout, texel: TexelFormat) -> Outcome {
    require(layout.content != Content::Stencil && layout.content.is_color() != (texel.base == Base::Depth))
}

impl Driver {
    /// The format for a texture of this target: only 2D images are compressed.
    pub fn texel_format(&self, name: u32, target: Target) -> Outcome<TexelFormat> {
        let is_bgra = self.gl.is_es && matches!(name, gl::BGRA | gl::BGRA8_EXT);
        let texel = TexelFormat::from_enum(if is_bgra { gl::RGBA } else { name })?;
        require(texel.base != Base::Depth || target != Target::Texture3d)?;
        Ok(if matches!(target, Target::Texture2d | Target::Cube) { texel } else { texel.uncompressed() })
    }

    fn make_opaque(&mut self, to: Destination) -> Outcome {
        let (texture, device) = self.texture(to.target)?;
        Ok(texture.images.get_mut(&to.place).ok_or(Stop::Invalid)?.make_opaque(device, to.place)?)
    }

    /// An empty image is the same as none.
    pub fn define_image(&mut self, to: Destination, size: [u32; 3], name: u32, texel: TexelFormat) -> Outcome {
        let (texture, device) = self.texture(to.target)?;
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
        let mut earlier = self.texture(to.target).ok()?.0.images.range(..to.place);
        earlier.rfind(|(_, image)| image.name == name).map(|(_, image)| image.texel)
    }

    /// Checks that a box lies in an image, on whole blocks, and gives the image's format.
    pub fn check_box(&mut self, to: Destination, origin: [u32; 3], size: [u32; 3]) -> Outcome<TexelFormat> {
        let image = self.texture(to.target)?.0.images.get(&to.place).ok_or(Stop::Invalid)?;
        for axis in 0..3 {
            let end = origin[axis] + size[axis];
            let side = if axis < 2 { image.texel.format.block_side() } else { 1 };
            require(size[axis] > 0 && end <= image.size[axis])?;
            require(origin[axis].is_multiple_of(side) && (end.is_multiple_of(side) || end == image.size[axis]))?;
        }
        Ok(image.texel)
    }

    pub fn write_texels(
        &mut self,
        to: Destination,
        origin: [u32; 3],
        size: [u32; 3],
        data: Option<Vec<u8>>,
    ) -> Outcome {
        let (texture, device) = self.texture(to.target)?;
        let image = texture.images.get_mut(&to.place).ok_or(Stop::Invalid)?;
        if let Some(data) = data {
            image.write(device, to.place, origin, size, data)?;
        }
        self.update_mipmaps(to)
    }

    fn update_mipmaps(&mut self, to: Destination) -> Outcome {
        let (texture, device) = self.texture(to.target)?;
        require(texture.parameters.generates_mipmaps && to.place.level == texture.parameters.base_level)?;
        texture.generate_mipmaps(device, to.place.face..to.place.face + 1)
    }

    fn tex_image(&mut self, arguments: &Arguments, dimensions: usize) -> Outcome {
        let to = Destination::new(arguments, dimensions)?;
        let name = arguments.unsigned(2);
        let (size, border) = inner_size(arguments, 3, to)?;
        let layout = Layout::new(arguments.unsigned(4 + dimensions), arguments.unsigned(5 + dimensions))?;
        let texel = self.sibling_format(to, name).unwrap_or(self.texel_format(name, to.target)?.matching(name, layout));
        check_content(layout, texel)?;
        self.define_image(to, size, name, texel)?;
        let data =
            self.unpack_image(&Pixels { arguments, pointer: 6 + dimensions, layout, dimensions, size, border }, texel)?;
        if data.is_none() {
            self.make_opaque(to)?;
        } else if is_float_format(name) && !matches!(layout.scalar, Scalar::U8 | Scalar::U16 | Scalar::U32) {
            self.omissions.count("a floating-point texture", "clamped to 0 to 1");
        }
        self.write_texels(to, [0; 3], size, data)
    }

    fn tex_sub_image(&mut self, arguments: &Arguments, dimensions: usize) -> Outcome {
        let to = Destination::new(arguments, dimensions)?;
        let origin = triple(arguments, 2, dimensions, 0)?;
        let size = triple(arguments, 2 + dimensions, dimensions, 1)?;
        let format = 2 + 2 * dimensions;
        let layout = Layout::new(arguments.unsigned(format), arguments.unsigned(format + 1))?;
        let texel = self.check_box(to, origin, size)?;
        check_content(layout, texel)?;
        let data =
            self.unpack_image(&Pixels { arguments, pointer: format + 2, layout, dimensions, size, border: 0 }, texel)?;
        self.write_texels(to, origin, size, data)
    }

    fn copy_image(&mut self, arguments: &Arguments, dimensions: usize) -> Outcome {
        let to = Destination::new(arguments, dimensions)?;
        let name = arguments.unsigned(2);
        let (size, border) = inner_size(arguments, 5, to)?;
        require(!is_component_count(name))?;
        let texel = self.texel_format(name, to.target)?;
        // First, since it may be the very image that is replaced.
        let source = self.copy_source(texel)?;
        let stored = texel.uncompressed();
        // Under its own name it would be taken for a compressed level's like.
        let name = if stored == texel { name } else { name | UNCOMPRESSED };
        self.define_image(to, size, name, stored)?;
        self.make_opaque(to)?;
        let inset =
            |axis: usize| arguments.signed(3 + axis).saturating_add(if axis < dimensions { border as i32 } else { 0 });
        self.copy_texels(&source, to, [0; 3], [inset(0), inset(1)], size)
    }

    /// The read buffer that has what a texture of this format takes.
    fn copy_source(&mut self, texel: TexelFormat) -> Outcome<Surface> {
        let targets = self.read_targets()?;
        let surface = if texel.base == Base::Depth { targets.depth } else { targets.colors.first().cloned() };
        surface.filter(|surface| surface.samples == 1 || self.gl.framebuffer(Role::Read).is_none()).ok_or(Stop::Invalid)
    }

    fn copy_sub_image(&mut self, arguments: &Arguments, dimensions: usize) -> Outcome {
        let to = Destination::new(arguments, dimensions)?;
        let origin = triple(arguments, 2, dimensions, 0)?;
        let corner = [arguments.signed(2 + dimensions), arguments.signed(3 + dimensions)];
        let size = triple(arguments, 4 + dimensions, dimensions.min(2), 1)?;
        let texel = self.check_box(to, origin, size)?;
        let source = self.copy_source(texel)?;
        self.copy_texels(&source, to, origin, corner, size)
    }

    fn copy_texels(
        &mut self,
        source: &Surface,
        to: Destination,
        origin: [u32; 3],
        corner: [i32; 2],
        size: [u32; 3],
    ) -> Outcome {
        let (inside, skipped) = clip_read(corner, [size[0], size[1]], source.size)?;
        let image = self.texture(to.target)?.0.images.get(&to.place).ok_or(Stop::Invalid)?;
        let target = image.surface(to.place, origin[2]).ok_or(Stop::Unsupported("into a compressed format"))?;
        let corner = [0, 1].map(|axis| (origin[axis] + skipped[axis]) as i32);
        self.copy_transferred(source, inside, (target.slice, corner), target.planes, target.channels)?;
        self.update_mipmaps(to)
    }

    fn tex_storage(&mut self, arguments: &Arguments, dimensions: usize) -> Outcome {
        let target = Target::from_enum(arguments.unsigned(0))?;
        let levels = arguments.size(1)?;
        let name = arguments.unsigned(2);
        let size = triple(arguments, 3, dimensions, 1)?;
        let texel = self.texel_format(name, target)?;
        require(target.dimensions() == dimensions && size.iter().all(|side| (1..=MAX_SIDE).contains(side)))?;
        require((1..=halvings(size) + 1).contains(&levels) && (target != Target::Cube || size[0] == size[1]))?;
        let (texture, device) = self.texture(target)?;
        require(texture.fixed_levels.is_none())?;
        texture.fixed_levels = Some(levels);
        texture.images.clear();
        for place in (0..levels).flat_map(|level| (0..target.faces()).map(move |face| Place { level, face })) {
            texture.define(device, place, halved(size, place.level), name, texel)?;
            texture.images.get_mut(&place).ok_or(Stop::Invalid)?.make_opaque(device, place)?;
        }
        Ok(())
    }
}
