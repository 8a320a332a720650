//! What can be drawn into: a window's buffer, a renderbuffer, or one slice of a texture.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::chip::command::{Buffers, Channels, ImageKind, ImageShape, Rect, Slice};
use crate::error::Result;
use crate::source::driver::device::{Allocation, Device};

#[derive(Clone)]
pub struct Surface {
    pub memory: Arc<Allocation>,
    pub slice: Slice,
    pub shape: ImageShape,
    pub size: [u32; 2],
    pub samples: u32,
    /// Those that OpenGL sees. The chip keeps depth and stencil in one word, also where only one was asked for.
    pub planes: Buffers,
    /// Those that may be written. The others stand for constants, such as the alpha of an RGB format.
    pub channels: Channels,
    /// OpenGL would keep values outside 0 to 1 in it.
    pub is_float: bool,
}

impl Surface {
    /// Allocates an image of one slice.
    pub fn new(device: &mut Device, shape: ImageShape, planes: Buffers) -> Result<Self> {
        let memory = Arc::new(device.create_image(shape)?);
        Ok(Self {
            slice: Slice::of(memory.handle),
            memory,
            shape,
            size: [shape.size[0], shape.size[1]],
            samples: shape.samples,
            planes,
            channels: Channels::all(),
            is_float: false,
        })
    }

    pub fn rect(&self) -> Rect {
        Rect::of_size(self.size[0], self.size[1])
    }

    /// A copy of it, in an image of its own.
    pub fn duplicate(&self, device: &mut Device) -> Result<Self> {
        let kind = if self.shape.kind == ImageKind::Surface { ImageKind::Surface } else { ImageKind::Texture2d };
        let shape = ImageShape { kind, size: [self.size[0], self.size[1], 1], levels: 1, ..self.shape };
        let copy = Self::new(device, shape, self.planes)?;
        device.copy(self.slice, [0, 0], copy.slice, self.rect());
        Ok(copy)
    }
}

/// The buffers of a window or a framebuffer object that are drawn into, or read.
#[derive(Clone, Default)]
pub struct Targets {
    pub colors: SmallVec<[Surface; 2]>,
    /// A window with no draw buffer still gives the chip one, for snapshots.
    pub writes_color: bool,
    pub depth: Option<Surface>,
    pub stencil: Option<Surface>,
    /// The pixels that all of them have.
    pub size: [u32; 2],
    pub samples: u32,
}

impl Targets {
    pub fn rect(&self) -> Rect {
        Rect::of_size(self.size[0], self.size[1])
    }

    pub fn planes(&self) -> Buffers {
        let mut planes = Buffers::empty();
        planes.set(Buffers::COLOR, self.writes_color && !self.colors.is_empty());
        planes.set(Buffers::DEPTH, self.depth.is_some());
        planes.set(Buffers::STENCIL, self.stencil.is_some());
        planes
    }

    /// Whether depth and stencil lie in two images, of which the chip can use one at a time.
    pub fn is_split(&self) -> bool {
        self.depth.as_ref().zip(self.stencil.as_ref()).is_some_and(|(depth, stencil)| depth.slice != stencil.slice)
    }

    /// The image that has `planes`: that of depth, unless they are the stencil alone.
    pub fn depth_stencil(&self, planes: Buffers) -> Option<&Surface> {
        let (depth, stencil) = (self.depth.as_ref(), self.stencil.as_ref());
        if planes - Buffers::COLOR == Buffers::STENCIL { stencil.or(depth) } else { depth.or(stencil) }
    }

    /// `planes`, in as few parts as each lie in one depth and stencil image.
    pub fn parts(&self, planes: Buffers) -> impl Iterator<Item = Buffers> + use<> {
        let apart = if self.is_split() { planes & Buffers::STENCIL } else { Buffers::empty() };
        [planes - apart, apart].into_iter().filter(|part| !part.is_empty())
    }
}
