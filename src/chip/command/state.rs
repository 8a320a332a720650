//! The enums, state bits and records that registers hold.

use super::value::{Handle, choices, flags, records};

pub const TEXTURE_UNITS: usize = 8;
pub const LIGHTS: usize = 8;
pub const CLIP_PLANES: usize = 6;

choices! {
    /// An input of the vertex stage. Materials are inputs too, so that they can change between vertices.
    Attribute {
        Position "position", Normal "normal", Color "color", Secondary "secondary",
        FogCoord "fog_coord", EdgeFlag "edge_flag", Tangent "tangent",
        TexCoord0 "texcoord0", TexCoord1 "texcoord1", TexCoord2 "texcoord2", TexCoord3 "texcoord3",
        TexCoord4 "texcoord4", TexCoord5 "texcoord5", TexCoord6 "texcoord6", TexCoord7 "texcoord7",
        FrontEmission "front_emission", FrontAmbient "front_ambient", FrontDiffuse "front_diffuse",
        FrontSpecular "front_specular", FrontShininess "front_shininess",
        BackEmission "back_emission", BackAmbient "back_ambient", BackDiffuse "back_diffuse",
        BackSpecular "back_specular", BackShininess "back_shininess",
        /// Takes the place of `point.size` when it has a stream.
        PointSize "point_size",
    }
    /// A number in a vertex buffer, little-endian. `snorm` and `unorm` divide by the largest value.
    Component {
        F32 "f32", F64 "f64", I8 "i8", U8 "u8", I16 "i16", U16 "u16", I32 "i32", U32 "u32",
        Snorm8 "snorm8", Unorm8 "unorm8", Snorm16 "snorm16", Unorm16 "unorm16",
        Snorm32 "snorm32", Unorm32 "unorm32",
        /// 16 whole and 16 fraction bits.
        Fixed "fixed",
    }
    IndexType { U8 "u8", U16 "u16", U32 "u32" }
    /// How vertices join into points, lines and polygons.
    Topology {
        Points "points", Lines "lines", LineLoop "line_loop", LineStrip "line_strip",
        Triangles "triangles", TriangleStrip "triangle_strip", TriangleFan "triangle_fan",
        Quads "quads", QuadStrip "quad_strip", Polygon "polygon",
    }
    TexGen { Off "off", Object "object", Eye "eye", Sphere "sphere", Normal "normal", Reflection "reflection" }
    Bump { Off "off", NormalMap "normal_map", HeightMap "height_map" }
    PolygonMode { Fill "fill", Line "line", Point "point" }
    /// How a test compares the new value, on the left, with the stored one.
    Compare {
        Never "never", Less "less", Equal "equal", LessEqual "less_equal",
        Greater "greater", NotEqual "not_equal", GreaterEqual "greater_equal", Always "always",
    }
    /// What becomes of a stored stencil value.
    StencilOp {
        Keep "keep", Zero "zero", Replace "replace", Increment "increment", Decrement "decrement",
        Invert "invert", IncrementWrap "increment_wrap", DecrementWrap "decrement_wrap",
    }
    /// `bicubic` magnifies 2D textures only, and `ewa`, the elliptical weighted average, minifies only those that are no
    /// ripmaps. Elsewhere both are `linear`.
    Filter { Nearest "nearest", Linear "linear", Bicubic "bicubic", Ewa "ewa" }
    MipFilter { Off "off", Nearest "nearest", Linear "linear" }
    /// What a texture shows beyond its edges.
    Wrap {
        Repeat "repeat", MirroredRepeat "mirrored_repeat", Clamp "clamp", ClampToEdge "clamp_to_edge",
        ClampToBorder "clamp_to_border", MirrorClamp "mirror_clamp",
        MirrorClampToEdge "mirror_clamp_to_edge", MirrorClampToBorder "mirror_clamp_to_border",
    }
    /// The channels in which a depth texture's value, or the result of its comparison, appears.
    DepthMode { Luminance "luminance", Intensity "intensity", Alpha "alpha" }
    /// A function of the arguments a, b and c.
    CombineOp {
        Replace "replace", Modulate "modulate", Add "add", AddSigned "add_signed",
        /// a·c + b·(1 − c)
        Interpolate "interpolate",
        Subtract "subtract", Dot3 "dot3", Dot3Alpha "dot3_alpha",
        /// a·c + b
        ModulateAdd "modulate_add",
        ModulateSignedAdd "modulate_signed_add", ModulateSubtract "modulate_subtract",
    }
    /// `texture` is the combiner's own unit. A unit with no image reads as white.
    CombineSource {
        Texture "texture", Previous "previous", Primary "primary", Constant "constant", Zero "zero", One "one",
        Texture0 "texture0", Texture1 "texture1", Texture2 "texture2", Texture3 "texture3",
        Texture4 "texture4", Texture5 "texture5", Texture6 "texture6", Texture7 "texture7",
    }
    /// In the alpha combiner, `color` means `alpha`.
    CombineOperand {
        Color "color", OneMinusColor "one_minus_color", Alpha "alpha", OneMinusAlpha "one_minus_alpha",
    }
    FogMode { Off "off", Linear "linear", Exp "exp", Exp2 "exp2" }
    /// What a fragment takes from the image in `pixels.source`.
    PixelMode {
        Off "off",
        /// Its primary colour.
        Color "color",
        /// Whether it exists: it is dropped where alpha is 0.
        Bitmap "bitmap",
        /// Its depth, from a depth format.
        Depth "depth",
        /// Its stencil reference: the stencil of `depth24_stencil8`, else the red channel.
        Stencil "stencil",
    }
    /// What blending multiplies the new colour (`src`) or the stored one (`dst`) by.
    BlendFactor {
        Zero "zero", One "one", SrcColor "src_color", OneMinusSrcColor "one_minus_src_color",
        SrcAlpha "src_alpha", OneMinusSrcAlpha "one_minus_src_alpha",
        DstAlpha "dst_alpha", OneMinusDstAlpha "one_minus_dst_alpha",
        DstColor "dst_color", OneMinusDstColor "one_minus_dst_color", SrcAlphaSaturate "src_alpha_saturate",
        ConstantColor "constant_color", OneMinusConstantColor "one_minus_constant_color",
        ConstantAlpha "constant_alpha", OneMinusConstantAlpha "one_minus_constant_alpha",
    }
    BlendEquation { Add "add", Subtract "subtract", ReverseSubtract "reverse_subtract", Min "min", Max "max" }
    /// In OpenGL's order, where the position is also the truth table.
    LogicOp {
        Clear "clear", And "and", AndReverse "and_reverse", Copy "copy", AndInverted "and_inverted",
        Noop "noop", Xor "xor", Or "or", Nor "nor", Equiv "equiv", Invert "invert", OrReverse "or_reverse",
        CopyInverted "copy_inverted", OrInverted "or_inverted", Nand "nand", Set "set",
    }
    /// What a blit makes of its source.
    BlitFilter {
        Copy "copy",
        /// The next mipmap level: a box filter, across two layers as well in a 3D image.
        Halve "halve",
        /// The pixel that `blit.stretch` maps a centre into.
        Nearest "nearest",
        /// The four pixels around that place, weighted. Depth takes the nearest.
        Linear "linear",
        /// Adds two channels of the source to one layer of an `accumulation` image.
        Accumulate "accumulate",
        /// The colour in both layers of an `accumulation` image, scaled and clamped.
        Return "return",
    }
    /// `edges` is an FXAA-style filter.
    DisplayFilter { Off "off", Edges "edges" }
}

