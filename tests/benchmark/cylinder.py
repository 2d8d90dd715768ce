"""Scattering by a dielectric cylinder: how long each solver steps to be within 1% of Mie."""

import functools
import math
import tempfile
from pathlib import Path
from typing import Callable

import numpy as np

import mie
import problems
import rival
import solver
from accuracy import Point
from options import Options
from table import table

CELLS_A_RADIUS = (12, 16, 24, 32, 48, 64, 96)
# A scheme, its c dt/h, and the finest grid that is worth the wait.
SCHEMES: dict[str, tuple[solver.Settings, float, int]] = {
    "HTC, order 6, 4 in time": ({"name": "htc", "order": 6, "time_order": 4}, 1.0, 96),
    "SIMM, order 8": ({"name": "simm", "order": 8}, 0.5, 32),
}
Solvers = dict[str, tuple[Callable[[int], Point], int]]


def run_shtc(scheme: solver.Settings, step: float, polarisation: str, cells: int) -> Point:
    driven, dual = {"Ez": ("D3", "E3"), "Hz": ("B3", "H3")}[polarisation]
    step = min(step, cells / 20)  # layers of few cells are stiff
    with tempfile.TemporaryDirectory() as folder:
        result = solver.run_into(Path(folder), problems.BASE, {
            "energy": "linear", "parameters": None, "initial": None, "output": None,
            "materials.epsilon": f"if(x^2 + y^2 < 1, {mie.INDEX**2}, 1)",
            "grid": {"cells": [round(2 * mie.HALF_WIDTH * cells)] * 2, "lower": -mie.HALF_WIDTH,
                     "upper": mie.HALF_WIDTH, "boundary": "pml",
                     "pml_cells": round(mie.LAYER * cells)},
            "sources": {driven: mie.SOURCE_FORMULA},
            "probes": {f"p{i}": {"at": at} for i, at in enumerate(mie.PROBES)},
            "scheme": scheme, "time": {"end": mie.END, "dt": step / cells}})
        probes = solver.read_table(Path(folder) / "probes.csv")
    values = np.array([probes[f"p{i}.{dual}"] for i in range(len(mie.PROBES))])
    return Point(cells, result.seconds, mie.error(polarisation, probes["time"], values))


def run_meep(polarisation: str, cells: int) -> Point:
    seconds, times, values = rival.cylinder_run(polarisation, cells)
    return Point(cells, seconds, mie.error(polarisation, times, values))


def seconds_to(target: float, points: list[Point]) -> float:
    """Between the last two grids, as a power of the error. Otherwise the last grid's own."""
    fine = points[-1]
    if len(points) == 1 or not fine.error <= target:
        return fine.seconds
    coarse = points[-2]
    share = math.log(coarse.error / target) / math.log(coarse.error / fine.error)
    return coarse.seconds * (fine.seconds / coarse.seconds)**share


def refine(solvers: Solvers, target: float) -> dict[str, list[Point]]:
    """On each grid in turn, runs the solvers that have not yet met the target."""
    series: dict[str, list[Point]] = {name: [] for name in solvers}
    for cells in CELLS_A_RADIUS:
        for name, (run, finest) in solvers.items():
            if cells <= finest and not any(point.error <= target for point in series[name]):
                series[name].append(run(cells))
    return series


def time_to_accuracy(options: Options) -> str:
    target, meep, rows = 0.1 if options.small else 0.01, f"Meep {rival.VERSION}", []
    for polarisation in ("Ez", "Hz"):
        solvers: Solvers = {
            meep: (functools.partial(run_meep, polarisation), CELLS_A_RADIUS[-1]),
            **{name: (functools.partial(run_shtc, scheme, step, polarisation), finest)
               for name, (scheme, step, finest) in SCHEMES.items()}}
        series = refine(solvers, target)
        if not series[meep][-1].error <= target:
            raise SystemExit(f"the cylinder: Meep does not converge to Mie's {polarisation}")
        for name, points in series.items():
            seconds = seconds_to(target, points)
            bound = "" if points[-1].error <= target else "more than "
            rows.append((polarisation, name, ", ".join(str(point.cells) for point in points),
                         ", ".join(f"{100 * point.error:.2g}" for point in points),
                         f"{bound}{seconds:.3g}",
                         f"{bound}{seconds / seconds_to(target, series[meep]):.3g}"))
    return table(["field", "solver", "cells a radius", "error, %", f"seconds to {target:.0%}",
                  "over Meep's"], rows)
