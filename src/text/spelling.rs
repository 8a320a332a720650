//! OpenGL's names for what fillrate spells otherwise.

/// Without `GL_`. The others are the same but for that prefix.
const OPENGL: &[(&str, &str)] = &[
    ("lequal", "less_equal"),
    ("gequal", "greater_equal"),
    ("notequal", "not_equal"),
    ("incr", "increment"),
    ("decr", "decrement"),
    ("incr_wrap", "increment_wrap"),
    ("decr_wrap", "decrement_wrap"),
    ("func_add", "add"),
    ("func_subtract", "subtract"),
    ("func_reverse_subtract", "reverse_subtract"),
    ("dot3_rgb", "dot3"),
    ("dot3_rgba", "dot3_alpha"),
    ("primary_color", "primary"),
    ("object_linear", "object"),
    ("eye_linear", "eye"),
    ("sphere_map", "sphere"),
    ("normal_map", "normal"),
    ("reflection_map", "reflection"),
    ("color_buffer_bit", "color"),
    ("depth_buffer_bit", "depth"),
    ("stencil_buffer_bit", "stencil"),
    ("cull_face", "cull_back"),
    ("scissor_test", "scissor"),
    ("color_logic_op", "logic_op"),
    ("polygon_offset_fill", "offset_fill"),
    ("polygon_offset_line", "offset_line"),
    ("polygon_offset_point", "offset_point"),
    ("sample_alpha_to_coverage", "alpha_to_coverage"),
    ("float", "f32"),
    ("double", "f64"),
    ("unsigned_byte", "u8"),
    ("unsigned_short", "u16"),
    ("unsigned_int", "u32"),
];

/// The position of `word` among `names`, in any letter case, or else of what OpenGL means by it.
pub fn position(word: &str, names: &[&str]) -> Option<usize> {
    let find = |word: &str| names.iter().position(|name| name.eq_ignore_ascii_case(word));
    find(word).or_else(|| {
        let word = word.to_ascii_lowercase();
        let bare = word.strip_prefix("gl_").unwrap_or(&word);
        find(bare).or_else(|| find(OPENGL.iter().find(|(theirs, _)| *theirs == bare)?.1))
    })
}

/// Words of OpenGL that are another kind of thing here: what was expected, the words without `gl` and `_`, the cure.
const ELSEWHERE: &[(&str, &[&str], &str)] = &[
    ("state bit", &["texture1d", "texture2d", "texture3d", "texture"], "`set texture0.image NAME`"),
    ("state bit", &["fog"], "`set fog.mode`"),
    ("state bit", &["alphatest"], "`set alpha.func`"),
    ("state bit", &["colormaterial"], "`set lighting.color_material`"),
    ("register", &["blendfunc"], "`blend.color`"),
    ("register", &["depthwrite", "depthmask"], "the bit `depth_write` of `pixel.flags`"),
    ("register", &["colormask"], "`target.write`"),
    ("register", &["materialdiffuse", "materialambient", "materialspecular"], "`front_diffuse.value` and its like"),
    ("statement", &["viewport"], "`set viewport.rect`"),
    ("statement", &["scissor"], "`set scissor.rect`"),
    ("statement", &["color", "color3f", "color4f"], "`set color.value`"),
    ("statement", &["normal", "normal3f"], "`set normal.value`"),
    ("statement", &["vertex", "vertex2f", "vertex3f"], "a line of numbers in a `begin` block"),
    ("statement", &["clearcolor"], "`set clear.color`"),
    ("statement", &["pushmatrix", "popmatrix"], "`push` and `pop`"),
    ("statement", &["loadidentity"], "`identity`"),
    ("statement", &["bindtexture"], "`set texture0.image NAME`"),
    ("statement", &["blendfunc"], "`set blend.color`"),
    ("statement", &["depthfunc"], "`set depth.func`"),
    ("instruction", &["draw", "drawindexed", "fill", "blit", "call"], "`kick`, as in `kick draw`"),
];

/// What to use in place of a word that is no `what`, where the nearest name would mislead.
pub fn cure(what: &str, word: &str) -> Option<&'static str> {
    let word = word.to_ascii_lowercase().replace(['_', '.'], "");
    let bare = word.strip_prefix("gl").unwrap_or(&word);
    ELSEWHERE.iter().find(|(kind, words, _)| *kind == what && words.contains(&bare)).map(|(.., cure)| *cure)
}
