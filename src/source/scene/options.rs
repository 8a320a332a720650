//! What `fillrate scene` can be asked for.

use clap::{Parser, ValueEnum, value_parser};
use glam::{DVec3, DVec4};

use super::geometry::curve::Curve;
pub use super::geometry::field::Operation;
use super::geometry::field::Term;
use super::geometry::subdivide::Scheme;
use super::parse::{self, within};
use crate::chip::command::{Filters, MAX_IMAGE_SIDE};

#[derive(Debug, Clone, Parser)]
pub struct Options {
    /// The picture's width and height
    #[arg(long, help_heading = "Camera", value_name = "WxH", default_value = "640x480", value_parser = parse::size)]
    pub size: [u32; 2],
    /// Where the camera is. The model is centred at 0,0,0 with a radius of 1, and y is up
    #[arg(long, help_heading = "Camera", value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = parse::point)]
    pub eye: Option<DVec3>,
    /// What the camera looks at
    #[arg(long, help_heading = "Camera", value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = parse::point)]
    pub look_at: Option<DVec3>,
    /// The vertical field of view
    #[arg(long, help_heading = "Camera", value_name = "DEGREES", default_value = "35", value_parser = within(1.0, 170.0))]
    pub fov: f64,
    /// Draw N frames [default: 1, 24 on a camera path, or 16 with temporal antialiasing]
    #[arg(long, help_heading = "Camera", value_name = "N", value_parser = value_parser!(u32).range(1..=100_000))]
    pub frames: Option<u32>,
    /// Turn the model once round, over N frames
    #[arg(long, help_heading = "Camera", value_name = "N", value_parser = value_parser!(u32).range(1..=100_000))]
    #[arg(conflicts_with = "frames")]
    pub turntable: Option<u32>,
    /// Move the camera along a curve, written as for --curve
    #[arg(long, help_heading = "Camera", value_name = "CURVE", value_parser = parse::curve, conflicts_with = "eye")]
    pub camera_path: Option<Curve>,

    /// Add a light, `point:X,Y,Z` or `sun:X,Y,Z`, with `:R,G,B` if not white. The first casts the shadows
    #[arg(long = "light", help_heading = "Light", value_name = "LIGHT", value_parser = parse::light)]
    pub lights: Vec<Light>,
    /// The light that comes from everywhere
    #[arg(long, help_heading = "Light", value_name = "LEVEL", default_value = "0.2", value_parser = within(0.0, 1.0))]
    pub ambient: f64,
    /// How often light is worked out
    #[arg(long, help_heading = "Light", default_value = "phong", ignore_case = true)]
    pub shading: Shading,
    /// The formula of highlights
    #[arg(long, help_heading = "Light", default_value = "blinn", ignore_case = true)]
    pub highlights: Highlights,
    /// Cast shadows, onto a floor
    #[arg(long, help_heading = "Light", ignore_case = true, conflicts_with_all = ["no_depth_test", "csg", "light_map"])]
    pub shadows: Option<Shadows>,
    /// The side of the shadow texture or map
    #[arg(long, help_heading = "Light", value_name = "TEXELS", default_value = "512")]
    #[arg(value_parser = value_parser!(u32).range(1..=i64::from(MAX_IMAGE_SIDE)))]
    pub shadow_size: u32,
    /// Light a floor from a baked light map
    #[arg(long, help_heading = "Light")]
    pub light_map: bool,
    /// Put a floor under the model
    #[arg(long, help_heading = "Light", value_name = "LOOK", ignore_case = true)]
    pub floor: Option<Floor>,
    /// The colour behind everything
    #[arg(long, help_heading = "Light", value_name = "R,G,B", default_value = "0.16,0.18,0.22")]
    #[arg(value_parser = parse::color)]
    pub background: DVec3,

