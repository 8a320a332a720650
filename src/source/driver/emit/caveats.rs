//! Counts what a draw leaves out, and warns where its picture rests on a guess.

use crate::chip::command::{Blend, BlendFactor, Format};
use crate::source::driver::instance::Driver;
use crate::source::driver::state::capability::Capability;
use crate::source::driver::state::framebuffer::Role;
use crate::source::driver::state::visual::Trait;
use crate::source::driver::state::window::{Drawable, Sizing};

impl Driver {
    /// Counts the state that the chip cannot apply to these targets.
    pub fn count_fragment_gaps(&mut self) {
        let gl = &self.gl;
        let targets = &self.targets;
        let is_multisampled = self.is_multisampled();
        let tests_both = gl.is_on(Capability::DepthTest) && gl.is_on(Capability::StencilTest);
        let gaps = [
            (targets.samples > 1 && !is_multisampled, "with GL_MULTISAMPLE off, into several samples"),
            (is_multisampled && gl.is_on(Capability::AlphaToOne), "with GL_SAMPLE_ALPHA_TO_ONE"),
            (is_multisampled && gl.is_on(Capability::SampleCoverage), "with GL_SAMPLE_COVERAGE"),
            (is_multisampled && gl.point.is_attenuated() && gl.point.fade_threshold > 0.0, "with points that fade"),
            (tests_both && targets.is_split(), "with depth and stencil in two images"),
            (targets.colors.iter().any(|surface| surface.is_float), "into a floating-point format"),
        ];
        for (_, detail) in gaps.into_iter().filter(|&(applies, _)| applies) {
            self.omissions.count("a draw", detail);
        }
        if self.gl.is_on(Capability::DepthTest) && self.targets.depth.is_none() {
            self.doubt_plane(Trait::Depth, "a depth buffer");
        }
        if self.gl.is_on(Capability::StencilTest) && self.targets.stencil.is_none() {
            self.doubt_plane(Trait::Stencil, "a stencil buffer");
        }
        let reads_alpha = |blend: &Blend| {
            let factors = [blend.source, blend.destination];
            factors.iter().any(|factor| {
                matches!(factor, BlendFactor::DstAlpha | BlendFactor::OneMinusDstAlpha | BlendFactor::SrcAlphaSaturate)
            })
        };
        let lacks_alpha = self.targets.colors.first().is_some_and(|surface| surface.shape.format == Format::Rgbx8);
        if self.gl.is_on(Capability::Blend) && lacks_alpha && reads_alpha(&self.gl.color.blend[0]) {
            self.doubt_plane(Trait::Alpha, "an alpha plane");
        }
    }

    /// Warns if what has been drawn in this frame depends on a size that the recording does not give.
    pub fn doubt_size(&mut self, handle: u64) {
        let Some(drawable) = self.drawables.all.get(&handle).filter(|drawable| drawable.has_contents) else { return };
        let [width, height] = drawable.size;
        let advice = || format!("{width}x{height} is a guess; give the size with --window WxH");
        match drawable.sizing {
            Sizing::Guessed => self.omissions.count("a window of unknown size", &advice()),
            Sizing::Inherited => {
                self.omissions.doubt("size", || format!("a window's size is not recorded, so {}", advice()))
            }
            _ => {}
        }
    }

    /// For a program that uses a buffer which its window lacks. Some drivers give more than is asked for.
    pub fn doubt_plane(&mut self, which: Trait, buffer: &'static str) {
        let Some(drawable) = self.drawables.all.get(&self.platform.binding.draw) else { return };
        let certain = self.options.visual.or(drawable.shown).or(self.platform.configs.get(drawable.config).shown);
        let number = self.call_number;
        if certain.get(which).is_none() && self.gl.framebuffer(Role::Draw).is_none() {
            self.omissions.doubt(buffer, || {
                format!(
                    "call {number} uses {buffer}, which the program did not ask for and is not given; if its \
                     window had one all the same, say so with --visual"
                )
            });
        }
    }

    /// Programs set such viewports on purpose, but one may also be a resize that was not recognised.
    pub fn doubt_viewport(&mut self) {
        let is_certain = |drawable: &Drawable| drawable.sizing == Sizing::Fixed;
        let Some(viewport) = self.gl.viewport.rect else { return };
        let [width, height] = self.targets.size;
        let (right, top) = (viewport.right(), viewport.top());
        let number = self.call_number;
        if (right > width as i32 || top > height as i32)
            && self.gl.framebuffer(Role::Draw).is_none()
            && !self.drawables.all.get(&self.platform.binding.draw).is_some_and(is_certain)
        {
            self.omissions.doubt("viewport", || {
                format!(
                    "at call {number} the viewport reaches to {right}x{top}, and is cropped to the {width}x{height} \
                     window; if the program's window was larger, give its size with --window WxH"
                )
            });
        }
    }
}
