//! OpenGL's lighting equation. The vertex stage applies it to vertices, and the fragment stage to pixels.

use smallvec::SmallVec;

use crate::chip::command::{Attribute, Bump, ColorMaterial, LIGHTS, RegisterFile, VertexFlags, registers as reg};
use crate::chip::number::{
    self, Channel, Color, Real, Vec3, Vec4, add, dot, mul, normalize, pow, sub, to_channel, xyz,
};

const FORWARD: Vec3 = [Real::ZERO, Real::ZERO, Real::ONE];

/// The places in the `colors` of a light and of a material.
const AMBIENT: usize = 0;
const DIFFUSE: usize = 1;
const SPECULAR: usize = 2;

/// One side of a material has this many attributes, and all but its shininess are colours.
const MATERIAL_ATTRIBUTES: usize = 5;
const MATERIAL_COLORS: usize = 4;

pub struct Lighting {
    pub flags: VertexFlags,
    pub lights: SmallVec<[Light; 2]>,
    ambient: Vec3,
    color_material: ColorMaterial,
    pub bump: Bump,
    pub bump_unit: usize,
    pub bump_scale: Real,
}

pub struct Light {
    place: Place,
    /// Ambient, diffuse and specular.
    colors: [Vec3; 3],
    spot: Option<Spot>,
}

enum Place {
    /// The unit vector toward it, and the half vector for a distant viewer.
    Distant {
        direction: Vec3,
        half: Vec3,
    },
    Near {
        position: Vec3,
        attenuation: Vec3,
    },
}

struct Spot {
    /// The unit vector against its axis.
    backward: Vec3,
    cutoff: Real,
    exponent: Real,
}

pub struct Material {
    emission: Vec3,
    /// Ambient, diffuse and specular.
    colors: [Vec3; 3],
    alpha: Real,
    shininess: Real,
}

impl Light {
    fn decode(registers: &RegisterFile, index: usize) -> Self {
        let position = registers.get(reg::LIGHT_POSITION.at(index));
        let place = if position[3] == 0 {
            let direction = normalize(xyz(position));
            Place::Distant { direction, half: normalize(add(direction, FORWARD)) }
        } else {
            let attenuation = registers.get(reg::LIGHT_ATTENUATION.at(index));
            Place::Near { position: xyz(position).map(|part| number::div(part, position[3])), attenuation }
        };
        let [cutoff, exponent] = registers.get(reg::LIGHT_SPOT.at(index));
        let backward = || normalize(registers.get(reg::LIGHT_SPOT_DIRECTION.at(index)).map(Real::saturating_neg));
        let colors =
            [reg::LIGHT_AMBIENT, reg::LIGHT_DIFFUSE, reg::LIGHT_SPECULAR].map(|color| registers.get(color.at(index)));
        Self { place, colors, spot: (cutoff > -1).then(|| Spot { backward: backward(), cutoff, exponent }) }
    }

    /// The unit vector from `point` to the light, and how much of the light gets there.
    fn seen_from(&self, point: Vec3) -> (Vec3, Real) {
        let (direction, mut strength) = match self.place {
            Place::Distant { direction, .. } => (direction, Real::ONE),
            Place::Near { position, attenuation: [constant, linear, quadratic] } => {
                let (direction, distance) = number::direction_and_length(sub(position, point));
                let divisor = constant.saturating_add(mul(linear.saturating_add(mul(quadratic, distance)), distance));
                (direction, if divisor == 1 { divisor } else { number::div(Real::ONE, divisor) })
            }
        };
        if let Some(spot) = &self.spot {
            let cosine = dot(&direction, &spot.backward);
            strength = if cosine < spot.cutoff { Real::ZERO } else { mul(strength, pow(cosine, spot.exponent)) };
        }
        (direction, strength)
    }
}

impl Lighting {
    pub fn decode(registers: &RegisterFile) -> Self {
        let flags = registers.get(reg::VERTEX_FLAGS);
        let on = if flags.contains(VertexFlags::LIGHTING) { registers.get(reg::LIGHTS_ON).bits() } else { 0 };
        Self {
            flags,
            lights: (0..LIGHTS)
                .filter(|index| on >> index & 1 == 1)
                .map(|index| Light::decode(registers, index))
                .collect(),
            ambient: registers.get(reg::LIGHTING_AMBIENT),
            color_material: registers.get(reg::COLOR_MATERIAL),
            bump: registers.get(reg::BUMP),
            bump_unit: registers.get(reg::BUMP_UNIT) as usize,
            bump_scale: registers.get(reg::BUMP_SCALE),
        }
    }

    pub fn is_on(&self) -> bool {
        self.flags.contains(VertexFlags::LIGHTING)
    }