    /// The model's colour, in place of its own
    #[arg(long, help_heading = "Surface", value_name = "R,G,B", value_parser = parse::color)]
    pub color: Option<DVec3>,
    /// Take the highlights away
    #[arg(long, help_heading = "Surface")]
    pub matte: bool,
    /// checker, bricks, the solid textures marble and wood, or an image file
    #[arg(long, help_heading = "Surface", value_name = "NAME|FILE")]
    pub texture: Option<String>,
    /// The side of procedural textures and maps; solid ones get a quarter of it, up to 256
    #[arg(long, help_heading = "Surface", value_name = "TEXELS", default_value = "256")]
    #[arg(value_parser = value_parser!(u32).range(4..=4096))]
    pub texture_size: u32,
    /// Multiply the texture coordinates
    #[arg(long, help_heading = "Surface", value_name = "TIMES", value_parser = within(0.001, 1000.0))]
    pub repeat: Option<f64>,
    /// nearest, bilinear, trilinear, bicubic, ripmap, anisotropic:N with N up to 16, or ewa:N with N up to 256 texels
    #[arg(long, help_heading = "Surface", default_value = "trilinear", value_parser = parse::filter)]
    pub filter: TextureFilter,
    /// Cover the model with knobs that only the lighting sees
    #[arg(long, help_heading = "Surface", value_name = "MAP", ignore_case = true)]
    pub bump: Option<BumpMap>,
    /// Raise real knobs of this height, by moving vertices on the chip
    #[arg(long, help_heading = "Surface", value_name = "HEIGHT", value_parser = within(0.0, 1.0))]
    #[arg(conflicts_with_all = ["csg", "no_depth_test"])]
    pub displace: Option<f64>,
    /// Make this share of the colour a mirror image
    #[arg(long, help_heading = "Surface", value_name = "SHARE", value_parser = within(0.0, 1.0))]
    pub reflect: Option<f64>,
    /// The map from which the chip takes the mirror image
    #[arg(long, help_heading = "Surface", value_name = "MAP", default_value = "cube", ignore_case = true)]
    #[arg(requires = "reflect")]
    pub environment: Environment,
    /// Make the model see-through: 0 is clear and 1 is solid [default: 0.25 with --refract]
    #[arg(long, help_heading = "Surface", value_name = "SHARE", value_parser = within(0.0, 1.0), conflicts_with = "csg")]
    pub opacity: Option<f64>,
    /// Make the model glass. The chip only blends; the reference bends the light
    #[arg(long, help_heading = "Surface", value_name = "INDEX", value_parser = within(1.0, 4.0), conflicts_with = "csg")]
    pub refract: Option<f64>,
    /// msaa:2, msaa:4, msaa:8, ssaa:2 to ssaa:4 (pixels a side), edges, or temporal
    #[arg(long, help_heading = "Surface", value_name = "METHOD", value_parser = parse::antialias)]
    pub antialias: Option<Antialias>,

