"""Runs that take turns, each measured as shtc-scaling would: by the fastest of its rounds."""

import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

import problems
import solver
from shtc_tools.scaling import measure
from shtc_tools.scaling.measure import Measurement


@dataclass(frozen=True)
class Job:
    case: str
    settings: solver.Settings
    launcher: Sequence[str] = solver.TWO_RANKS
    program: Path = solver.PROGRAM
    copies: int = 1  # that run at once, without a word between them

    def run(self, parent: Path) -> Measurement:
        """The slowest copy's."""
        with ThreadPoolExecutor(self.copies) as pool:
            return max(pool.map(self.run_copy, [parent] * self.copies),
                       key=lambda run: run.step_seconds)

    def run_copy(self, parent: Path) -> Measurement:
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


def large_blocks(small: bool) -> list[tuple[list[int], int]]:
    """With the axis along which to double each. The solver divides x only among long blocks."""
    return [([32] * 3, 2), ([96, 18, 18], 0)] if small else [([128] * 3, 2), ([384, 72, 72], 0)]


def in_3d(scheme: str, cells: list[int], block: list[int], axis: int) -> solver.Settings:
    if scheme == "fdtd":
        return problems.glass_lattice(cells, block, axis)
    return problems.streaming(scheme, cells)


def divided_axis(measured: Measurement) -> str:
    return "xyz"[measured.partition.index(2)]
