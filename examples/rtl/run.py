"""Checks rasterizer.v against fillrate on Icarus Verilog."""

import argparse
import sys
from pathlib import Path

from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner


def main() -> int:
    here = Path(__file__).parent
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trace", nargs="?", default="demo", help="its first frame is checked")
    parser.add_argument("--cycles", type=int, default=2**63, metavar="N", help="check only fillrate's first N cycles")
    parser.add_argument("--verilog", type=Path, default=here / "rasterizer.v")
    parser.add_argument("--build", type=Path, default=here / "sim_build", help="the simulator's folder")
    options = parser.parse_args()

    runner = get_runner("icarus")
    runner.build(
        sources=[options.verilog],
        hdl_toplevel="rasterizer",
        build_dir=options.build,
        timescale=("1ns", "1ps"),
        always=True,
    )
    trace = options.trace if options.trace == "demo" else str(Path(options.trace).resolve())
    results = runner.test("testbench", "rasterizer", extra_env={"TRACE": trace, "CYCLES": str(options.cycles)})
    return int(get_results(results) != (1, 0))


if __name__ == "__main__":
    sys.exit(main())
