//! The fragment lighting unit: the vertex stage's lighting equation at every pixel, with the normal bent by a map.

use crate::chip::command::{Attribute, Bump};
use crate::chip::number::lanes::{COLOR_BITS, COLOR_ONE, ColorArray};
use crate::chip::number::{self, Real, Vec3, add, mul, normalize, scale};
use crate::chip::packet::Primitive;
use crate::chip::state::Context;

fn real(channel: i32) -> Real {
    Real::from_bits(i64::from(channel) << (32 - COLOR_BITS))
}

/// The normal in tangent space. `map` is a normal map's texels, or has a height map's rises in s and t as red and green.
fn bent_normal(context: &Context, map: &ColorArray, lane: usize) -> Vec3 {
    let signed = |channel: usize| real(2 * map[channel][lane] - COLOR_ONE);
    let [x, y, z] = match context.lighting.bump {
        Bump::HeightMap => [-real(map[0][lane]), -real(map[1][lane]), Real::ONE],
        _ => [signed(0), signed(1), signed(2)],
    };
    [mul(x, context.lighting.bump_scale), mul(y, context.lighting.bump_scale), z]
}

/// The eye position, the normal and the tangent at each lane, in the order of the varyings.
pub type Surface = [[i64; 4]; HANDEDNESS + 1];
const POSITION: usize = 0;
const NORMAL: usize = 3;
const TANGENT: usize = 6;
const HANDEDNESS: usize = 9;

/// The primary and secondary colours of `lanes`.
pub fn light(
    context: &Context,
    primitive: &Primitive,
    varyings: &Surface,
    color: &ColorArray,
    map: Option<&ColorArray>,
    lanes: u32,
) -> [ColorArray; 2] {
    let lighting = &context.lighting;
    let side = usize::from(primitive.is_back && lighting.is_two_sided());
    let mut colors = [[[0; 4]; 4]; 2];
    for lane in (0..4).filter(|lane| lanes >> lane & 1 == 1) {
        let vector = |first: usize| [0, 1, 2].map(|axis| Real::from_bits(varyings[first + axis][lane]));
        let mut normal = normalize(vector(NORMAL));
        if let Some(map) = map {
            let tangent =
                normalize(number::sub(vector(TANGENT), scale(normal, number::dot(&normal, &vector(TANGENT)))));
            let bitangent = if varyings[HANDEDNESS][lane] < 0 {
                number::cross(tangent, normal)
            } else {
                number::cross(normal, tangent)
            };
            let [x, y, z] = bent_normal(context, map, lane);
            normal = normalize(add(add(scale(tangent, x), scale(bitangent, y)), scale(normal, z)));
        }
        let own_color = [0, 1, 2, 3].map(|channel| real(color[channel][lane]));
        let material =
            lighting.material(side, own_color, |attribute: Attribute| context.inputs.values[attribute as usize]);
        let lit = lighting.shade(
            vector(POSITION),
            if side == 1 { normal.map(Real::saturating_neg) } else { normal },
            &material,
        );
        for (channels, lit) in colors.iter_mut().zip(lit.map(number::color_bits)) {
            (0..4).for_each(|channel| channels[channel][lane] = lit[channel]);
        }
    }
    colors
}
