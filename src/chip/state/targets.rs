//! The images that a job draws into.

use crate::chip::command::{Rect, RegisterFile, Slice, registers as reg};
use crate::chip::memory::{Store, View};
use crate::error::{Result, bail};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Targets {
    pub color: Option<View>,
    pub depth: Option<View>,
    /// The pixels that both have.
    pub rect: Rect,
    pub samples: u32,
}

impl Targets {
    pub fn decode(registers: &RegisterFile, store: &Store) -> Result<Self> {
        let target = |name: &str, slice: Slice, is_depth: bool| {
            let Some(view) = optional_view(store, name, slice)? else { return Ok(None) };
            if view.format.is_compressed() || view.format.is_depth() != is_depth {
                bail!(
                    "{name}: image {} has the format {}, which cannot be drawn into here",
                    slice.image,
                    view.format.name()
                );
            }
            Ok(Some(view))
        };
        let color = target("target.color", registers.get(reg::TARGET_COLOR), false)?;
        let depth = target("target.depth", registers.get(reg::TARGET_DEPTH), true)?;
        let Some(first) = color.or(depth) else {
            bail!(
                "there is nothing to draw into: `target.color` and `target.depth` are both 0; in a text trace, `window` sets them"
            );
        };
        let depth_or_first = depth.unwrap_or(first);
        if depth_or_first.samples < first.samples {
            bail!(
                "the colour target has {} samples, but the depth target only {}",
                first.samples,
                depth_or_first.samples
            );
        }
        Ok(Self { color, depth, rect: first.rect().intersect(depth_or_first.rect()), samples: first.samples })
    }
}

/// The slice in register `name`, or `None` for image 0.
pub fn optional_view(store: &Store, name: &str, slice: Slice) -> Result<Option<View>> {
    slice.image.is_some().then(|| store.view(slice).map_err(|error| error.at(name))).transpose()
}
