"""Plots cycles against FIFO depth for three memory latencies: python plot_sweep.py [TRACE [OUT.png]]"""

import sys

import fillrate
import matplotlib.pyplot as plt
import pandas as pd


def main(trace: str = "demo", out: str = "sweep.png") -> None:
    rows = fillrate.sweep(trace, {"fifo.depth": [1, 4, 16, 64], "memory.latency": [20, 100, 400]}, frames=0)
    cycles = pd.DataFrame(rows).pivot(index="fifo.depth", columns="memory.latency", values="cycles")
    cycles.plot(logx=True, marker="o", ylabel="cycles", title=trace).set_ylim(bottom=0)
    plt.savefig(out)


if __name__ == "__main__":
    main(*sys.argv[1:])
