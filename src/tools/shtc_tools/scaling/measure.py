"""Figures of a study, out of the summaries of its runs."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import shtc
from shtc.case import sides
from shtc_tools.command import Failure, note
from shtc_tools.scaling.study import Study, point_folder

PHASES = ("compute", "halo", "reductions", "io")
STATISTICS = ("least", "mean", "most")


@dataclass(frozen=True)
class Measurement:
    """The fastest repeat, which the rest of the machine disturbed least."""
    ranks: int
    cells: list[int]
    partition: list[int]
    periodic: list[bool]
    repeats: int
    spread: float  # the slowest repeat over the fastest, less one
    step_seconds: float  # stepping alone: no setup, diagnostics or files
    phases: dict[str, dict[str, float]]  # seconds a step, by phase and statistic over the ranks
    per_step: dict[str, float]
    setup_seconds: float
    io_seconds: float
    peak_memory_bytes: int
    scheme: str
    order: int

    @property
    def is_staggered(self) -> bool:
        """Then a halo is one point shallower on one side."""
        return self.scheme in ("simm", "fdtd")

    @property
    def has_corners(self) -> bool:
        """Whether halos have edges and corners."""
        return self.scheme == "simm"

    @property
    def may_chain(self) -> bool:
        """Whether its sweeps may have shared passes through memory, which dividing x prevents."""
        return self.scheme == "fdtd" and len(self.cells) == 3 and self.partition[0] == 1

    @property
    def block(self) -> list[float]:
        return [n / parts for n, parts in zip(self.cells, self.partition)]

    @property
    def rank_speed(self) -> float:
        """Cell steps a second and rank. Efficiency is its ratio, in both kinds of study."""
        return math.prod(self.cells) / self.step_seconds / self.ranks


def finished_summary(run: Path) -> Optional[dict[str, Any]]:
    summary = shtc.load(run).summary if shtc.Result.exists(run) else {}
    return summary if summary.get("status") == "finished" else None


def periodic_axes(run: Path) -> list[bool]:
    return [low == "periodic" for low, _ in sides(shtc.load(run).case)]


def measure(folder: Path, repeats: int) -> Optional[Measurement]:
    runs = [folder / f"run-{i + 1}" for i in range(repeats)]
    summaries = {run: summary for run in runs if (summary := finished_summary(run))}
    if not summaries:
        return None
    times = {run: s["seconds"]["stepping"] / s["steps"] for run, s in summaries.items()}
    run = min(times, key=times.__getitem__)
    best, dimension, case = summaries[run], len(summaries[run]["cells"]), shtc.load(run).case
    return Measurement(
        ranks=best["ranks"], cells=best["cells"], partition=best["partition"][:dimension],
        periodic=periodic_axes(run), repeats=len(times),
        spread=max(times.values()) / times[run] - 1, step_seconds=times[run],
        phases={phase: {statistic: best["ranks_seconds"][phase][statistic] / best["steps"]
                        for statistic in STATISTICS} for phase in PHASES},
        per_step=best["per_step"], setup_seconds=best["seconds"]["setup"],
        io_seconds=best["seconds"]["output"] + best["seconds"]["checkpoint"],
        peak_memory_bytes=best["peak_memory_bytes"], scheme=case["scheme"]["name"],
        order=case["scheme"]["order"])


def measure_study(directory: Path, study: Study) -> list[Measurement]:
    """Of the rank counts that have finished so far."""
    measurements = []
    for point in study.points:
        folder = point_folder(directory, point.ranks)
        measurement = measure(folder, study.repeats)
        if measurement is None:
            note(f"ranks {point.ranks}: no finished run yet; its logs are in {folder}")
        else:
            measurements.append(measurement)
    if not measurements:
        raise Failure(f"no run in {directory} has finished")
    return measurements
