//! The most that a frame asked of the chip's arrays. Their sizes follow from this and from the keys.

use super::Job;
use crate::chip::memory::View;

macro_rules! demands {
    ($($(#[doc = $doc:literal])* $field:ident,)*) => {
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
        pub struct Demands { $($(#[doc = $doc])* pub $field: u64,)* }

        impl Demands {
            /// Enough for both.
            pub fn max(self, other: Self) -> Self {
                Self { $($field: self.$field.max(other.$field),)* }
            }
        }
    };
}

demands! {
    /// Of a target, in pixels.
    width,
    height,
    samples,
    /// Of a pixel with all its samples.
    color_bits,
    depth_bits,
    /// The bytes of all depth targets together.
    depth_bytes,
    /// The numbers that a vertex carries besides its position and colours.
    varyings,
    /// 1 if the back of a triangle has colours of its own.
    back_colors,
    /// 1 if a quad carries depths or stencil values from an image.
    replacements,
    /// The bytes of a row of tiles of the picture on display; 0 for a linear layout.
    display_row_bytes,
}

impl Demands {
    pub fn of(job: &Job) -> Self {
        let bits = |view: Option<View>| view.map_or(0, |view| 8 * u64::from(view.layout.pixel_bytes()));
        let mut demands = Self {
            width: job.targets.rect.width.into(),
            height: job.targets.rect.height.into(),
            samples: job.targets.samples.into(),
            color_bits: bits(job.targets.color),
            depth_bits: bits(job.targets.depth),
            ..Self::default()
        };
        if let Some(context) = job.draw().map(|draw| &draw.context) {
            demands.varyings = context.vertex_varyings() as u64;
            demands.back_colors = (context.lighting.vertex_sides() == 2).into();
            demands.replacements = context.takes_depth_from_image().into();
        }
        demands
    }
}
