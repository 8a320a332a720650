//! Which levels of the trace's images hold more than the zeros that they were made with.

use std::collections::BTreeMap;

use crate::chip::command::{Handle, ImageShape};

struct Image {
    shape: ImageShape,
    /// A bit for each level.
    filled: u32,
}

#[derive(Default)]
pub struct Images(BTreeMap<Handle, Image>);

impl Images {
    pub fn create(&mut self, handle: Handle, shape: ImageShape) {
        self.0.insert(handle, Image { shape, filled: 0 });
    }

    pub fn destroy(&mut self, handle: Handle) {
        self.0.remove(&handle);
    }

    pub fn shape(&self, handle: Handle) -> Option<ImageShape> {
        self.0.get(&handle).map(|image| image.shape)
    }

    pub fn fill(&mut self, handle: Handle, level: u32) {
        if let Some(image) = self.0.get_mut(&handle) {
            image.filled |= 1u32.unbounded_shl(level);
        }
    }

    /// Levels that are made from an empty one are empty too.
    pub fn build_levels(&mut self, handle: Handle) {
        if let Some(image) = self.0.get_mut(&handle).filter(|image| image.filled != 0) {
            image.filled = u32::MAX;
        }
    }

    pub fn is_empty(&self, handle: Handle) -> bool {
        self.0.get(&handle).is_some_and(|image| image.filled == 0)
    }

    pub fn lacks_mipmaps(&self, handle: Handle) -> bool {
        self.0.get(&handle).is_some_and(|image| image.filled == 1 && image.shape.levels > 1)
    }
}