flags! {
    VertexFlags {
        LIGHTING "lighting", TWO_SIDED "two_sided", LOCAL_VIEWER "local_viewer",
        SEPARATE_SPECULAR "separate_specular", NORMALIZE "normalize",
        /// The fragment stage lights each pixel, with the materials' `value` registers.
        PER_PIXEL "per_pixel",
        /// Highlights come from the reflected ray, not the half vector.
        PHONG_HIGHLIGHTS "phong_highlights",
        /// Fog depends on the `fog_coord` attribute, not on depth in eye space.
        FOG_COORD "use_fog_coord",
        /// Adds the secondary colour after texturing. Lighting decides this itself.
        COLOR_SUM "color_sum",
    }
    RasterFlags {
        CULL_FRONT "cull_front", CULL_BACK "cull_back",
        /// Clockwise polygons face front.
        CLOCKWISE "clockwise",
        FLAT "flat", OFFSET_FILL "offset_fill", OFFSET_LINE "offset_line", OFFSET_POINT "offset_point",
        SCISSOR "scissor", LINE_SMOOTH "line_smooth", LINE_STIPPLE "line_stipple",
        POINT_SMOOTH "point_smooth", POINT_SPRITE "point_sprite",
        /// A sprite's t coordinate runs upward, not downward.
        SPRITE_UPWARD "sprite_upward",
        POLYGON_STIPPLE "polygon_stipple",
        /// The near and the far plane do not clip, and depth is clamped to `viewport.depth`.
        DEPTH_CLAMP "depth_clamp",
    }
    PixelFlags {
        DEPTH_TEST "depth_test",
        /// Works with or without `depth_test`.
        DEPTH_WRITE "depth_write",
        STENCIL_TEST "stencil_test",
        /// Back faces use the `stencil.back` registers.
        STENCIL_TWO_SIDED "stencil_two_sided",
        BLEND "blend",
        /// Takes the place of blending.
        LOGIC_OP "logic_op",
        ALPHA_TO_COVERAGE "alpha_to_coverage",
    }
    LightSet {
        L0 "light0", L1 "light1", L2 "light2", L3 "light3", L4 "light4", L5 "light5", L6 "light6", L7 "light7",
    }
    PlaneSet { P0 "plane0", P1 "plane1", P2 "plane2", P3 "plane3", P4 "plane4", P5 "plane5" }
    UnitSet { U0 "unit0", U1 "unit1", U2 "unit2", U3 "unit3", U4 "unit4", U5 "unit5", U6 "unit6", U7 "unit7" }
    /// The material colours that the vertex colour replaces.
    ColorMaterial {
        FRONT_EMISSION "front_emission", FRONT_AMBIENT "front_ambient",
        FRONT_DIFFUSE "front_diffuse", FRONT_SPECULAR "front_specular",
        BACK_EMISSION "back_emission", BACK_AMBIENT "back_ambient",
        BACK_DIFFUSE "back_diffuse", BACK_SPECULAR "back_specular",
    }
    Channels { RED "red", GREEN "green", BLUE "blue", ALPHA "alpha" }
    Buffers { COLOR "color", DEPTH "depth", STENCIL "stencil" }
}

