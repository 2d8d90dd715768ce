"""Weak scaling from one rank to two, and what the model of shtc-scaling makes of it."""

import tempfile
from pathlib import Path
from typing import Iterator

import problems
import solver
from options import Options
from shtc_tools.scaling import model
from shtc_tools.scaling.measure import Measurement
from studies import Job, divided_axis, doubled, fastest
from table import grid_name, scheme_name, table

NETWORK = model.Network(latency=2e-6, bandwidth=5e8)


def job(scheme: str, cells: list[int], block: list[int]) -> Job:
    """Cells and step keep their size."""
    launcher = () if cells == block else solver.TWO_RANKS
    if scheme == "fdtd":
        return Job(problems.BASE, problems.glass_lattice(cells, block), launcher)
    if len(cells) == 3:
        return Job(problems.BASE, problems.streaming(scheme, cells), launcher)
    return Job(f"paper/maxwell-{scheme}", {
        "grid.cells": cells, "grid.upper": [n / 50 - 1 for n in cells],
        "time": {"end": 0.5, "dt": 0.001}, "output": None}, launcher)


def modelled(one: Measurement, two: Measurement) -> list[str]:
    many = model.predict("weak", two, NETWORK)[-1]
    return [f"{many.messages:.0f}, {many.message_bytes / 1e6:.2g} MB",
            f"{two.per_step['reductions']:.2g}",
            *(f"{seconds / many.step_seconds:.0%}"
              for seconds in (many.copying, many.waiting, many.reductions)),
            *(f"{many.rank_speed / base.rank_speed:.0%}" for base in (two, one))]


def rows(scheme: str, block: list[int], rounds: int, folder: Path) -> Iterator[list[str]]:
    grids = [block, doubled(block, len(block) - 1), doubled(block, 0)]
    one, *pairs = fastest([job(scheme, cells, block) for cells in grids], rounds, folder)
    for two in pairs:
        yield [scheme_name(scheme), grid_name(block), divided_axis(two),
               f"{two.rank_speed / one.rank_speed:.0%}",
               *([""] * 7 if two.may_chain else modelled(one, two))]


def weak_scaling(options: Options) -> str:
    with tempfile.TemporaryDirectory() as folder:
        return table(["scheme", "block", "divided along", "measured on 2 ranks",
                      "model: messages a step", "reductions a step", "copying", "waiting",
                      "reducing", "efficiency against 2 ranks", "against 1"],
                     [row for block in ([100] * 2, [32 if options.small else 128] * 3)
                      for scheme in ("fdtd", "simm", "htc")
                      for row in rows(scheme, block, options.rounds, Path(folder))])
