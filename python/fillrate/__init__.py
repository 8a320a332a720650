"""A cycle-level emulator of a fixed-function graphics chip. docs/python.md is the manual."""

from ._native import TIMING_MODEL, Error
from ._replay import FifoView, Frame, PictureWarning, Replay, StageView, run
from ._stages import Datapaths, Quad, Vertex
from ._sweep import sweep

__all__ = [
    "TIMING_MODEL",
    "Datapaths",
    "Error",
    "FifoView",
    "Frame",
    "PictureWarning",
    "Quad",
    "Replay",
    "StageView",
    "Vertex",
    "run",
    "sweep",
]
