"""The output folder of a run, which may still be going."""

import json
from pathlib import Path
from typing import Any, Callable, Iterator, Mapping, Optional

import numpy as np

from shtc import case as cases
from shtc.errors import BadInput, FileError, NotFound, not_found
from shtc.inversion import Resonance, resonances
from shtc.series import Snapshots
from shtc.snapshot import Snapshot
from shtc.table import Table


def parsed(path: Path, parse: Callable[[str], Any]) -> dict[str, Any]:
    try:
        return dict(parse(path.read_text(encoding="utf-8")))
    except (OSError, TypeError, ValueError) as error:
        raise FileError(f"{path} is damaged: {error}") from error


class Monitors(Mapping[str, Any]):
    """Those that have been written: a Table for a flux, and a Snapshot for a map."""

    def __init__(self, directory: Path, specifications: Mapping[str, Any]) -> None:
        self.directory, self.specifications = directory, specifications

    def path(self, name: str) -> Path:
        ending = "csv" if "flux" in self.specifications[name] else "h5"
        return self.directory / "monitors" / f"{name}.{ending}"

    def __getitem__(self, name: str) -> Any:
        if name not in self.specifications:
            raise not_found(self.directory, "monitor", name, self.specifications)
        path, monitor = self.path(name), self.specifications[name]
        if not path.exists():
            raise NotFound(f"{path} is not there yet; monitors are written with each checkpoint")
        if "flux" in monitor:
            return Table(path, "frequency")
        return Snapshot(path, monitor["frequencies"] if "fourier" in monitor else None)

    def __iter__(self) -> Iterator[str]:
        return (name for name in self.specifications if self.path(name).exists())

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return f"<Monitors: {' '.join(self)}>"


class Result:
    """Reads nothing until it is asked, and then what the folder holds at that moment."""

    def __init__(self, directory: cases.PathLike) -> None:
        if not self.exists(directory):
            raise BadInput(f"{directory} is not the output folder of a run: it has no case.yaml")
        self.directory = Path(directory).absolute()
        self._tables: dict[str, tuple[object, Table]] = {}

    @staticmethod
    def exists(directory: cases.PathLike) -> bool:
        return Path(directory, "case.yaml").is_file()

    def __repr__(self) -> str:
        return f"<Result in {self.directory}: {self.summary['status']}>"

    @property
    def case(self) -> dict[str, Any]:
        """As it ran, with defaults and overrides filled in."""
        return parsed(self.directory / "case.yaml", cases.parse)

    @property
    def summary(self) -> dict[str, Any]:
        """Before the first checkpoint it has only a status."""
        path = self.directory / "summary.json"
        return parsed(path, json.loads) if path.exists() else {"status": "running"}

    def _table(self, name: str) -> Table:
        path = self.directory / name
        version = path.exists() and (path.stat().st_mtime_ns, path.stat().st_size)
        if name not in self._tables or self._tables[name][0] != version:
            self._tables[name] = version, Table(path)
        return self._tables[name][1]

    @property
    def diagnostics(self) -> Table:
        return self._table("diagnostics.csv")

    @property
    def probes(self) -> Table:
        return self._table("probes.csv")

    @property
    def snapshots(self) -> Snapshots:
        paths = (path for path in self.directory.glob("snapshots/*.h5") if path.stem.isdecimal())
        return Snapshots(sorted(paths, key=lambda path: int(path.stem)))

    @property
    def checkpoints(self) -> list[Path]:
        return sorted(self.directory.glob("checkpoints/step_*.h5"))

    @property
    def monitors(self) -> Monitors:
        return Monitors(self.directory, self.case.get("monitors", {}))

    @property
    def reference(self) -> "Result":
        """The run that its fluxes subtract, or else the one that `run` has made for it."""
        own = self.directory / "reference"  # found even where the folder has been moved
        for monitor in self.case.get("monitors", {}).values():
            if "subtract" in monitor:
                moved = not self.exists(monitor["subtract"]) and self.exists(own)
                return Result(own if moved else monitor["subtract"])
        return Result(own)

    def quiet_from(self) -> Optional[float]:
        """The time from which the sources do no more work, or None if they have not ended."""
        table = self.diagnostics
        if "source_work" not in table:
            return float(table["time"][0])
        work = table["source_work"]
        active = np.flatnonzero(abs(work - work[-1]) > 1e-7 * np.max(abs(work)))
        first = active[-1] + 1 if active.size else 0
        return float(table["time"][first]) if first < len(work) - 1 else None

    def resonances(self, column: str, band: Optional[tuple[float, float]] = None, *,
                   start: Optional[float] = None, end: Optional[float] = None) -> list[Resonance]:
        """Those in a column of the probes, by default from the end of the sources on."""
        probes = self.probes
        signal, start = probes[column], self.quiet_from() if start is None else start
        if start is None:
            raise BadInput("the sources work up to the last row of diagnostics.csv, and resonances "
                           "ring only after them; run for longer, or say when to start")
        return resonances(probes["time"], signal, band, start=start, end=end)


def load(directory: cases.PathLike) -> Result:
    return Result(directory)
