//! Says where the draws of a frame ended, if they put no pixel on the screen.

use super::Stats;

impl Stats {
    /// The end of a sentence that starts "they all ended". `None` if there was no draw, or one wrote a pixel.
    pub(crate) fn where_draws_ended(&self) -> Option<String> {
        let count = |unit, name| self.counts.counter(unit, name);
        let of_draws = |unit| count(unit, "pixels").saturating_sub(count("fragment", "blit_pixels"));
        if count("command", "draws") == 0 || of_draws("framebuffer") > 0 {
            return None;
        }
        let set_up = self.primitives_at_setup();
        let tests = [
            (count("fragment", "dropped_pixels"), "the alpha test"),
            (count("stencil", "failed"), "the stencil test"),
            (count("depth", "failed") + count("raster", "hidden_quads"), "the depth test"),
        ];
        let failed: Vec<_> = tests.into_iter().filter(|(samples, _)| *samples > 0).map(|(_, test)| test).collect();
        let last_test = ["depth", "stencil"].into_iter().find(|test| count(test, "tested") > 0);
        let passed = last_test.is_none_or(|test| count(test, "tested") > count(test, "failed"));
        Some(if count("vertex", "primitives") == 0 {
            "in the vertex stage: too few vertices make no point, line or triangle".into()
        } else if set_up == 0 {
            "in the clip stage: every primitive lies outside the view; check the matrices".into()
        } else if set_up == count("setup", "culled") {
            "in the setup stage: every triangle is culled; check the order of its vertices".into()
        } else if passed && of_draws("fragment") > count("fragment", "dropped_pixels") {
            "in the framebuffer stage: `target.write` or `target.color` is none".into()
        } else if failed.is_empty() {
            "in the raster stage: they cover no pixel inside the viewport and the scissor".into()
        } else {
            format!("at {}", failed.join(" or "))
        })
    }
}
