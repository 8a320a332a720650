//! glDrawTexOES: a rectangle in window space, which shows the crop rectangle of each unit's texture.

use crate::chip::command::{Attribute, PixelMode, TEXTURE_UNITS, Topology, registers as reg};
use crate::source::driver::api::{Arguments, Outcome, require};
use crate::source::driver::instance::{Driver, Entry, listed};
use crate::source::driver::state::dirty::Space;
use crate::source::driver::state::texture::target::Target;

pub const CALLS: &[Entry] = &[listed("glDrawTex*", Driver::draw_texture)];

impl Driver {
    fn draw_texture(&mut self, arguments: &Arguments) -> Outcome {
        let [x, y, depth, width, height] = arguments.reals(0);
        require(width > 0.0 && height > 0.0)?;
        self.validate(Space::Window)?;
        let position = self.plain_position([x, y, depth], 0.0);

        // Each attribute at the bottom left corner, and its rise to the top right one.
        let mut spans = vec![(Attribute::Position, [x, y], [width, height])];
        for index in (0..TEXTURE_UNITS).filter(|&index| self.inputs.units[index].is_some()) {
            let key = self.objects.texture_of(&self.gl.texturing.units[index], Target::Texture2d, self.gl.group)?;
            let texture = &self.objects.textures[&key];
            let Some(Some(sampled)) = texture.sampled else { continue };
            let crop: [f64; 4] = std::array::from_fn(|part| {
                f64::from(texture.parameters.crop[part]) / f64::from(sampled.size[part % 2])
            });
            spans.push((Attribute::tex_coord(index), [crop[0], crop[1]], [crop[2], crop[3]]));
        }
        let mut data = Vec::new();
        for [right, up] in [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]] {
            for &(attribute, corner, rise) in &spans {
                let third = if attribute == Attribute::Position { position.window.z } else { 0.0 };
                let numbers = [corner[0] + right * rise[0], corner[1] + up * rise[1], third];
                data.extend(numbers.into_iter().flat_map(|number| (number as f32).to_le_bytes()));
            }
        }
        let attributes: Vec<Attribute> = spans.iter().map(|span| span.0).collect();
        let first = self.bind_window_quad(data, &attributes, &position)?;
        self.device.encoder.set(reg::PIXELS_MODE, PixelMode::Off);
        self.launch(|encoder| encoder.draw(Topology::Quads, first, 4))
    }
}
