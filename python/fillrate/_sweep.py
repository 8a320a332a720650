"""Runs over every combination of some keys' values."""

import contextlib
import csv
import io
from collections.abc import Iterable, Mapping
from os import PathLike

from . import _native
from ._convert import Frames, Path, Settings, Source, Value, load_chip, open_trace, spell_list

# These may look like numbers. `pixels` is a hash, in hexadecimal.
_TEXT_COLUMNS = {"trace", "pixels", "error"}


def _typed(name: str, cells: list[str]) -> list[Value | None]:
    """A column, with one type for all its cells."""
    if {"true", "false", ""}.issuperset(cells):
        return [cell == "true" if cell else None for cell in cells]
    for kind in () if name in _TEXT_COLUMNS else (int, float):
        with contextlib.suppress(ValueError):
            return [kind(cell) if cell else None for cell in cells]
    return [cell or None for cell in cells]


def sweep(
    traces: Source | Iterable[Source],
    vary: Mapping[str, Value | Iterable[Value]],
    chip: Path = "default",
    set: Settings = None,
    frames: Frames = None,
    *,
    firmware: Path | None = None,
    jobs: int = 0,
) -> list[dict[str, Value | None]]:
    """The rows of sweep.csv, as `pandas.DataFrame` takes them. `jobs=0` uses every core."""
    sources: Iterable[Source] = [traces] if isinstance(traces, str | bytes | PathLike) else traces
    opened = [open_trace(source, frames, firmware) for source in sources]
    axes = [(key, spell_list(values)) for key, values in vary.items()]
    names, *rows = csv.reader(io.StringIO(_native.sweep(opened, load_chip(chip, set), axes, jobs)))
    columns = [_typed(name, [row[at] for row in rows]) for at, name in enumerate(names)]
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
