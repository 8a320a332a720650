//! glBitmap, glDrawPixels and glCopyPixels: a quad in window space, whose fragments read an image laid over it.

use glam::DVec2;

use super::blit::clip_read;
use super::unpack::Pixels;
use crate::chip::command::{
    Attribute, Buffers, Channels, Compare, Component, Format, ImageKind, ImageShape, PixelFlags, PixelMode, Slice,
    StencilOp, StencilTest, Stream, TEXTURE_UNITS, Topology, registers as reg,
};
use crate::error::Result;
use crate::source::driver::api::{Arguments, Outcome, Stop, gl, require, unknown};
use crate::source::driver::device::Allocation;
use crate::source::driver::instance::{Driver, Entry, listed};
use crate::source::driver::state::dirty::{Dirty, Space};
use crate::source::driver::state::framebuffer::Role;
use crate::source::driver::state::geometry::attribute::AttributeSet;
use crate::source::driver::state::pixel::layout::{Content, Layout};
use crate::source::driver::state::pixel::position::RasterPosition;
use crate::source::driver::state::texture::format::TexelFormat;
use crate::source::reals;

pub const CALLS: &[Entry] = &[
    listed("glBitmap", Driver::bitmap),
    listed("glDrawPixels", Driver::draw_pixels),
    listed("glCopyPixels", Driver::copy_pixels),
];

/// An image, and where it lies over the window.
struct Overlay {
    image: Allocation,
    size: [u32; 2],
    origin: DVec2,
    zoom: DVec2,
}

fn planes_of(content: Content) -> Buffers {
    match content {
        Content::Color | Content::Index => Buffers::COLOR,
        Content::Depth => Buffers::DEPTH,
        Content::Stencil => Buffers::STENCIL,
        Content::DepthStencil => Buffers::DEPTH | Buffers::STENCIL,
    }
}

impl Driver {
    fn create_overlay(&mut self, format: Format, size: [u32; 2]) -> Result<Overlay> {
        let shape = ImageShape { kind: ImageKind::Texture2d, ..ImageShape::surface(format, size[0], size[1]) };
        let origin = self.gl.raster_position.window.truncate().round();
        Ok(Overlay { image: self.device.create_image(shape)?, size, origin, zoom: self.gl.transfer.zoom.into() })
    }

    fn bitmap(&mut self, arguments: &Arguments) -> Outcome {
        let size = [arguments.size(0)?, arguments.size(1)?];
        let [origin, step] = [2, 4].map(|first| DVec2::new(arguments.real(first), arguments.real(first + 1)));
        require(self.gl.raster_position.is_valid)?;
        // Mesa adds a little, so that a position just short of a whole pixel counts as that pixel.
        let origin = (self.gl.raster_position.window.truncate() + 1e-4 - origin).floor();
        self.gl.raster_position.window += step.extend(0.0);
        require(!size.contains(&0))?;
        let overlay = Overlay { origin, zoom: DVec2::ONE, ..self.create_overlay(Format::Alpha8, size)? };
        let mask = self.unpack_bitmap(arguments, 6, size)?;
        self.device.write_image(Slice::of(overlay.image.handle), [0, 0], [size[0], size[1], 1], mask)?;
        self.draw_overlay(&overlay, PixelMode::Bitmap, false)
    }

    fn draw_pixels(&mut self, arguments: &Arguments) -> Outcome {
        let size = [arguments.size(0)?, arguments.size(1)?, 1];
        let layout = Layout::new(arguments.unsigned(2), arguments.unsigned(3))?;
        require(self.gl.raster_position.is_valid && !size.contains(&0))?;
        let texel = TexelFormat::from_enum(if layout.content.is_color() { gl::RGBA8 } else { gl::DEPTH24_STENCIL8 })?;
        let overlay = self.create_overlay(texel.format, [size[0], size[1]])?;
        let pixels = Pixels { arguments, pointer: 4, layout, dimensions: 2, size, border: 0 };
        let data = self.unpack_image(&pixels, texel)?.ok_or(Stop::Invalid)?;
        self.device.write_image(Slice::of(overlay.image.handle), [0, 0], size, data)?;
        self.draw_content(&overlay, layout.content)
    }

    fn copy_pixels(&mut self, arguments: &Arguments) -> Outcome {
        let content = match arguments.unsigned(4) {
            gl::COLOR => Content::Color,
            gl::DEPTH => Content::Depth,
            gl::STENCIL => Content::Stencil,
            gl::DEPTH_STENCIL => Content::DepthStencil,
            name => return Err(unknown(name)),
        };
        let planes = planes_of(content);
        require(self.gl.raster_position.is_valid)?;
        let from = self.read_targets()?;
        require(from.planes().contains(planes) && (from.samples == 1 || self.gl.framebuffer(Role::Read).is_none()))?;
        if from.parts(planes).count() > 1 {
            return Err(Stop::Unsupported("depth and stencil from two images"));
        }
        let (source, format) = match content {
            Content::Color => (&from.colors[0], Format::Rgba8),
            _ => (from.depth_stencil(planes).ok_or(Stop::Invalid)?, Format::Depth24Stencil8),
        };
        let corner = [arguments.signed(0), arguments.signed(1)];
        let (inside, skipped) = clip_read(corner, [arguments.size(2)?, arguments.size(3)?], from.size)?;
        // By way of a copy, since a draw may not read its own target.
        let mut overlay = self.create_overlay(format, [inside.width, inside.height])?;
        overlay.origin += DVec2::from(skipped.map(f64::from)) * overlay.zoom;
        self.copy_transferred(source, inside, (Slice::of(overlay.image.handle), [0, 0]), planes, Channels::all())?;
        self.draw_content(&overlay, content)
    }

