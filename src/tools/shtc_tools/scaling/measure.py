"""Figures of a study, out of the summaries of its runs."""

import json
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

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
    def block(self) -> list[float]:
        return [n / parts for n, parts in zip(self.cells, self.partition)]

    @property
    def rank_speed(self) -> float:
        """Cell steps a second and rank. Efficiency is its ratio, in both kinds of study."""
        return math.prod(self.cells) / self.step_seconds / self.ranks


def finished_summary(run: Path) -> Optional[dict[str, Any]]:
    path = run / "summary.json"
    if not path.exists():
        return None
    try:
        summary = json.loads(path.read_text(encoding="utf-8"))
        return summary if summary["status"] == "finished" else None
    except (ValueError, KeyError) as error:
        raise Failure(f"{path} is damaged: {error}", 4) from error


def periodic_axes(run: Path, dimension: int) -> list[bool]:
    """From the case as run, where the boundary is one word or a list with an entry an axis."""
    line = re.search(r"^ +boundary: *\[?(.*)", (run / "case.yaml").read_text("utf-8"), re.M)
    entries = re.findall(r"\[[^\]]*\]|\w+", line.group(1)) if line else ["periodic"]
    return [("periodic" in entry) for entry in (entries * dimension)[:dimension]]


def scheme_setting(run: Path, key: str) -> str:
    """From the case as run, which has every key on a line of its own."""
    path = run / "case.yaml"
    found = re.search(rf"^scheme:\n(?: .*\n)*? +{key}: *(\w+)", path.read_text("utf-8"), re.M)
    if not found:
        raise Failure(f"{path} is damaged: it has no scheme.{key}", 4)
    return found.group(1)


def measure(folder: Path, repeats: int) -> Optional[Measurement]:
    runs = [folder / f"run-{i + 1}" for i in range(repeats)]
    summaries = {run: summary for run in runs if (summary := finished_summary(run))}
    if not summaries:
        return None
    times = {run: s["seconds"]["stepping"] / s["steps"] for run, s in summaries.items()}
    run = min(times, key=times.__getitem__)
    best, dimension = summaries[run], len(summaries[run]["cells"])
    return Measurement(
        ranks=best["ranks"], cells=best["cells"], partition=best["partition"][:dimension],
        periodic=periodic_axes(run, dimension), repeats=len(times),
        spread=max(times.values()) / times[run] - 1, step_seconds=times[run],
        phases={phase: {statistic: best["ranks_seconds"][phase][statistic] / best["steps"]
                        for statistic in STATISTICS} for phase in PHASES},
        per_step=best["per_step"], setup_seconds=best["seconds"]["setup"],
        io_seconds=best["seconds"]["output"] + best["seconds"]["checkpoint"],
        peak_memory_bytes=best["peak_memory_bytes"], scheme=scheme_setting(run, "name"),
        order=int(scheme_setting(run, "order")))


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
