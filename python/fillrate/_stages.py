"""One stage at a time, with no clock."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._convert import Path, Settings, Source, colors, load_chip, octets, open_trace, words
from ._native import Primitive, Shape


class Vertex(NamedTuple):
    """In clip space."""

    position: Sequence[float]
    color: Sequence[float] = (1, 1, 1, 1)
    varyings: Sequence[float] = ()


class Quad(NamedTuple):
    """2×2 pixels from (x, y) at the bottom left, with four bits of `mask` for each sample."""

    x: int
    y: int
    mask: int
    color: Sequence[int] = (0, 0, 0, 0)
    replacement: Sequence[int] = (0, 0, 0, 0)


class Datapaths:
    """The datapath of each stage, with the registers and the memory that a trace has left.

    It stays on the thread that made it. `to_json()` gives all the bits of a shape or a primitive, as a tap does.
    """

    def __init__(self, trace: Source, chip: Path = "default", set: Settings = None) -> None:
        self._stages = _native.Datapaths(open_trace(trace, None, None), load_chip(chip, set))

    def shape(self, *vertices: Vertex) -> Shape:
        """A point, a line or a triangle."""
        return self._stages.shape(vertices)

    def vertex(self, topology: str, first: int, count: int) -> list[Shape]:
        return self._stages.vertex(topology, first, count)

    def clip(self, shape: Shape) -> list[Shape]:
        return self._stages.clip(shape)

    def setup(self, shape: Shape) -> list[Primitive]:
        return self._stages.setup(shape)

    def raster(self, primitive: Primitive) -> list[Quad]:
        return [Quad(*quad) for quad in self._stages.raster(primitive)]

    def depth(self, primitive: Primitive, quad: Quad) -> Quad:
        """Runs the stencil and depth tests, and updates the depth buffer."""
        return Quad(*self._stages.depth(primitive, quad))

    def fragment(self, primitive: Primitive, quad: Quad) -> Quad:
        return Quad(*self._stages.fragment(primitive, quad))

    def framebuffer(self, quad: Quad) -> None:
        self._stages.framebuffer(quad)

    def picture(self) -> NDArray[np.uint8] | None:
        pixels = self._stages.picture()
        return None if pixels is None else colors(pixels)

    def depth_buffer(self) -> NDArray[np.uint32] | None:
        pixels = self._stages.depth_buffer()
        return None if pixels is None else words(pixels)

    def stencil_buffer(self) -> NDArray[np.uint8] | None:
        pixels = self._stages.stencil_buffer()
        return None if pixels is None else octets(pixels)
