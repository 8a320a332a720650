//! What surfaces look like: materials and their images.

use glam::{DVec3, DVec4};

use crate::chip::command::{Bump, ImageKind, Wrap};

/// RGBA texels, bottom row first.
pub struct Image {
    pub kind: ImageKind,
    pub size: [u32; 3],
    pub texels: Vec<[u8; 4]>,
}

impl Image {
    /// `color` gets each texel's centre, from 0 to 1 on every axis.
    pub fn paint(kind: ImageKind, size: [u32; 3], color: impl Fn(DVec3) -> DVec4) -> Self {
        let [width, height, layers] = size;
        let texel = |index: u32| {
            let place = [index % width, index / width % height, index / width / height].map(f64::from);
            let centre = (DVec3::from(place) + 0.5) / DVec3::from(size.map(f64::from));
            color(centre).to_array().map(|channel| (channel * 255.0).round() as u8)
        };
        Self { kind, size, texels: (0..width * height * layers).map(texel).collect() }
    }

    pub fn is_grey(&self) -> bool {
        self.texels.iter().all(|&[red, green, blue, _]| red == green && green == blue)
    }

    pub fn is_opaque(&self) -> bool {
        self.texels.iter().all(|texel| texel[3] == 255)
    }
}

/// An image on a surface. A 3D image fills the cube from −1 to 1; the others follow the texture coordinates.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Map {
    pub image: usize,
    pub wrap: [Wrap; 2],
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Relief {
    pub map: Map,
    pub kind: Bump,
    /// As in the register `lighting.bump_scale`.
    pub scale: f64,
}

/// Light of a surface's own, from an image. Unlike `emission`, the surface's texture does not darken it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Glow {
    pub map: Map,
    pub color: DVec3,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Alpha {
    Opaque,
    /// There are holes where alpha is below this.
    Mask(f64),
    Blend,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Material {
    /// Ambient and diffuse, with alpha.
    pub color: DVec4,
    /// Whether the vertices' colours take the place of `color`.
    pub vertex_colors: bool,
    pub specular: DVec3,
    pub shininess: f64,
    pub emission: DVec3,
    pub texture: Option<Map>,
    pub relief: Option<Relief>,
    pub glow: Option<Glow>,
    pub alpha: Alpha,
    pub is_lit: bool,
    pub two_sided: bool,
    /// The share of the colour that is mirrored surroundings.
    pub reflect: f64,
}

impl Material {
    pub const PLAIN: Material = Material {
        color: DVec4::new(0.8, 0.8, 0.8, 1.0),
        vertex_colors: false,
        specular: DVec3::ZERO,
        shininess: 32.0,
        emission: DVec3::ZERO,
        texture: None,
        relief: None,
        glow: None,
        alpha: Alpha::Opaque,
        is_lit: true,
        two_sided: true,
        reflect: 0.0,
    };

    /// For faces that name no material.
    pub const UNNAMED: Material = Material { specular: DVec3::splat(0.12), ..Self::PLAIN };

    pub const fn plastic(color: DVec4) -> Self {
        Self { color, specular: DVec3::splat(0.4), ..Self::PLAIN }
    }
}

/// The materials and images that faces and maps refer to by number.
#[derive(Default)]
pub struct Palette {
    pub materials: Vec<Material>,
    pub images: Vec<Image>,
}

impl Palette {
    pub fn add_material(&mut self, material: Material) -> u32 {
        self.materials.push(material);
        self.materials.len() as u32 - 1
    }

    pub fn add_image(&mut self, image: Image) -> Map {
        self.images.push(image);
        Map { image: self.images.len() - 1, wrap: [Wrap::Repeat; 2] }
    }
}
