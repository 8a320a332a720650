"""The examples that take fillrate as a golden model."""

import subprocess
import sys

import pytest

STATES = """fillrate 1
window 16x16
set clear.color 0.3 0.5 0.7 0.6
clear
set pixel.flags depth_test|depth_write|stencil_test|stencil_two_sided|blend
set blend.constant 0.1 0.9 0.4 0.7
"""
DRAW = """set depth.func {0}
set stencil.front.test {1} 1 3
set stencil.back.ops {2} increment_wrap decrement
set stencil.front.ops increment {2} replace
set blend.color {3} {4} one_minus_src_alpha
set blend.alpha add one_minus_dst_color {4}
begin triangles position:3 color:4
  -1 -1 {5}  1 0 0.5 0.2
   1 -0.9 0  0 1 0.3 0.9
   0 1 -{5}  0.2 0 1 0.5
  -1 1 0.1  1 1 0 0.4
   1 0.8 0.3  0 1 1 0.6
   0 -1 -0.5  1 0 1 1
end
"""
CHOICES = [
    ("less", "always", "invert", "add", "src_alpha", 0.5),
    ("greater_equal", "less_equal", "zero", "subtract", "dst_color", 0.2),
    ("always", "not_equal", "decrement_wrap", "reverse_subtract", "constant_color", 0.9),
    ("less_equal", "greater", "keep", "min", "one_minus_constant_alpha", 0.95),
    ("not_equal", "always", "replace", "add", "src_alpha_saturate", 0.1),
]


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True)


@pytest.mark.parametrize("keys", [[], ["--set=depth.early=false"], ["--chip=tiler"]])
def test_the_taps_alone_give_the_depth_units_and_the_blenders_output(project, tmp_path, keys):
    (trace := tmp_path / "states.frt").write_text(STATES + "".join(DRAW.format(*it) for it in CHOICES) + "swap\n")
    taps = "early_z,early_z_memory,fragment,late_z,late_z_memory,framebuffer,framebuffer_memory"
    subprocess.run(
        [project / "target/debug/fillrate", "run", trace, "--tap", taps, "--out", tmp_path, *keys], check=True
    )
    result = python(project / "examples/check_taps.py", tmp_path)
    assert result.returncode == 0 and "agree" in result.stdout, result.stderr


def test_the_verilog_rasterizer_agrees_on_the_start_of_the_demo(project, tmp_path):
    result = python(project / "examples/rtl/run.py", "--cycles=40000", f"--build={tmp_path}")
    assert result.returncode == 0, result.stdout


def test_a_flipped_fill_rule_is_caught(project, tmp_path):
    # The square's diagonal runs through the centres of pixels.
    square = "begin quads position:2\n-1 -1\n1 -1\n1 1\n-1 1\nend\n"
    (trace := tmp_path / "square.frt").write_text(f"fillrate 1\nwindow 40x40\n{square}swap\n")
    run = [project / "examples/rtl/run.py", trace, f"--build={tmp_path}"]
    assert python(*run).returncode == 0
    verilog = (project / "examples/rtl/rasterizer.v").read_text()
    (flipped := tmp_path / "rasterizer.v").write_text(verilog.replace("value >= 0", "(value > 0 || {a, b} == 0)"))
    result = python(*run, f"--verilog={flipped}")
    assert result.returncode == 1 and "first wrong quad" in result.stdout