    /// Steps across a built-in shape, a field, a patch or a curve's segment
    #[arg(long, help_heading = "Geometry", value_name = "N", default_value = "32")]
    #[arg(value_parser = value_parser!(u32).range(1..=10_000))]
    pub detail: u32,
    /// loop:N or catmull-clark:N
    #[arg(long, help_heading = "Geometry", value_name = "SCHEME:N", value_parser = parse::subdivision)]
    pub subdivide: Option<(Scheme, u32)>,
    /// Keep this share of the triangles
    #[arg(long, help_heading = "Geometry", value_name = "RATIO", value_parser = within(0.0, 1.0))]
    pub simplify: Option<f64>,
    /// The order of the triangles
    #[arg(long, help_heading = "Geometry", default_value = "file", ignore_case = true)]
    pub order: Order,
    /// Let later triangles paint over earlier ones
    #[arg(long, help_heading = "Geometry", conflicts_with = "csg")]
    pub no_depth_test: bool,
    /// Whether back faces are dropped [default: for closed shapes, and where a glTF material says so]
    #[arg(long, help_heading = "Geometry", value_name = "BOOL")]
    pub cull: Option<bool>,
    /// Draw `hermite:POINTS`, `bezier:POINTS`, `b-spline:POINTS` or `fit:DEGREE:POINTS`, where POINTS is X,Y,Z/X,Y,Z/...
    #[arg(long = "curve", help_heading = "Geometry", value_name = "CURVE", value_parser = parse::curve)]
    pub curves: Vec<Curve>,
    /// The square grid of a Bézier or B-spline surface, row by row
    #[arg(long, help_heading = "Geometry", value_name = "X,Y,Z/...", allow_hyphen_values = true)]
    #[arg(value_delimiter = '/', value_parser = parse::point)]
    pub control_points: Vec<DVec3>,
    /// Send a surface as patches, for the chip's firmware to tessellate
    #[arg(long, help_heading = "Geometry")]
    #[arg(conflicts_with_all = ["subdivide", "simplify", "order", "bump", "repeat", "csg"])]
    pub patches: bool,
    /// `union:SHAPE`, `intersection:SHAPE` or `difference:SHAPE`, with `:RADIUS` and `:X,Y,Z` if not 0.75 at 0,0,0
    #[arg(long, help_heading = "Geometry", value_name = "OPERATION", value_parser = parse::csg)]
    pub csg: Option<Csg>,
    /// Build the shape `field`, a term at a time: `sphere:RADIUS`, `box:X,Y,Z` or `torus:RING,TUBE`, with `:X,Y,Z` to
    /// move it and then `:WIDTH` to blend it smoothly. After `intersection:` or `difference:` it cuts
    #[arg(long, help_heading = "Geometry", value_name = "TERM", value_parser = parse::field_term)]
    pub field: Vec<Term>,
}

impl Default for Options {
    fn default() -> Self {
        Self::parse_from([""])
    }
}

impl Options {
    pub fn frame_count(&self) -> u32 {
        let usual = match (&self.camera_path, self.antialias) {
            (Some(_), _) => 24,
            (None, Some(Antialias::Temporal)) => 16,
            (None, _) => 1,
        };
        self.turntable.or(self.frames).unwrap_or(usual)
    }

    /// Whether the order of the triangles comes from a BSP tree.
    pub fn is_sorted(&self) -> bool {
        matches!(self.order, Order::FrontToBack | Order::BackToFront)
    }

    /// The radius of a sphere about the origin that holds the model.
    pub fn radius(&self) -> f64 {
        1.01 + self.displace.unwrap_or(0.0)
    }

    pub fn has_floor(&self) -> bool {
        self.floor.is_some() || self.shadows.is_some() || self.light_map
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Light {
    /// With w = 0, the direction toward a sun.
    pub position: DVec4,
    pub color: DVec3,
}

#[derive(Debug, Clone, Copy)]
pub struct TextureFilter {
    pub filters: Filters,
    pub anisotropy: u32,
    /// Whether 2D textures have ripmaps in place of mipmaps.
    pub has_ripmaps: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Antialias {
    Multisample(u32),
    Supersample(u32),
    Edges,
    Temporal,
}

#[derive(Debug, Clone, Copy)]
pub struct Csg {
    pub operation: Operation,
    pub shape: Shape,
    pub radius: f64,
    pub centre: DVec3,
}

macro_rules! value_enums {
    ($($name:ident { $($variant:ident),* $(,)? })*) => {$(
        #[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
        pub enum $name { $($variant),* }
    )*};
}

value_enums! {
    Shape {
        Sphere, Torus, Cube, Cylinder, Cone, Plane, Tetrahedron, Octahedron, Icosahedron,
        BezierSurface, BSplineSurface, Field, Nothing,
    }
    Shading { Flat, Gouraud, Phong }
    Highlights { Blinn, Phong }
    Shadows { Planar, Projected, Volumes, Map }
    Floor { Plain, Checker }
    BumpMap { Normal, Height }
    Environment { Cube, Sphere }
    Order { File, FrontToBack, BackToFront, VertexCache }
}
