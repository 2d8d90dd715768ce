"""What a step of 3D Maxwell at order 2 costs out of cache, in time and in memory."""

import math
import statistics
import tempfile
from pathlib import Path
from typing import Iterator, Sequence

import dipole_box
import open_ems
import problems
import rival
import solver
from dipole_box import Box, Outcome
from options import Options
from table import grid_name, median_ratio, scheme_name, table

LAYERS: solver.Settings = {"grid.boundary": "pml", "grid.pml_cells": 16}
VARIANTS: dict[str, solver.Settings] = {
    "walls": {}, "layers": LAYERS,
    "layers, order 6, 4 in time": {**LAYERS, "scheme.order": 6, "scheme.time_order": 4}}


def run_fdtd(box: Box) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        result = solver.run_into(Path(folder), problems.BASE, box.settings("fdtd"))
        field = solver.read_table(Path(folder) / "probes.csv")["p.E3"][-1]
    return Outcome(result.seconds, result.whole_seconds, field)


def nanoseconds(box: Box, outcomes: Sequence[Outcome]) -> list[float]:
    return [1e9 * outcome.stepping / dipole_box.STEPS / box.cells**3 for outcome in outcomes]


def rows(label: str, box: Box, rounds: int) -> Iterator[list[str]]:
    """Stops the benchmark unless all find the same field, but for the grids' errors."""
    rivals = {"Meep": rival.box_rounds(box)}
    if box.is_smoothed:
        rivals["openEMS"] = (open_ems.run(box) for _ in range(rounds))
    ours, *theirs = zip(*([run_fdtd(box), *(next(turns) for turns in rivals.values())]
                          for _ in range(rounds)))
    for name, outcomes in zip(["fdtd", *rivals], [ours, *theirs]):
        if not math.isclose(outcomes[0].field, ours[0].field, rel_tol=0.2):
            raise SystemExit(f"{label}: {name} finds Ez = {outcomes[0].field}, "
                             f"but fdtd {ours[0].field}")
        times = nanoseconds(box, outcomes)
        yield [label * (outcomes is ours), name, f"{statistics.median(times):.1f}",
               "" if outcomes is ours else median_ratio(nanoseconds(box, ours), times),
               f"{statistics.median(outcome.whole for outcome in outcomes):.1f}"]


def papers_rows(box: Box) -> Iterator[list[str]]:
    """The same sphere, periodic. Their steps are long, so they start with a pulse and take few."""
    for scheme in ("htc", "simm"):
        result = solver.run(problems.BASE, problems.sphere(scheme, box.cells))
        yield ["", scheme_name(scheme), f"{result.cell_nanoseconds:.0f}", "", ""]


def against_rivals(options: Options) -> str:
    cells = 72 if options.small else 160
    return table([f"problem, {grid_name([cells] * 3)}", "solver", "ns a cell", "fdtd's over this",
                  "whole run, s"],
                 [*rows("glass sphere, smoothed", Box(cells, is_smoothed=True), options.rounds),
                  *rows("as a staircase", Box(cells), options.rounds), *papers_rows(Box(cells)),
                  *rows("uniform Kerr medium", Box(cells, is_kerr=True), options.rounds)])


def memory(options: Options) -> str:
    """The peak of the whole process, through set-up, two steps, snapshots and a checkpoint."""
    box, lines = Box(72 if options.small else 200, is_smoothed=True), []
    graded = f"1 + exp(-(x^2 + y^2 + z^2)/{problems.SPHERE_RADIUS}^2)"
    for label, glass in (("glass sphere", problems.SPHERE_GLASS), ("graded everywhere", graded)):
        runs = [solver.run(problems.BASE, {
            **box.settings("fdtd"), "materials.epsilon": glass, "time.end": 2 * box.dt,
            "checkpoint.every_steps": 2, **variant})
            for variant in VARIANTS.values()]
        lines.append([label, *(f"{run.summary['peak_memory_bytes'] / box.cells**3:.0f}"
                               for run in runs)])
    return table([f"peak bytes a cell, {grid_name([box.cells] * 3)}", *VARIANTS], lines)
