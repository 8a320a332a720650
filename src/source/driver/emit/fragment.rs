//! The registers of the tests, blending and masks.

use crate::chip::command::{
    Blend, BlendFactor, Buffers, Channels, Compare, Format, PixelFlags, PixelMode, registers as reg,
};
use crate::source::driver::instance::Driver;
use crate::source::driver::state::capability::Capability;
use crate::source::driver::state::visual::Trait;
use crate::source::{real, reals};

impl Driver {
    pub fn write_fragment(&mut self) {
        let mut tested = self.targets.planes() - Buffers::COLOR;
        tested.set(Buffers::DEPTH, tested.contains(Buffers::DEPTH) && self.gl.is_on(Capability::DepthTest));
        tested.set(Buffers::STENCIL, tested.contains(Buffers::STENCIL) && self.gl.is_on(Capability::StencilTest));
        self.write_depth_target(tested);
        if self.targets.is_split() {
            tested.set(Buffers::STENCIL, tested == Buffers::STENCIL);
        }
        let mask = self.targets.colors.first().map_or(Channels::empty(), |surface| self.color_mask(surface));
        let (encoder, gl) = (&mut self.device.encoder, &*self.gl);
        let (color, stencil) = (&gl.color, &gl.stencil);
        let faces = [stencil.faces[0], stencil.faces[if gl.is_on(Capability::StencilTwoSided) { 2 } else { 1 }]];
        let mut flags = PixelFlags::empty();
        let is_multisampled = self.targets.samples > 1 && gl.is_on(Capability::Multisample);
        flags.set(PixelFlags::ALPHA_TO_COVERAGE, is_multisampled && gl.is_on(Capability::AlphaToCoverage));
        if tested.contains(Buffers::DEPTH) {
            flags |= PixelFlags::DEPTH_TEST;
            flags.set(PixelFlags::DEPTH_WRITE, gl.depth.writes);
            encoder.set(reg::DEPTH_FUNC, gl.depth.func);
        }
        encoder.set(reg::STENCIL_WRITE, faces[0].write_mask);
        if tested.contains(Buffers::STENCIL) {
            let count = if faces[0] == faces[1] { 1 } else { 2 };
            flags |= PixelFlags::STENCIL_TEST;
            flags.set(PixelFlags::STENCIL_TWO_SIDED, count == 2);
            for (index, face) in faces[..count].iter().enumerate() {
                encoder.set(reg::STENCIL_TEST.at(index), face.test);
                encoder.set(reg::STENCIL_OPS.at(index), face.ops);
                encoder.set(reg::STENCIL_WRITE.at(index), face.write_mask);
            }
        }
        if gl.is_on(Capability::LogicOp) {
            flags |= PixelFlags::LOGIC_OP;
            encoder.set(reg::LOGIC_OP, color.logic_op);
        } else if gl.is_on(Capability::Blend) && color.blend != [Blend::REPLACE; 2] {
            flags |= PixelFlags::BLEND;
            encoder.set(reg::BLEND_COLOR, color.blend[0]);
            encoder.set(reg::BLEND_ALPHA, color.blend[1]);
            encoder.set(reg::BLEND_CONSTANT, reals(color.constant));
        }
        if gl.is_on(Capability::AlphaTest) {
            encoder.set(reg::ALPHA_FUNC, color.alpha_test.0);
            encoder.set(reg::ALPHA_REFERENCE, real(color.alpha_test.1));
        } else {
            encoder.set(reg::ALPHA_FUNC, Compare::Always);
        }
        encoder.set(reg::PIXEL_FLAGS, flags);
        encoder.set(reg::COLOR_WRITE, mask);
        encoder.set(reg::QUERY, gl.query);
        encoder.set(reg::PIXELS_MODE, PixelMode::Off);
    }

    /// Counts the state that the chip cannot apply to these targets.
    pub fn count_fragment_gaps(&mut self) {
        let (gl, targets) = (&self.gl, &self.targets);
        let is_multisampled = targets.samples > 1 && gl.is_on(Capability::Multisample);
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

    pub fn write_clear_values(&mut self, buffers: Buffers) {
        let encoder = &mut self.device.encoder;
        if buffers.contains(Buffers::COLOR) {
            encoder.set(reg::CLEAR_COLOR, reals(self.gl.color.clear));
        }
        encoder.set(reg::CLEAR_DEPTH, real(self.gl.depth.clear));
        encoder.set(reg::CLEAR_STENCIL, self.gl.stencil.clear);
    }
}
