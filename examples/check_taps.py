"""Works out what the depth units and the blender write, from taps alone, and compares it with what they did.

    fillrate run traces/opengl/rings.trace --out taps --tap early_z,early_z_memory,fragment,late_z,late_z_memory \\
        --tap framebuffer,framebuffer_memory
    python examples/check_taps.py taps

It follows docs/taps.md, for one pipe with 32-bit targets at full precision.
"""

import json
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

Packet = dict[str, Any]
Registers = dict[str, list[Any]]
# From the state, the quad, a sample, a lane and the stored word to whether the sample lives, and the new word.
Unit = Callable[[Packet, Packet, int, int, int], tuple[bool, int]]

# A function's place is its truth table for less, equal and greater.
COMPARES = ["never", "less", "equal", "less_equal", "greater", "not_equal", "greater_equal", "always"]


def holds(function: str, own: int, stored: int) -> bool:
    bit = 0 if own < stored else 1 if own == stored else 2
    return bool((COMPARES.index(function) >> bit) & 1)


def stencil_after(operation: str, stored: int, reference: int) -> int:
    up, down = stored + 1, stored - 1
    results = {"keep": stored, "zero": 0, "replace": reference, "invert": ~stored}
    results |= {"increment": min(up, 255), "decrement": max(down, 0), "increment_wrap": up, "decrement_wrap": down}
    return results[operation] & 255


def depth_unit(state: Packet, quad: Packet, sample: int, lane: int, word: int) -> tuple[bool, int]:
    registers: Registers = state["registers"]
    [flags] = registers["pixel.flags"]
    own = quad["depth"][sample][lane]
    depth, stencil = word >> 8, word & 255
    lives = "depth_test" not in flags or holds(registers["depth.func"][0], own, depth)
    if "stencil_test" in flags:
        face = "back" if quad["back"] and "stencil_two_sided" in flags else "front"
        function, reference, mask = registers[f"stencil.{face}.test"]
        reference = min(reference, 255)
        [writable] = registers[f"stencil.{face}.write"]
        passes = holds(function, reference & mask, stencil & mask)
        on_fail, on_depth_fail, on_pass = registers[f"stencil.{face}.ops"]
        operation = (on_pass if lives else on_depth_fail) if passes else on_fail
        stencil = (stencil_after(operation, stencil, reference) & writable) | (stencil & ~writable)
        lives = lives and passes
    return lives, (own if lives and "depth_write" in flags else depth) << 8 | stencil


def factor(name: str, channel: int, colors: dict[str, list[int]]) -> int:
    if name.startswith("one_minus_"):
        return 255 - factor(name.removeprefix("one_minus_"), channel, colors)
    if name == "src_alpha_saturate":
        return 255 if channel == 3 else min(colors["src"][3], 255 - colors["dst"][3])
    color, _, part = name.partition("_")
    return colors[color][3 if part == "alpha" else channel] if part else {"zero": 0, "one": 255}[name]


def blend(registers: Registers, channel: int, colors: dict[str, list[int]]) -> int:
    equation, *factors = registers["blend.alpha" if channel == 3 else "blend.color"]
    plain = [colors["src"][channel], colors["dst"][channel]]
    new, old = (
        (value * factor(name, channel, colors) + 127) // 255 for value, name in zip(plain, factors, strict=True)
    )
    results = {
        "add": new + old,
        "subtract": new - old,
        "reverse_subtract": old - new,
        "min": min(plain),
        "max": max(plain),
    }
    return min(max(results[equation], 0), 255)


def blender(state: Packet, quad: Packet, _sample: int, lane: int, word: int) -> tuple[bool, int]:
    registers: Registers = state["registers"]
    new, old = list(quad["color"][lane].to_bytes(4, "little")), list(word.to_bytes(4, "little"))
    if state["kind"] != "draw":
        return True, quad["color"][lane]
    if "blend" in registers["pixel.flags"][0]:
        constant = [min(max((cell * 255 + 2**31) >> 32, 0), 255) for cell in registers["blend.constant"]]
        destination = [*old[:3], 255] if state["color_target"]["format"] == "rgbx8" else old
        new = [
            blend(registers, channel, {"src": new, "dst": destination, "constant": constant}) for channel in range(4)
        ]
    is_written = [name in registers["target.write"][0] for name in ("red", "green", "blue", "alpha")]
    channels = [new[channel] if is_written[channel] else old[channel] for channel in range(4)]
    return True, int.from_bytes(bytes(channels), "little")


def packets(folder: Path, tap: str) -> Iterator[Packet]:
    with (folder / f"tap-{tap}.jsonl").open() as lines:
        yield from map(json.loads, lines)


def check(folder: Path, tap: str, unit: Unit, next_tap: str | None) -> int:
    """The number of quads, all of which agree: in what they write, and in the samples that reach `next_tap`."""
    passed = (packet for packet in packets(folder, next_tap) if packet["packet"] == "quad") if next_tap else iter(())
    accesses = (packet for packet in packets(folder, f"{tap}_memory") if packet["packet"] == "access")
    count = 0
    for packet in packets(folder, tap):
        if packet["packet"] == "begin":
            state = packet
        if packet["packet"] != "quad":
            continue
        mask = packet["mask"]
        writes_color = state["color_target"] and (state["kind"] != "draw" or state["registers"]["target.write"][0])
        if mask and (writes_color if unit is blender else state["tested_by"] == tap):
            access = next(accesses)
            count += 1
            words = [list(lanes) for lanes in access["read"]]
            for bit in (bit for bit in range(32) if packet["mask"] >> bit & 1):
                sample, lane = divmod(bit, 4)
                lives, words[sample][lane] = unit(state, packet, sample, lane, words[sample][lane])
                if not lives:
                    mask &= ~(1 << bit)
            if (packet["x"], packet["y"], words) != (access["x"], access["y"], access["written"]):
                sys.exit(f"{tap}: from {packet} comes {words}, but the chip did {access}")
        if mask and next_tap:
            after = next(quad for quad in passed if quad["mask"])
            if (after["x"], after["y"], after["mask"]) != (packet["x"], packet["y"], mask):
                sys.exit(f"{tap}: {packet} leaves with the mask {mask}, but the chip put out {after}")
    if next(accesses, None):
        sys.exit(f"{tap} wrote more than its quads explain")
    return count


STAGES: list[tuple[str, Unit, str | None]] = [
    ("early_z", depth_unit, "fragment"),
    ("late_z", depth_unit, "framebuffer"),
    ("framebuffer", blender, None),
]

if __name__ == "__main__":
    for name, function, following in STAGES:
        print(f"{name}: {check(Path(sys.argv[1]), name, function, following):,} quads agree")
