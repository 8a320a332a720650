//! The register map, declared once. The parsers, the firmware's names and `docs/registers.md` come from it.
//!
//! Each line is `number CONSTANT "name" [instances]: type = value at reset`. Files store the number, so it
//! never changes. Window coordinates start at the bottom left, and pixel centres are at +0.5.

use super::register_table::registers;
use super::state::*;
use super::value::Handle;
use crate::chip::number::{Matrix3, Matrix4, Real, Vec3, Vec4};

const EIGHT: &[&str] = &["0", "1", "2", "3", "4", "5", "6", "7"];
const SIX: &[&str] = &["0", "1", "2", "3", "4", "5"];
const FACES: &[&str] = &["front", "back"];

registers! {
    STREAMS {
        /// Where the attribute lies: buffer, offset, stride, component type, size. With buffer 0 it is `value`. A stride of 0 repeats one element.
        1 STREAM "{}.stream" [Attribute::NAMES]: Stream = Stream::NONE;
        /// The attribute of every vertex when it has no stream. A tangent's w is the sign of its bitangent.
        2 VALUE "{}.value" [Attribute::NAMES as attribute]: Vec4 = attribute_default(attribute);
    }
    TRANSFORM {
        /// Object to clip space, row by row. Any positive multiple draws the same.
        10 TRANSFORM_CLIP "transform.clip": Matrix4 = identity();
        /// Object to eye space, for lighting, fog, generated coordinates and user clip planes.
        11 TRANSFORM_EYE "transform.eye": Matrix4 = identity();
        /// Normals from object to eye space.
        12 TRANSFORM_NORMAL "transform.normal": Matrix3 = whole([1, 0, 0, 0, 1, 0, 0, 0, 1]);
    }
    LIGHTING {
        /// State bits of the vertex stage.
        20 VERTEX_FLAGS "vertex.flags": VertexFlags = VertexFlags::empty();
        /// The lights that are on.
        21 LIGHTS_ON "lighting.lights": LightSet = LightSet::empty();
        /// The scene's ambient light.
        22 LIGHTING_AMBIENT "lighting.ambient": Vec3 = [tenths(2); 3];
        /// The material colours that the vertex colour replaces.
        23 COLOR_MATERIAL "lighting.color_material": ColorMaterial = ColorMaterial::empty();
        /// How per-pixel lighting bends the normal, in the frame of the `normal` and `tangent` attributes.
        24 BUMP "lighting.bump": Bump = Bump::Off;
        /// The texture unit that holds the normal or height map.
        25 BUMP_UNIT "lighting.bump_unit": u32 = 0;
        /// Multiplies a normal map's x and y, or a height map's rise from one texel to the next.
        26 BUMP_SCALE "lighting.bump_scale": Real = Real::ONE;
        /// In eye space; w = 0 makes it a direction.
        30 LIGHT_POSITION "light{}.position" [EIGHT]: Vec4 = whole([0, 0, 1, 0]);
        /// The light's ambient colour.
        31 LIGHT_AMBIENT "light{}.ambient" [EIGHT]: Vec3 = whole([0; 3]);
        /// The light's diffuse colour.
        32 LIGHT_DIFFUSE "light{}.diffuse" [EIGHT as light]: Vec3 = whole([(light == 0).into(); 3]);
        /// The light's specular colour.
        33 LIGHT_SPECULAR "light{}.specular" [EIGHT as light]: Vec3 = whole([(light == 0).into(); 3]);
        /// The axis of a spot light, in eye space, of any length.
        34 LIGHT_SPOT_DIRECTION "light{}.spot_direction" [EIGHT]: Vec3 = whole([0, 0, -1]);
        /// The cosine of the cut-off angle (−1: not a spot light), and the exponent.
        35 LIGHT_SPOT "light{}.spot" [EIGHT]: [Real; 2] = whole([-1, 0]);
        /// Constant, linear and quadratic attenuation.
        36 LIGHT_ATTENUATION "light{}.attenuation" [EIGHT]: Vec3 = whole([1, 0, 0]);
    }
    GEOMETRY {
        /// Where s, t, r and q come from; `off` takes the unit's `texcoord` attribute.
        40 TEXTURE_GENERATE "texture{}.generate" [EIGHT]: [TexGen; 4] = [TexGen::Off; 4];
        /// The planes of `object` and `eye` generation: a row each for s, t, r and q.
        41 TEXTURE_PLANES "texture{}.planes" [EIGHT]: Matrix4 = identity();
        /// Transforms the texture coordinates.
        42 TEXTURE_MATRIX "texture{}.matrix" [EIGHT]: Matrix4 = identity();
        /// A height map whose red channel, at `texcoord0`, moves each vertex along its normal.
        43 DISPLACE_IMAGE "displace.image": Handle = Handle::NONE;
        /// The distance moved is height × scale + bias, in object space.
        44 DISPLACE_AMOUNT "displace.amount": [Real; 2] = whole([1, 0]);
        /// The user clip planes that are on.
        45 CLIP_PLANES_ON "clip.planes": PlaneSet = PlaneSet::empty();
        /// A plane in eye space; what lies on its negative side is cut away.
        46 CLIP_PLANE "clip.plane{}" [SIX]: Vec4 = whole([0; 4]);
    }
    RASTER {
        /// State bits of setup and the rasterizer.
        50 RASTER_FLAGS "raster.flags": RasterFlags = RasterFlags::empty();
        /// x, y, width and height. A negative width means the whole target, whatever x and y are.
        51 VIEWPORT "viewport.rect": Vec4 = whole([0, 0, -1, -1]);
        /// The depths of the near and the far plane.
        52 DEPTH_RANGE "viewport.depth": [Real; 2] = whole([0, 1]);
        /// x, y, width and height. Draws and clears keep inside it when `scissor` is set.
        53 SCISSOR "scissor.rect": Rect = Rect::EMPTY;
        /// How front and back faces are drawn.
        54 POLYGON_MODE "polygon.mode": [PolygonMode; 2] = [PolygonMode::Fill; 2];
        /// Depth offset: a factor of the slope, and units of the depth buffer.
        55 POLYGON_OFFSET "polygon.offset": [Real; 2] = whole([0, 0]);
        /// Word y mod 32 holds a row; its bit x mod 32 lets the pixel through.
        56 POLYGON_STIPPLE "polygon.stipple": [u32; 32] = [u32::MAX; 32];
        /// In pixels; rounded unless lines are smooth.
        57 LINE_WIDTH "line.width": Real = Real::ONE;
        /// A 16-bit pattern, lowest bit first, and how many pixels each bit lasts.
        58 LINE_STIPPLE "line.stipple": [u32; 2] = [0xffff, 1];
        /// In pixels; rounded unless points are smooth or sprites.
        59 POINT_SIZE "point.size": Real = Real::ONE;
        /// The smallest and largest size.
        60 POINT_RANGE "point.range": [Real; 2] = whole([0, 255]);
        /// The size is divided by √(a + b·d + c·d²) at eye distance d.
        61 POINT_ATTENUATION "point.attenuation": Vec3 = whole([1, 0, 0]);
        /// The texture units whose coordinates run from 0 to 1 across a sprite.
        62 POINT_SPRITE_UNITS "point.sprite_units": UnitSet = UnitSet::empty();
    }
    TEXTURING {
        /// The unit's texture. The unit and its combiner are on when this is not 0.
        70 TEXTURE_IMAGE "texture{}.image" [EIGHT]: Handle = Handle::NONE;
        /// Magnification, minification and mipmap filters.
        71 TEXTURE_FILTER "texture{}.filter" [EIGHT]: Filters =
            Filters { magnify: Filter::Linear, minify: Filter::Linear, mipmap: MipFilter::Linear };
        /// Wrap modes of s, t and r.
        72 TEXTURE_WRAP "texture{}.wrap" [EIGHT]: [Wrap; 3] = [Wrap::Repeat; 3];
        /// The colour outside the texture. A depth texture takes its depth from red.
        73 TEXTURE_BORDER "texture{}.border" [EIGHT]: Vec4 = whole([0; 4]);
        /// The base level and the last level to use, as far as the image has them.
        74 TEXTURE_LEVELS "texture{}.levels" [EIGHT]: [u32; 2] = [0, 1000];
        /// The bias, minimum and maximum of the level of detail.
        75 TEXTURE_LOD "texture{}.lod" [EIGHT]: Vec3 = whole([0, -1000, 1000]);
        /// The most probes along the longer axis of a pixel's footprint, up to 16. `ewa` reads up to 16 texels for each.
        76 TEXTURE_ANISOTROPY "texture{}.anisotropy" [EIGHT]: u32 = 1;
        /// The units whose depth textures compare r with each texel, before filtering.
        77 TEXTURE_SHADOW_UNITS "texture.shadow_units": UnitSet = UnitSet::empty();
        /// A shadow texel is 1 where `r FUNC depth` holds.
        78 TEXTURE_COMPARE "texture{}.compare" [EIGHT]: Compare = Compare::LessEqual;
        /// The channels in which a depth texture appears.
        79 TEXTURE_DEPTH_MODE "texture{}.depth_mode" [EIGHT]: DepthMode = DepthMode::Luminance;
        /// The operation, three pairs of source and operand, and a left shift of the result.
        80 COMBINE_COLOR "combiner{}.color" [EIGHT]: Combine = Combine::MODULATE;
        /// The same for alpha.
        81 COMBINE_ALPHA "combiner{}.alpha" [EIGHT]: Combine = Combine::MODULATE;
        /// The source `constant`.
        82 COMBINE_CONSTANT "combiner{}.constant" [EIGHT]: Vec4 = whole([0; 4]);
    }
    PIXEL {
        /// The fog's curve.
        90 FOG_MODE "fog.mode": FogMode = FogMode::Off;
        /// The fog's colour.
        91 FOG_COLOR "fog.color": Vec3 = whole([0; 3]);
        /// The density of `exp` and `exp2` fog.
        92 FOG_DENSITY "fog.density": Real = Real::ONE;
        /// The start and end of `linear` fog.
        93 FOG_RANGE "fog.range": [Real; 2] = whole([0, 1]);
        /// A fragment lives where `alpha FUNC reference` holds.
        94 ALPHA_FUNC "alpha.func": Compare = Compare::Always;
        /// The alpha test's reference.
        95 ALPHA_REFERENCE "alpha.reference": Real = Real::ZERO;
        /// What fragments take from an image laid over the window, as for glDrawPixels and glBitmap.
        96 PIXELS_MODE "pixels.mode": PixelMode = PixelMode::Off;
        /// That image, level and layer.
        97 PIXELS_SOURCE "pixels.source": Slice = Slice::NONE;
        /// Origin x, y and zoom x, y. A pixel reads texel floor((centre − origin) ÷ zoom), clamped to the image.
        98 PIXELS_PLACEMENT "pixels.placement": Vec4 = whole([0, 0, 1, 1]);
        /// State bits of the depth, stencil and framebuffer units.
        100 PIXEL_FLAGS "pixel.flags": PixelFlags = PixelFlags::empty();
        /// A fragment lives where `its depth FUNC the stored depth` holds.
        101 DEPTH_FUNC "depth.func": Compare = Compare::Less;
        /// Function, reference and mask: a fragment lives where `reference FUNC stencil` holds.
        102 STENCIL_TEST "stencil.{}.test" [FACES]: StencilTest =
            StencilTest { func: Compare::Always, reference: 0, mask: 0xff };
        /// What happens when the stencil test fails, when the depth test fails, and when both pass.
        103 STENCIL_OPS "stencil.{}.ops" [FACES]: [StencilOp; 3] = [StencilOp::Keep; 3];
        /// The stencil bits that may change. Clears use the front's.
        104 STENCIL_WRITE "stencil.{}.write" [FACES]: u32 = 0xff;
        /// The equation and the source and destination factors of red, green and blue.
        105 BLEND_COLOR "blend.color": Blend = Blend::REPLACE;
        /// The same for alpha.
        106 BLEND_ALPHA "blend.alpha": Blend = Blend::REPLACE;
        /// The colour of the `constant` factors.
        107 BLEND_CONSTANT "blend.constant": Vec4 = whole([0; 4]);
        /// The operation that the `logic_op` bit switches on.
        108 LOGIC_OP "blend.logic_op": LogicOp = LogicOp::Copy;
        /// The channels that draws and clears may change.
        109 COLOR_WRITE "target.write": Channels = Channels::all();
        /// The image, level and layer that take colour; image 0 for none.
        110 TARGET_COLOR "target.color": Slice = Slice::NONE;
        /// The image, level and layer that take depth and stencil. With image 0 both tests pass.
        111 TARGET_DEPTH "target.depth": Slice = Slice::NONE;
        /// When not 0, the samples that pass the depth test are counted under this number.
        112 QUERY "query.id": u32 = 0;
    }
    LAUNCH {
        /// The buffer, offset and type of the indices of `draw_indexed`.
        120 INDICES "draw.indices": Indices = Indices { buffer: Handle::NONE, offset: 0, index_type: IndexType::U16 };
        /// What a draw assembles. Firmware sets it.
        121 DRAW_TOPOLOGY "draw.topology": Topology = Topology::Triangles;
        /// The first vertex or index, and their count. Firmware sets it.
        122 DRAW_RANGE "draw.range": [u32; 2] = [0, 0];
        /// The colour of a clear.
        123 CLEAR_COLOR "clear.color": Vec4 = whole([0; 4]);
        /// The depth of a clear.
        124 CLEAR_DEPTH "clear.depth": Real = Real::ONE;
        /// The stencil value of a clear.
        125 CLEAR_STENCIL "clear.stencil": u32 = 0;
        /// The pixels that a fill sets, as far as the target has them. Firmware sets it.
        126 FILL_RECT "fill.rect": Rect = Rect::EMPTY;
        /// The buffers that a fill sets. Firmware sets it.
        127 FILL_BUFFERS "fill.buffers": Buffers = Buffers::empty();
        /// What a blit reads. Samples are averaged; reads past the edge are clamped.
        128 BLIT_SOURCE "blit.source": Slice = Slice::NONE;
        /// What a blit writes: another slice, not compressed, and depth only from depth.
        129 BLIT_TARGET "blit.target": Slice = Slice::NONE;
        /// The pixels written, as far as the target has them.
        130 BLIT_RECT "blit.rect": Rect = Rect::EMPTY;
        /// The source pixel that goes to the corner of `blit.rect`.
        131 BLIT_ORIGIN "blit.origin": [i32; 2] = [0, 0];
        /// How a blit filters. Firmware sets it.
        132 BLIT_FILTER "blit.filter": BlitFilter = BlitFilter::Copy;
        /// The surface that a swap shows; 0 for the image of `target.color`.
        133 DISPLAY_BACK "display.back": Handle = Handle::NONE;
        /// The surface that takes the picture at a swap and is scanned out; with 0 the chip makes its own.
        134 DISPLAY_FRONT "display.front": Handle = Handle::NONE;
        /// Supersampling: a swap averages squares of this many pixels a side, up to 4.
        135 DISPLAY_SCALE "display.scale": u32 = 1;
        /// A filter that a swap applies.
        136 DISPLAY_FILTER "display.filter": DisplayFilter = DisplayFilter::Off;
        /// For `nearest` and `linear`: the source's x and y at the corner of `blit.rect`, and their steps for each pixel.
        137 BLIT_STRETCH "blit.stretch": Vec4 = whole([0, 0, 1, 1]);
        /// The channels that a blit of colour may change.
        138 BLIT_WRITE "blit.write": Channels = Channels::all();
        /// Whether a blit of depth changes depth, stencil or both.
        139 BLIT_BUFFERS "blit.buffers": Buffers = Buffers::all();
        /// An image of 256 texels, in which a blit looks up each channel, or the stencil in red; 0 for none.
        140 BLIT_TABLE "blit.table": Handle = Handle::NONE;
        /// What `accumulate` multiplies the stored value by, and what it and `return` multiply the source by.
        141 ACCUMULATE_FACTORS "accumulate.factors": [Real; 2] = whole([1, 1]);
        /// What `accumulate` adds besides.
        142 ACCUMULATE_BIAS "accumulate.bias": Vec4 = whole([0; 4]);
    }
}

fn whole<const N: usize>(numbers: [i32; N]) -> [Real; N] {
    numbers.map(Real::from_num)
}

fn tenths(count: i64) -> Real {
    Real::from_bits(((count << 32) + 5) / 10)
}

fn identity() -> Matrix4 {
    whole([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1])
}

fn attribute_default(attribute: usize) -> Vec4 {
    use Attribute::*;
    let grey = |level| [tenths(level), tenths(level), tenths(level), Real::ONE];
    match Attribute::ALL[attribute] {
        Normal => whole([0, 0, 1, 1]),
        EdgeFlag | Tangent => whole([1, 0, 0, 1]),
        Color => grey(10),
        FrontAmbient | BackAmbient => grey(2),
        FrontDiffuse | BackDiffuse => grey(8),
        _ => grey(0),
    }
}
