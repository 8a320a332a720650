//! The enums that the tests use and the driver has no name for.

macro_rules! enums {
    ($($name:ident = $value:literal,)*) => { $(pub const $name: u32 = $value;)* };
}

enums! {
    ALWAYS = 0x0207, EQUAL = 0x0202, GREATER = 0x0204, LINES = 0x0001, MAP2_VERTEX_3 = 0x0db7, NOTEQUAL = 0x0205,
    PALETTE8_R5_G6_B5_OES = 0x8b97, PIXEL_MAP_G_TO_G = 0x0c77, PIXEL_MAP_I_TO_B = 0x0c74, PIXEL_MAP_R_TO_R = 0x0c76,
    PIXEL_MAP_S_TO_S = 0x0c71, QUADS = 0x0007, STENCIL_INDEX8 = 0x8d48, TRIANGLE_STRIP = 0x0005,
}