records! {
    /// Where an attribute lies. A stride of 0 repeats one element; missing components are 0, 0, 0, 1.
    Stream { buffer: Handle, offset: u32, stride: u32, component: Component, size: u32 }
    Indices { buffer: Handle, offset: u32, index_type: IndexType }
    /// One 2D slice of an image. `layer` is a cube's face (+x, −x, +y, −y, +z, −z) or a 3D image's slice.
    Slice { image: Handle, level: u32, layer: u32 }
    /// Pixels from the bottom left corner.
    Rect { x: i32, y: i32, width: u32, height: u32 }
    Filters { magnify: Filter, minify: Filter, mipmap: MipFilter }
    StencilTest { func: Compare, reference: u32, mask: u32 }
    /// `shift` multiplies the result by 1, 2 or 4.
    Combine {
        op: CombineOp,
        source_a: CombineSource, operand_a: CombineOperand,
        source_b: CombineSource, operand_b: CombineOperand,
        source_c: CombineSource, operand_c: CombineOperand,
        shift: u32,
    }
    Blend { equation: BlendEquation, source: BlendFactor, destination: BlendFactor }
}

impl Attribute {
    pub fn tex_coord(unit: usize) -> Attribute {
        Attribute::ALL[Attribute::TexCoord0 as usize + unit]
    }
}

impl Component {
    pub fn bytes(self) -> usize {
        use Component::*;
        match self {
            I8 | U8 | Snorm8 | Unorm8 => 1,
            I16 | U16 | Snorm16 | Unorm16 => 2,
            F32 | I32 | U32 | Snorm32 | Unorm32 | Fixed => 4,
            F64 => 8,
        }
    }
}

impl IndexType {
    pub fn bytes(self) -> usize {
        1 << self as usize
    }
}

impl Stream {
    pub const NONE: Stream = Stream { buffer: Handle::NONE, offset: 0, stride: 0, component: Component::F32, size: 4 };
}

impl Slice {
    pub const NONE: Slice = Slice::of(Handle::NONE);

    /// The first level and layer of `image`.
    pub const fn of(image: Handle) -> Slice {
        Slice { image, level: 0, layer: 0 }
    }
}

impl Combine {
    /// Texture times the previous result.
    pub const MODULATE: Combine = Combine {
        op: CombineOp::Modulate,
        source_a: CombineSource::Texture,
        operand_a: CombineOperand::Color,
        source_b: CombineSource::Previous,
        operand_b: CombineOperand::Color,
        source_c: CombineSource::Constant,
        operand_c: CombineOperand::Alpha,
        shift: 0,
    };
    /// The previous result, unchanged.
    pub const KEEP: Combine =
        Combine { op: CombineOp::Replace, source_a: CombineSource::Previous, ..Combine::MODULATE };
}

impl Blend {
    pub const REPLACE: Blend =
        Blend { equation: BlendEquation::Add, source: BlendFactor::One, destination: BlendFactor::Zero };
}
