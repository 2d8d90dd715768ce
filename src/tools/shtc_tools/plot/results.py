"""The output folder of a run, which may still be going."""

import csv
import itertools
from pathlib import Path
from typing import Optional

import numpy as np

from shtc_tools.command import Failure
from shtc_tools.plot.snapshot import Array, Snapshot

Table = dict[str, Array]


def read_table(path: Path) -> Table:
    """Columns by name; none before the first row. A last line without its end is left out."""
    if not path.exists():
        return {}
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        header: list[str] = next(csv.reader(file), [])
        lines = (line for line in file if line.endswith("\n"))
        first = next(lines, None)
        if first is None:
            return {}
        try:
            rows = np.loadtxt(itertools.chain([first], lines), delimiter=",", ndmin=2)
        except ValueError as error:
            raise Failure(f"cannot read {path}: {error}", 4) from error
    if rows.shape[1] != len(header) or "time" not in header:
        raise Failure(f"cannot read {path}: its header is not that of its rows", 4)
    return dict(zip(header, rows.T))


class Results:
    def __init__(self, directory: Path) -> None:
        self.directory = directory
        if not self.exist(directory):
            raise Failure(f"{directory} is not the output folder of a run: it has no case.yaml")
        paths = (path for path in directory.glob("snapshots/*.h5") if path.stem.isdecimal())
        self.snapshot_paths = sorted(paths, key=lambda path: int(path.stem))

    @staticmethod
    def exist(directory: Path) -> bool:
        return (directory / "case.yaml").is_file()

    def snapshot(self, time: Optional[float] = None) -> Snapshot:
        """The one nearest to `time`, found by bisection; by default the last."""
        if not self.snapshot_paths:
            raise Failure(f"{self.directory} has no snapshot yet")
        if time is None:
            return Snapshot(self.snapshot_paths[-1])
        low, high = 0, len(self.snapshot_paths) - 1
        while high - low > 1:
            middle = (low + high) // 2
            if Snapshot(self.snapshot_paths[middle]).time < time:
                low = middle
            else:
                high = middle
        before, after = Snapshot(self.snapshot_paths[low]), Snapshot(self.snapshot_paths[high])
        return before if time - before.time < after.time - time else after

    def diagnostics(self) -> Table:
        return read_table(self.directory / "diagnostics.csv")

    def probes(self) -> Table:
        return read_table(self.directory / "probes.csv")
