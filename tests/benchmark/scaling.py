"""Weak scaling from one rank to two, and what the model of shtc-scaling makes of it."""

import dataclasses
import tempfile
from pathlib import Path

import problems
import solver
from options import Options
from shtc_tools.scaling import model
from shtc_tools.scaling.measure import Measurement
from studies import Job, divided_axis, doubled, fastest, in_3d, large_blocks
from table import grid_name, scheme_name, table

NETWORK = model.Network(latency=2e-6, bandwidth=5e8)


def job(scheme: str, cells: list[int], block: list[int], axis: int) -> Job:
    """Cells and step keep their size."""
    launcher = () if cells == block else solver.TWO_RANKS
    if len(cells) == 3:
        return Job(problems.BASE, in_3d(scheme, cells, block, axis), launcher)
    if scheme == "fdtd":
        return Job(problems.BASE, problems.glass_lattice(cells, block, axis), launcher)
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


def row(scheme: str, block: list[int], axis: int, rounds: int, folder: Path) -> list[str]:
    alone = job(scheme, block, block, axis)
    one, apart, two = fastest([alone, dataclasses.replace(alone, copies=2),
                               job(scheme, doubled(block, axis), block, axis)], rounds, folder)
    return [scheme_name(scheme), grid_name(block), divided_axis(two),
            *(f"{run.rank_speed / one.rank_speed:.0%}" for run in (two, apart)),
            *([""] * 7 if two.may_chain else modelled(one, two))]


def weak_scaling(options: Options) -> str:
    with tempfile.TemporaryDirectory() as folder:
        return table(["scheme", "block", "divided along", "measured on 2 ranks", "two runs apart",
                      "model: messages a step", "reductions a step", "copying", "waiting",
                      "reducing", "efficiency against 2 ranks", "against 1"],
                     [row(scheme, block, axis, options.rounds, Path(folder))
                      for blocks in ([([100] * 2, 1), ([100] * 2, 0)], large_blocks(options.small))
                      for scheme in ("fdtd", "simm", "htc") for block, axis in blocks])
