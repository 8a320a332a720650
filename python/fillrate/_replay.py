"""A trace running on a chip, and its frames."""

import json
import warnings
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._convert import Frames, Path, Settings, Source, colors, load_chip, octets, open_trace, words


class PictureWarning(UserWarning):
    """A reason why the pictures may be wrong, such as an OpenGL call that was left out."""


class StageView(NamedTuple):
    """What a stage did in the last cycle. The packets are counted from the start of the frame."""

    name: str
    activity: str
    job: int
    packets_in: int
    packets_out: int


class FifoView(NamedTuple):
    """A FIFO after the last cycle."""

    name: str
    depth: int
    level: int
    pushed: int
    popped: int


class Frame:
    """What the chip drew, and what that cost. Arrays have the top row first."""

    def __init__(self, frame: _native.Frame, chip: _native.Chip) -> None:
        self._frame = frame
        self.index: int = frame.index()
        self.stats: dict[str, Any] = json.loads(frame.summary(chip))
        self.cycles: int = self.stats["cycles"]
        self.limit: str | None = frame.limit()
        self.queries: list[tuple[int, int]] = frame.queries()

    @cached_property
    def hash(self) -> str:
        return self._frame.hash()

    @cached_property
    def picture(self) -> NDArray[np.uint8]:
        """Height × width × red, green and blue."""
        return colors(self._frame.picture())

    @cached_property
    def alpha(self) -> NDArray[np.uint8]:
        return octets(self._frame.alpha())

    @cached_property
    def depth(self) -> NDArray[np.uint32] | None:
        """24 bits, with 0 the nearest."""
        pixels = self._frame.depth()
        return None if pixels is None else words(pixels)

    @cached_property
    def stencil(self) -> NDArray[np.uint8] | None:
        pixels = self._frame.stencil()
        return None if pixels is None else octets(pixels)

    def _repr_png_(self) -> bytes:
        return self._frame.png()

    def __repr__(self) -> str:
        return f"<Frame {self.index}: {self.cycles:,} cycles>"


class Replay:
    """An iterator of the chosen frames, which can also run a cycle at a time.

    `trace` is a path, "demo", or the bytes of a trace. `chip` is a preset or a chip file, and `set` changes its keys.
    """

    def __init__(
        self,
        trace: Source,
        chip: Path = "default",
        set: Settings = None,
        frames: Frames = None,
        *,
        firmware: Path | None = None,
        untimed: bool = False,
    ) -> None:
        self._chip = load_chip(chip, set)
        self._replay = _native.Replay(open_trace(trace, frames, firmware), self._chip, untimed)
        self._has_warned = False
        self.frame: Frame | None = None

    def _finish(self, frame: _native.Frame | None) -> Frame | None:
        self.frame = None if frame is None else Frame(frame, self._chip)
        if not self._has_warned:
            for caveat in self.caveats:
                self._has_warned = True
                warnings.warn(caveat, PictureWarning, stacklevel=3)
        return self.frame

    def __iter__(self) -> "Replay":
        return self

    def __next__(self) -> Frame:
        frame = self._finish(self._replay.next_frame())
        if frame is None:
            raise StopIteration
        return frame

    def step(self, cycles: int = 1) -> bool:
        """Runs this many cycles. False means that a frame has ended, which `frame` has, or else the trace."""
        has_run, frame = self._replay.step(cycles)
        if not has_run:
            self._finish(frame)
        return has_run

    @property
    def cycles_run(self) -> int:
        """In this frame."""
        return self._replay.cycles_run()

    @property
    def stages(self) -> dict[str, StageView]:
        return {row[0]: StageView(*row) for row in self._replay.stages()}

    @property
    def fifos(self) -> dict[str, FifoView]:
        return {row[0]: FifoView(*row) for row in self._replay.fifos()}

    @property
    def caveats(self) -> list[str]:
        """Why the pictures so far may be wrong."""
        return self._replay.caveats()

    def tap(self, *names: str) -> None:
        """Starts keeping the packets that pass these taps of docs/taps.md."""
        for name in names:
            self._replay.tap(name)

    def take_packets(self, name: str) -> list[dict[str, Any]]:
        """Those that have passed a tap since the last call."""
        return [json.loads(line) for line in self._replay.take_packets(name)]


def run(
    trace: Source,
    chip: Path = "default",
    set: Settings = None,
    frames: Frames = None,
    *,
    firmware: Path | None = None,
    untimed: bool = False,
) -> list[Frame]:
    """All the frames of a `Replay` at once."""
    return list(Replay(trace, chip, set, frames, firmware=firmware, untimed=untimed))
