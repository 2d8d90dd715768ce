"""Runs that take turns, each measured as shtc-scaling would: by the fastest of its rounds."""

import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

import solver
from shtc_tools.scaling import measure
from shtc_tools.scaling.measure import Measurement


@dataclass(frozen=True)
class Job:
    case: str
    settings: solver.Settings
    launcher: Sequence[str] = solver.TWO_RANKS
    program: Path = solver.PROGRAM

    def run(self, parent: Path) -> Measurement:
        folder = Path(tempfile.mkdtemp(dir=parent))
        solver.run_into(folder / "run-1", self.case, self.settings, program=self.program,
                        launcher=self.launcher)
        measured = measure.measure(folder, 1)
        shutil.rmtree(folder)
        assert measured
        return measured


def fastest(jobs: Sequence[Job], rounds: int, folder: Path) -> list[Measurement]:
    turns = [[job.run(folder) for job in jobs] for _ in range(rounds)]
    return [min(runs, key=lambda run: run.step_seconds) for runs in zip(*turns)]


def doubled(block: Sequence[int], axis: int) -> list[int]:
    """A grid that two ranks divide along that axis."""
    return [2 * n if k == axis else n for k, n in enumerate(block)]


def divided_axis(measured: Measurement) -> str:
    return "xyz"[measured.partition.index(2)]
