"""Work against precision on the Kerr wave."""

import math
import statistics
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from matplotlib.figure import Figure

import rival
import solver
from options import Options
from table import table


@dataclass(frozen=True)
class Point:
    cells: int
    seconds: float
    error: float


# A label, a style, the scheme or None for Meep, and pairs of cells a side and steps to t = 4.
# The last run of the first series, which has Meep's default step, is the one to match.
SERIES: list[tuple[str, str, Optional[solver.Settings], list[tuple[int, int]]]] = [
    (f"Meep {rival.VERSION}", "k-^", None, [(64, 512), (128, 1024), (256, 2048)]),
    ("Meep, c dt/h = 0.7", "k:^", None, [(64, 366), (128, 732), (176, 1006)]),
    ("fdtd, order 2", "C2:D", {"name": "fdtd"}, [(64, 366), (128, 732), (192, 1098)]),
    ("fdtd, order 8, 4 in time", "C2-D", {"name": "fdtd", "order": 8, "time_order": 4},
     [(12, 64), (14, 72), (16, 84), (24, 124), (32, 200)]),
    ("HTC, order 2", "C0:o", {"name": "htc"}, [(64, 256), (128, 512), (256, 1024)]),
    ("HTC, order 4", "C0--o", {"name": "htc", "order": 4},
     [(32, 128), (64, 256), (128, 512)]),
    ("HTC, order 8", "C0-o", {"name": "htc", "order": 8},
     [(16, 60), (19, 64), (24, 90), (32, 120), (48, 200)]),
    ("SIMM, order 2", "C1:s", {"name": "simm"}, [(64, 512), (128, 1024), (256, 2048)]),
    ("SIMM, order 8, 4 in time", "C1-s", {"name": "simm", "order": 8, "time_order": 4},
     [(12, 120), (16, 160), (24, 280), (32, 500)]),
]
LONG_RUN = 3  # seconds


def measure(scheme: Optional[solver.Settings], cells: int, steps: int) -> Point:
    if scheme is None:
        return Point(cells, *rival.kerr_wave_run(cells, steps))
    result = solver.run("waves/kerr-wave", {"grid.cells": [cells, cells], "scheme": scheme,
                                            "time": {"end": 4, "dt": 4 / steps}})
    return Point(cells, result.seconds, result.last_row["error_l2_D3"] * math.sqrt(2) / 1.01)


def again(first: Point, scheme: Optional[solver.Settings], cells: int, steps: int) -> Point:
    """A long run averages the noise by itself."""
    return first if first.seconds > LONG_RUN else measure(scheme, cells, steps)


def median(rounds: tuple[Point, ...]) -> Point:
    return Point(rounds[0].cells, statistics.median(p.seconds for p in rounds), rounds[0].error)


def draw(curves: list[tuple[str, str, list[Point]]], path: Path) -> None:
    figure = Figure(figsize=(8.6, 4.4), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="stepping time on one core (s)",
                              ylabel="relative L2 error at t = 4",
                              title="Kerr wave; the numbers are cells a side")
    for label, style, points in curves:
        axes.plot([p.seconds for p in points], [p.error for p in points], style, label=label, ms=4)
        for point in points:
            axes.annotate(str(point.cells), (point.seconds, point.error), (4, 3), fontsize=7,
                          textcoords="offset points")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=9)
    figure.savefig(path, dpi=130)


def work_precision(options: Options) -> str:
    """Lists the fastest run of each series that is as accurate as Meep at 256^2, or its best."""
    rounds = [[[measure(scheme, *size) for size in sizes if size[0] <= 64 or not options.small]
               for _, _, scheme, sizes in SERIES]]
    rounds += [[[again(first, scheme, *size) for first, size in zip(firsts, sizes)]
                for firsts, (_, _, scheme, sizes) in zip(rounds[0], SERIES)]
               for _ in range(options.rounds - 1)]
    curves = [(label, style, [median(same) for same in zip(*runs)])
              for (label, style, _, _), runs in zip(SERIES, zip(*rounds))]
    draw(curves, options.output / "work-precision.png")
    rows, goal = [], curves[0][2][-1]
    for label, _, points in curves:
        point = next((p for p in points if p.error <= goal.error), points[-1])
        ratio = goal.seconds / point.seconds
        speed = f"{ratio:.3g}" if ratio < 100 else f"{ratio:.0f}"
        rows.append((label, f"{point.cells}²", f"{point.error:.1e}", f"{point.seconds:.3g}",
                     speed if point.error <= goal.error else f"{speed}, and less accurate"))
    return table(["solver", "grid", "error", "seconds", "Meep's time over this"], rows)
