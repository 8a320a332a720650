"""Python's values as the native module takes them, and its pixels as arrays."""

from collections.abc import Iterable, Mapping
from os import PathLike

import numpy as np
from numpy.typing import NDArray

from . import _native

Path = str | PathLike[str]
Source = Path | bytes
Value = str | int | float | bool
Settings = Mapping[str, Value] | None
Frames = str | int | Iterable[int] | None
Pixels = tuple[int, int, bytes]


def spell(value: Value) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def spell_list(values: Value | Iterable[Value]) -> str:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return ",".join(map(spell, values))
    return spell(values)


def load_chip(name: Path, settings: Settings) -> _native.Chip:
    return _native.Chip(name, [(key, spell(value)) for key, value in (settings or {}).items()])


def open_trace(source: Source, frames: Frames, firmware: Path | None) -> _native.Trace:
    trace = _native.Trace.from_bytes(source) if isinstance(source, bytes) else _native.Trace.open(source)
    trace = trace if frames is None else trace.frames(spell_list(frames))
    return trace if firmware is None else trace.firmware(firmware)


def colors(pixels: Pixels) -> NDArray[np.uint8]:
    return np.frombuffer(bytearray(pixels[2]), np.uint8).reshape(*pixels[:2], 3)


def octets(pixels: Pixels) -> NDArray[np.uint8]:
    return np.frombuffer(bytearray(pixels[2]), np.uint8).reshape(pixels[:2])


def words(pixels: Pixels) -> NDArray[np.uint32]:
    return np.frombuffer(bytearray(pixels[2]), np.uint32).reshape(pixels[:2])
