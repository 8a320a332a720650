//! Reading images in floating point. There are no mipmaps: supersampling does their work.

use glam::{DVec2, DVec3, DVec4};

use crate::chip::command::{Bump, Wrap};
use crate::source::scene::material::{Map, Palette, Relief};

/// Interpolates linearly between the nearest texels.
pub fn color(palette: &Palette, map: Map, at: DVec3) -> DVec4 {
    let image = &palette.images[map.image];
    let place = at * DVec3::from(image.size.map(f64::from)) - 0.5;
    let wraps = [map.wrap[0], map.wrap[1], Wrap::Repeat];
    let corner = |corner: i64| {
        let mut weight = 1.0;
        let mut index = 0;
        for axis in (0..3).rev() {
            let side = i64::from(image.size[axis]);
            let step = corner >> axis & 1;
            let texel = place[axis].floor() as i32 as i64 + step;
            let fraction = place[axis] - place[axis].floor();
            weight *= if step == 1 { fraction } else { 1.0 - fraction };
            index = index * side
                + match wraps[axis] {
                    Wrap::Repeat => texel.rem_euclid(side),
                    Wrap::MirroredRepeat => texel.rem_euclid(2 * side).min((-1 - texel).rem_euclid(2 * side)),
                    _ => texel.clamp(0, side - 1),
                };
        }
        DVec4::from(image.texels[index as usize].map(f64::from)) * weight / 255.0
    };
    (0..8).map(corner).sum()
}

/// The normal in tangent space, of any length.
pub fn normal(palette: &Palette, relief: Relief, uv: DVec2) -> DVec3 {
    let read = |uv: DVec2| color(palette, relief.map, uv.extend(0.5));
    if relief.kind == Bump::NormalMap {
        return (read(uv).truncate() * 2.0 - 1.0) * DVec3::new(relief.scale, relief.scale, 1.0);
    }
    let [width, height, _] = palette.images[relief.map.image].size.map(f64::from);
    let rise = |half_texel: DVec2| read(uv + half_texel).x - read(uv - half_texel).x;
    (DVec2::new(rise(DVec2::X * 0.5 / width), rise(DVec2::Y * 0.5 / height)) * -relief.scale).extend(1.0)
}
