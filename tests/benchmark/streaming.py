"""3D Maxwell well out of cache: bandwidth, memory, and time against size."""

import math
from pathlib import Path

import solver
from table import table

GRIDS = ([120, 120, 120], [256, 256, 264])  # the second has ten times the cells
STEPS, HISTORY = 12, 4
STATE, HALF, HESSIAN = 48, 24, 32  # bytes a cell: both places, one place, one place's Hessian


def htc_bytes(_: solver.Run) -> float:
    """The plan of order 7 reads 24 registers and writes 11. Each stage reads and writes duals."""
    return (24 + 11 + 2 * 9) * STATE


def simm_bytes(result: solver.Run) -> float:
    """Each array that a sweep of a small step reads or writes counts once."""
    evaluate = 9 * HALF + HESSIAN
    history = sum(min(step, HISTORY) for step in range(STEPS)) / STEPS
    predict = (history + 1) * HALF + 2 * HESSIAN
    accept = 8 * HALF
    precondition = 2 * HALF + HESSIAN
    around_cg = 10 * HALF + precondition + HESSIAN
    iterate_cg = 20 * HALF + precondition + 2 * HESSIAN
    return (predict + evaluate + accept
            + result.per_step("picard_iterations") * (around_cg + evaluate)
            + result.per_step("linear_iterations") * iterate_cg)


def out_of_cache(_: Path) -> str:
    rows = []
    for scheme, traffic in (("simm", simm_bytes), ("htc", htc_bytes)):
        for cells in GRIDS:
            # The pulse and the step keep their size in cells, so both grids iterate alike.
            before = solver.triad()
            result = solver.run("waves/maxwell-3d", {
                "scheme.name": scheme, "grid": {"cells": cells, "lower": [-1, -1, -1],
                                                "upper": [n / 60 - 1 for n in cells]},
                "time": {"end": STEPS * 0.001, "dt": 0.001},
                "output": {"fields": ["D"], "plane": {"z": 0}}})
            triad = (before + solver.triad()) / 2
            rate = traffic(result) * result.summary["cell_steps_per_second"]
            rows.append((scheme.upper(), " × ".join(map(str, cells)),
                         f"{result.cell_nanoseconds:.0f}", f"{traffic(result):.0f}",
                         f"{rate / 1e9:.1f}", f"{triad / 1e9:.1f}", f"{rate / triad:.0%}",
                         f"{result.summary['peak_memory_bytes'] / math.prod(cells):.0f}"))
    return table(["scheme", "grid", "ns a cell", "bytes moved a cell", "GB/s", "triad, GB/s",
                  "share", "peak memory, bytes a cell"], rows)


def bandwidth_scaling(_: Path) -> str:
    rounds = [(solver.triad(1), solver.triad(2)) for _ in range(3)]
    one, two = (max(column) for column in zip(*rounds))
    return table(["triad on 1 rank, GB/s", "on 2 ranks", "efficiency"],
                 [(f"{one / 1e9:.1f}", f"{two / 1e9:.1f}", f"{two / one / 2:.0%}")])
