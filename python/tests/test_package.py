import json
import signal
import subprocess
import sys

import fillrate
import numpy as np
import pandas as pd
import pytest
from PIL import Image


def command(project, *arguments):
    return subprocess.run([project / "target/debug/fillrate", *arguments], capture_output=True, text=True)


def test_a_run_has_the_commands_figures_and_pixels(project, triangle, tmp_path):
    [frame] = fillrate.run(triangle, chip="tiler", set={"fifo.depth": 1, "depth.early": False}, frames="0")
    keys = ["--chip=tiler", "--set=fifo.depth=1", "--set=depth.early=false"]
    command(project, "run", triangle, *keys, "--out", tmp_path)
    stats = json.loads((tmp_path / "stats.json").read_text())
    assert (frame.cycles, frame.hash) == (stats["cycles"], stats["frames"][0]["hash"])
    assert frame.stats == {name: stats[name] for name in frame.stats}
    assert frame.picture.shape == (240, 320, 3)
    assert np.array_equal(frame.picture, Image.open(tmp_path / "frame-0000.png").convert("RGB"))
    assert (frame.depth == 2**24 - 1).all()


def test_errors_have_the_commands_words(project, tmp_path):
    (bad := tmp_path / "bad.frt").write_text("fillrate 1\nwindow 8x8\nclaer\n")
    with pytest.raises(fillrate.Error) as error:
        fillrate.run(bad)
    assert "claer" in str(error.value) and str(error.value) in command(project, "info", bad).stderr
    with pytest.raises(fillrate.Error, match="fifo.depth"):
        fillrate.run("demo", set={"fifo.dept": 1})


def test_a_doubtful_picture_warns():
    with pytest.warns(fillrate.PictureWarning):
        fillrate.run(b"fillrate 1\nwindow 8x8\nclear\nbegin triangles position:2\n0 0\n1 0\n0 1\n1 1\nend\nswap\n")


def test_a_sweep_gives_typed_rows(triangle):
    table = pd.DataFrame(fillrate.sweep(triangle, {"fifo.depth": [1, 8], "raster.mode": "immediate,tiled"}))
    assert table["cycles"].dtype == np.int64 and list(table["fifo.depth"]) == [1, 1, 8, 8]
    assert table["cycles"][3] == fillrate.run(triangle, set={"fifo.depth": 8, "raster.mode": "tiled"})[0].cycles


def test_a_hash_that_reads_as_a_number_stays_text():
    trace = b"fillrate 1\nwindow 44x19\nclear\n"
    assert fillrate.sweep(trace, {"fifo.depth": 1})[0]["pixels"] == "228e276643371242"


def test_stepping_keeps_count_of_a_fifo(triangle):
    replay, level = fillrate.Replay(triangle), 0
    replay.tap("early_z")
    for _ in range(500):
        assert replay.step()
        fifo = replay.fifos["early_z"]
        level += fifo.pushed - fifo.popped
        assert level == fifo.level
    assert not replay.step(10**9)
    assert len(replay.take_packets("early_z")) == replay.frame.stats["stages"]["early_z"]["packets_in"]
    assert not replay.step() and replay.frame is None


def test_one_triangle_through_single_stages():
    stages = fillrate.Datapaths(b"fillrate 1\nwindow 8x8\nclear\n")
    corners = [fillrate.Vertex((x, y, 0, 1), (1, 0, 0, 1)) for x, y in [(-1, -1), (0, -1), (-1, 0.1)]]
    [primitive] = stages.setup(stages.shape(*corners))
    for quad in stages.raster(primitive):
        stages.framebuffer(stages.fragment(primitive, quad))
    y, x = np.mgrid[7:-1:-1, 0:8] + 0.5
    assert np.array_equal(stages.picture()[..., 0] == 255, x / 4 + y / 4.4 < 1)


@pytest.mark.parametrize("call", ["run(trace, set=slow)", "sweep(trace, {'fifo.depth': [1, 2]}, set=slow)"])
def test_ctrl_c_stops_a_long_run(call):
    script = f"""
import fillrate, os, signal, threading
# A shell starts its background jobs with SIGINT ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
trace, slow = b"fillrate 1\\nwindow 2048x2048\\n" + b"clear\\n" * 5000 + b"swap\\n", {{"pixel.rate": 0.1}}
threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
fillrate.{call}
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert result.returncode == -signal.SIGINT and "KeyboardInterrupt" in result.stderr


def test_the_example_plots(project, triangle, tmp_path):
    subprocess.run(
        [sys.executable, project / "python/examples/plot_sweep.py", triangle, tmp_path / "a.png"], check=True
    )
    assert Image.open(tmp_path / "a.png").size == (640, 480)
