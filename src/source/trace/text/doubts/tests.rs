//! Each mistake beside its cure: the one gets its warning, and the other none.

use super::super::Reader;
use crate::source::Source;

const START: &str =
    "window 16x16; mesh plain triangles; 0 0 0; 1 0 0; 0 1 0; end; shape ball sphere 4x3; buffer points 64";

/// Statements are parted by `;`.
fn warnings(body: &str) -> Vec<String> {
    let mut reader = Reader::from_text(&format!("fillrate 1\n{}", body.replace(';', "\n"))).unwrap();
    while reader.next_command().unwrap().is_some() {}
    reader.caveats().doubts
}

/// In a case, `[wrong|right]` is the place where the two differ.
#[test]
fn a_mistake_is_told_and_its_cure_is_not() {
    let texture = "image it 2d rgba8 8x8 levels all";
    let filled = format!("{texture}; set target.color it; clear; set target.color window");
    for (case, words) in [
        ("perspective [50 1.33 0.5 30|50 0.5 30]", "beyond far"),
        ("perspective [45 1.33 2 100|45 2 100 1.33]", "the aspect is 100"),
        ("rotate [0 0 1 45|45 0 0 1]", "degrees first"),
        ("set clear.color [255|1] 0 0", "0 to 1"),
        ("begin points position:2 color; [0 0 0 128 0|128 128 0 0.5 0]; end", "0 to 1"),
        ("set position.stream points 0 8 f32 2; set color.stream points 0 4 [u8|unorm8] 4; draw points 0 2", "unorm8"),
        ("set light3.spot [30|0.87] 2", "cosine"),
        ("set viewport.rect [|0 0] 8 8", "WIDTH HEIGHT"),
        ("set position.stream points 0 8 f32 2; draw triangles [3 0|0 3]", "no vertices"),
        ("set position.stream points 0 8 f32 2; draw triangles 0 [4|3]", "1 left over"),
        ("set position.stream points 0 [0|8] f32 2; draw triangles 0 3", "stride of 0"),
        ("[|set position.stream points 0 8 f32 2]; draw triangles 0 3", "`position.stream` is not set"),
        ("image big surface rgba8 32x32; set target.color big; [|set target.depth none]; draw plain", "smaller"),
        ("window 8x8 [depth none|]; clear; enable depth_test depth_write; draw plain", "no depth buffer"),
        ("window 8x8 [depth depth16|]; enable stencil_test; draw plain", "no stencil buffer"),
        ("[|clear]; enable depth_test depth_write; draw plain", "never cleared"),
        ("clear; enable depth_test; draw plain; [|enable depth_write]; draw plain", "`depth_write`"),
        (&format!("[{texture}|{filled}]; mipmap it; set texture0.image it; draw ball"), "never written"),
        (&format!("{filled}; [|mipmap it]; set texture0.image it; draw ball"), "smaller levels"),
        (&format!("{filled}; set texture0.image it; [|set texture0.filter linear linear off]; draw ball"), "levels"),
        (&format!("{filled}; mipmap it; set texture0.image it; draw [plain|ball]"), "`texcoord0`"),
        (&format!("{texture}; set target.color it; clear; [|set target.color window]"), "shows a texture"),
        ("enable lighting [|light0]; draw ball", "no light shines"),
        ("enable lighting light1; [|set light1.diffuse 1 0 0]; draw ball", "no light shines"),
        ("enable light0; draw ball; [|enable lighting]; draw ball", "`lighting` is never"),
        ("enable blend; [|set blend.color add one one]; draw plain", "factors"),
        ("set blend.color add one one; [|enable blend]; draw plain", "`blend` is never"),
        ("[draw plain; clear|clear; draw plain]", "wiped"),
    ] {
        let (before, rest) = case.split_once('[').unwrap();
        let (both, after) = rest.split_once(']').unwrap();
        let (wrong, right) = both.split_once('|').unwrap();
        let told = warnings(&format!("{START}; {before}{wrong}{after}; swap"));
        assert!(told.len() == 1 && told[0].contains(words), "{case}: {told:?}");
        assert_eq!(warnings(&format!("{START}; {before}{right}{after}; swap")), [""; 0], "{case}");
    }
}

#[test]
fn state_is_not_judged_without_helpers_or_after_a_routine_of_the_users() {
    let mistake = "set vertex.flags lighting; draw points 0 1; swap";
    assert_eq!(warnings(&format!("window 16x16; {mistake}")).len(), 1);
    assert!(warnings(&format!("image it surface rgba8 16x16; set target.color it; {mistake}")).is_empty());
    assert!(warnings(&format!("window 16x16; call lights-on; {mistake}")).is_empty());
}
