"""Work against precision on the Kerr wave."""

import math
from dataclasses import dataclass
from pathlib import Path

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


# A label, a style, the scheme, and pairs of cells a side and steps to t = 4.
SERIES: list[tuple[str, str, solver.Settings, list[tuple[int, int]]]] = [
    ("HTC, order 2", "C0:o", {"name": "htc"}, [(64, 256), (128, 512), (256, 1024)]),
    ("HTC, order 4", "C0--o", {"name": "htc", "order": 4},
     [(32, 128), (64, 256), (128, 512)]),
    ("HTC, order 8", "C0-o", {"name": "htc", "order": 8},
     [(16, 60), (19, 64), (24, 90), (32, 120), (48, 200)]),
    ("SIMM, order 2", "C1:s", {"name": "simm"}, [(64, 512), (128, 1024), (256, 2048)]),
    ("SIMM, order 8, 4 in time", "C1-s", {"name": "simm", "order": 8, "time_order": 4},
     [(12, 120), (16, 160), (24, 280), (32, 500)]),
]


def measure(scheme: solver.Settings, cells: int, steps: int) -> Point:
    result = solver.fastest(5 if cells < 100 else 1, "waves/kerr-wave", {
        "grid.cells": [cells, cells], "scheme": scheme, "time": {"end": 4, "dt": 4 / steps}})
    return Point(cells, result.seconds, result.last_row["error_l2_D3"] * math.sqrt(2) / 1.01)


def draw(curves: list[tuple[str, str, list[Point]]], path: Path) -> None:
    figure = Figure(figsize=(7, 4.4), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="stepping time on one core (s)",
                              ylabel="relative L2 error at t = 4",
                              title="Kerr wave; the numbers are cells a side")
    for label, style, points in curves:
        axes.plot([p.seconds for p in points], [p.error for p in points], style, label=label, ms=4)
        for point in points:
            axes.annotate(str(point.cells), (point.seconds, point.error), (4, 3), fontsize=7,
                          textcoords="offset points")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right", fontsize=9)
    figure.savefig(path, dpi=130)


def work_precision(options: Options) -> str:
    """Lists the fastest run of each series that is as accurate as Meep at 256^2, or its best."""
    meep = [Point(cells, *min(rival.kerr_wave_run(cells) for _ in range(3)))
            for cells in (64, 128, 256)]
    curves = [(f"Meep {rival.VERSION}", "k-^", meep)]
    curves += [(label, style, [measure(scheme, *size) for size in sizes])
               for label, style, scheme, sizes in SERIES]
    draw(curves, options.output / "work-precision.png")
    rows = []
    for label, _, points in curves:
        point = next((p for p in points if p.error <= meep[-1].error), points[-1])
        rows.append((label, f"{point.cells}²", f"{point.error:.1e}", f"{point.seconds:.3g}",
                     f"{meep[-1].seconds / point.seconds:.3g}"))
    return table(["solver", "grid", "error", "seconds", "Meep's time over this"], rows)
