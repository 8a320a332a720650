"""Feeds rasterizer.v a trace's primitives under random back-pressure, and checks each quad against fillrate's."""

import os
import random
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import cocotb
import fillrate
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge

# The order in which rasterizer.v puts out its quads.
WALK = {"raster.walker": "box", "raster.order": "rows", "raster.tile": "16x16"}


@dataclass
class Case:
    primitive: dict[str, Any]
    samples: int
    quads: list[tuple[int, int, int]] = field(default_factory=list)


def golden_cases(trace: str, cycles: int) -> list[Case]:
    """Each primitive that the rasterizer finishes in these cycles of the first frame, with the quads that leave it."""
    replay = fillrate.Replay(trace, "ideal", WALK)
    replay.tap("raster", "early_z")
    is_cut_short = replay.step(cycles)
    cases, samples = [], 1
    for packet in replay.take_packets("raster"):
        if packet["packet"] == "begin":
            samples = (packet["color_target"] or packet["depth_target"] or {"samples": 1})["samples"]
        elif packet["packet"] == "primitive":
            cases.append(Case(packet, samples))
    last, is_draw = -1, False
    for packet in replay.take_packets("early_z"):
        if packet["packet"] == "begin":
            is_draw = packet["kind"] == "draw"
        elif packet["packet"] == "quad" and is_draw:
            if packet["first"]:
                # Those that are passed over have no quads.
                fields = packet["primitive"].items()
                last = next(at for at in range(last + 1, len(cases)) if fields <= cases[at].primitive.items())
            cases[last].quads.append((packet["x"], packet["y"], packet["mask"]))
    return cases[: max(last, 0)] if is_cut_short else cases


def pack(numbers: Iterable[int], bits: int) -> int:
    return sum(number % 2**bits << bits * place for place, number in enumerate(numbers))


async def feed(dut: Any, cases: list[Case]) -> None:
    for case in cases:
        assert case.samples in (1, 4), f"rasterizer.v cannot draw {case.samples} samples"
        dut.in_bounds.value = pack(case.primitive["bounds"], 16)
        dut.in_edges.value = pack((number for edge in case.primitive["edges"] for number in edge), 64)
        dut.in_multisampled.value = case.samples == 4
        dut.in_valid.value = 1
        await RisingEdge(dut.clock)
        while not dut.in_ready.value:
            await RisingEdge(dut.clock)
        dut.in_valid.value = 0
        while random.random() < 0.3:
            await RisingEdge(dut.clock)
    await RisingEdge(dut.clock)


@cocotb.test()
async def quads_are_fillrates(dut: Any) -> None:
    cases = golden_cases(os.environ["TRACE"], int(os.environ["CYCLES"]))
    expected = [(case, quad) for case in cases for quad in case.quads]
    assert expected, "the trace draws nothing to compare"

    Clock(dut.clock, 2, "ns").start()
    dut.reset.value, dut.in_valid.value, dut.out_ready.value = 1, 0, 0
    await ClockCycles(dut.clock, 2)
    dut.reset.value = 0
    feeding, count = cocotb.start_soon(feed(dut, cases)), 0
    # The rasterizer has one cycle of work for each quad of the bounds, so it has hung if it takes ten.
    for _ in range(
        sum(10 * (case.primitive["bounds"][2] // 2 + 2) * (case.primitive["bounds"][3] // 2 + 2) for case in cases)
    ):
        dut.out_ready.value = random.random() < 0.7
        await RisingEdge(dut.clock)
        if dut.out_valid.value and dut.out_ready.value:
            got = (int(dut.out_x.value), int(dut.out_y.value), int(dut.out_mask.value))
            assert count < len(expected), f"the first wrong quad is {got}, after the last of fillrate's"
            case, quad = expected[count]
            assert got == quad, (
                f"the first wrong quad is number {count}: (x, y, mask) is {got}, and fillrate has {quad}, "
                f"of the primitive with the bounds {case.primitive['bounds']}"
            )
            count += 1
        elif feeding.done() and dut.in_ready.value and not dut.out_valid.value:
            break
    assert count == len(expected), f"the first wrong quad is number {count}: {expected[count][1]} never came"
    cocotb.log.info(f"{count:,} quads of {len(cases):,} primitives agree")
