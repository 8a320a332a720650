//! The registers of the tests, blending and masks.

use crate::chip::command::{Blend, Buffers, Channels, Compare, PixelFlags, PixelMode, registers as reg};
use crate::source::driver::instance::Driver;
use crate::source::driver::state::capability::Capability;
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
        let is_multisampled = self.is_multisampled();
        let mask = self.targets.colors.first().map_or(Channels::empty(), |surface| self.color_mask(surface));
        let encoder = &mut self.device.encoder;
        let gl = &*self.gl;
        let color = &gl.color;
        let stencil = &gl.stencil;
        let faces = stencil.front_and_back(gl.is_on(Capability::StencilTwoSided));
        let mut flags = PixelFlags::empty();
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

    pub fn write_clear_values(&mut self, buffers: Buffers) {
        let encoder = &mut self.device.encoder;
        if buffers.contains(Buffers::COLOR) {
            encoder.set(reg::CLEAR_COLOR, reals(self.gl.color.clear));
        }
        encoder.set(reg::CLEAR_DEPTH, real(self.gl.depth.clear));
        encoder.set(reg::CLEAR_STENCIL, self.gl.stencil.clear);
    }
}