    fn draw_content(&mut self, overlay: &Overlay, content: Content) -> Outcome {
        self.start_drawing()?;
        require(self.targets.planes().contains(planes_of(content) - Buffers::COLOR))?;
        match content {
            Content::Color | Content::Index => self.draw_overlay(overlay, PixelMode::Color, false),
            Content::Depth => self.draw_overlay(overlay, PixelMode::Depth, false),
            Content::Stencil => self.draw_overlay(overlay, PixelMode::Stencil, true),
            Content::DepthStencil => {
                self.draw_overlay(overlay, PixelMode::Depth, true)?;
                self.draw_overlay(overlay, PixelMode::Stencil, true)
            }
        }
    }

    /// `is_direct` writes the depth or the stencil alone, past all tests but the scissor.
    fn draw_overlay(&mut self, overlay: &Overlay, mode: PixelMode, is_direct: bool) -> Outcome {
        self.validate(Space::Window)?;
        let [_, _, width, height] = self.target_rect();
        let far_corner = overlay.origin + DVec2::from(overlay.size.map(f64::from)) * overlay.zoom;
        let [[left, bottom], [right, top]] = [overlay.origin.min(far_corner), overlay.origin.max(far_corner)]
            .map(|corner| corner.clamp(DVec2::ZERO, DVec2::new(width, height)).to_array());
        require(left < right && bottom < top)?;

        let depth = self.gl.raster_position.window.z;
        let corners = [[left, bottom, depth], [right, bottom, depth], [right, top, depth], [left, top, depth]];
        let data = corners.as_flattened().iter().flat_map(|&number| (number as f32).to_le_bytes()).collect();
        let first = self.bind_window_quad(data, &[Attribute::Position], &self.gl.raster_position.clone())?;
        if is_direct {
            self.write_depth_target(if mode == PixelMode::Depth { Buffers::DEPTH } else { Buffers::STENCIL });
        }

        let encoder = &mut self.device.encoder;
        encoder.set(reg::PIXELS_MODE, mode);
        encoder.set(reg::PIXELS_SOURCE, Slice::of(overlay.image.handle));
        encoder.set(reg::PIXELS_PLACEMENT, reals([overlay.origin.x, overlay.origin.y, overlay.zoom.x, overlay.zoom.y]));
        if is_direct {
            let depth_write = if self.gl.depth.writes { PixelFlags::DEPTH_WRITE } else { PixelFlags::empty() };
            encoder
                .set(reg::PIXEL_FLAGS, if mode == PixelMode::Depth { depth_write } else { PixelFlags::STENCIL_TEST });
            encoder.set(reg::STENCIL_TEST, StencilTest { func: Compare::Always, reference: 0, mask: 0xff });
            encoder.set(reg::STENCIL_OPS, [StencilOp::Replace; 3]);
            encoder.set(reg::ALPHA_FUNC, Compare::Always);
            encoder.set(reg::COLOR_WRITE, Channels::empty());
            self.dirty |= Dirty::FRAGMENT;
        }
        self.launch(|encoder| encoder.draw(Topology::Quads, first, 4))
    }

    /// Streams four vertices with three floats for each of `attributes`, and gives the first one's number. Their other
    /// attributes are those of `position`.
    pub fn bind_window_quad(
        &mut self,
        data: Vec<u8>,
        attributes: &[Attribute],
        position: &RasterPosition,
    ) -> Result<u32> {
        const ATTRIBUTE_BYTES: usize = size_of::<[f32; 3]>();
        let stride = ATTRIBUTE_BYTES * attributes.len();
        let (buffer, offset) = self.device.stream(data, stride)?;
        let stream = |index: usize| Stream {
            buffer,
            offset: (ATTRIBUTE_BYTES * index) as u32,
            stride: stride as u32,
            component: Component::F32,
            size: 3,
        };
        // The current values must not be sent: those of `position` take their place.
        self.inputs.fresh = AttributeSet::ALL;
        self.bind_streams(
            &attributes.iter().enumerate().map(|(index, &attribute)| (attribute, stream(index))).collect(),
        );
        let mut set =
            |attribute: Attribute, value| self.device.encoder.set(reg::VALUE.at(attribute as usize), reals(value));
        set(Attribute::Color, position.colors[0].into());
        set(Attribute::Secondary, position.colors[1].into());
        set(Attribute::FogCoord, [position.distance, 0.0, 0.0, 1.0]);
        for unit in (0..TEXTURE_UNITS).filter(|&unit| self.inputs.units[unit].is_some()) {
            set(Attribute::tex_coord(unit), position.coordinates[unit].into());
        }
        self.inputs.fresh = AttributeSet::default();
        Ok((offset / stride) as u32)
    }
}