    pub fn is_per_pixel(&self) -> bool {
        self.flags.contains(VertexFlags::LIGHTING | VertexFlags::PER_PIXEL)
    }

    pub fn is_two_sided(&self) -> bool {
        self.flags.contains(VertexFlags::LIGHTING | VertexFlags::TWO_SIDED)
    }

    /// The sides that the vertex stage lights.
    pub fn vertex_sides(&self) -> usize {
        if self.is_on() && !self.is_per_pixel() { 1 + usize::from(self.is_two_sided()) } else { 0 }
    }

    pub fn has_secondary(&self) -> bool {
        self.flags.contains(if self.is_on() { VertexFlags::SEPARATE_SPECULAR } else { VertexFlags::COLOR_SUM })
    }

    pub fn uses_color(&self) -> bool {
        !self.is_on() || !self.color_material.is_empty()
    }

    /// Whether the result depends on where the lit point is.
    pub fn needs_position(&self) -> bool {
        let has_near_light = self.lights.iter().any(|light| matches!(light.place, Place::Near { .. }));
        self.is_per_pixel() || has_near_light || self.flags.contains(VertexFlags::LIGHTING | VertexFlags::LOCAL_VIEWER)
    }

    /// The material of the front (0) or back (1), from its attributes and the vertex colour.
    #[inline]
    pub fn material(&self, side: usize, color: Vec4, mut attribute: impl FnMut(Attribute) -> Vec4) -> Material {
        use Attribute::{FrontAmbient, FrontDiffuse, FrontEmission, FrontShininess, FrontSpecular};
        let mut part = |front: Attribute| {
            let index = front as usize - FrontEmission as usize;
            let is_replaced =
                index < MATERIAL_COLORS && self.color_material.bits() >> (MATERIAL_COLORS * side + index) & 1 == 1;
            if is_replaced { color } else { attribute(Attribute::ALL[front as usize + MATERIAL_ATTRIBUTES * side]) }
        };
        let diffuse = part(FrontDiffuse);
        let colors = [xyz(part(FrontAmbient)), xyz(diffuse), xyz(part(FrontSpecular))];
        Material { emission: xyz(part(FrontEmission)), colors, alpha: diffuse[3], shininess: part(FrontShininess)[0] }
    }

    /// The primary and secondary colour of a point in eye space.
    pub fn shade(&self, point: Vec3, normal: Vec3, material: &Material) -> [Color; 2] {
        let local_view =
            self.flags.contains(VertexFlags::LOCAL_VIEWER).then(|| normalize(point.map(Real::saturating_neg)));
        // The ambient, diffuse and specular light that arrives.
        let mut arriving = [self.ambient, [Real::ZERO; 3], [Real::ZERO; 3]];
        for light in &self.lights {
            let (direction, strength) = light.seen_from(point);
            let mut gather = |kind: usize, amount: Real| {
                arriving[kind] = add(arriving[kind], number::scale(light.colors[kind], amount))
            };
            gather(AMBIENT, strength);
            let facing = dot(&normal, &direction);
            if facing <= 0 {
                continue;
            }
            gather(DIFFUSE, mul(facing, strength));
            if (0..3).any(|channel| light.colors[SPECULAR][channel] != 0 && material.colors[SPECULAR][channel] != 0) {
                let cosine = self.highlight_cosine(light, direction, normal, local_view);
                gather(SPECULAR, mul(pow(cosine, material.shininess), strength));
            }
        }
        let reflected = |kind: usize, channel: usize| mul(arriving[kind][channel], material.colors[kind][channel]);
        let mut colors = [[Channel::ZERO; 4]; 2];
        colors[0][3] = to_channel(material.alpha);
        for (channel, emission) in material.emission.into_iter().enumerate() {
            let matte =
                emission.saturating_add(reflected(AMBIENT, channel)).saturating_add(reflected(DIFFUSE, channel));
            let specular = reflected(SPECULAR, channel);
            let parts =
                if self.has_secondary() { [matte, specular] } else { [matte.saturating_add(specular), Real::ZERO] };
            [colors[0][channel], colors[1][channel]] = parts.map(to_channel);
        }
        colors
    }

    fn highlight_cosine(&self, light: &Light, direction: Vec3, normal: Vec3, local_view: Option<Vec3>) -> Real {
        let view = local_view.unwrap_or(FORWARD);
        match light.place {
            _ if self.flags.contains(VertexFlags::PHONG_HIGHLIGHTS) => {
                dot(&number::reflect(direction, normal), &view).saturating_neg()
            }
            Place::Distant { half, .. } if local_view.is_none() => dot(&normal, &half),
            _ => dot(&normal, &normalize(add(direction, view))),
        }
    }
}
