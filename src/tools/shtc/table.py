"""The CSV files of a run."""

import csv
import itertools
from pathlib import Path
from typing import TYPE_CHECKING, Iterator, Mapping

import numpy as np

from shtc.errors import FileError, not_found
from shtc.field import Array

if TYPE_CHECKING:
    import xarray


def read_columns(path: Path, coordinate: str) -> dict[str, Array]:
    """None before the first row. A last line that lacks its end is still being written."""
    if not path.exists():
        return {}
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        header: list[str] = next(csv.reader(file), [])
        lines = itertools.takewhile(lambda line: line.endswith("\n"), file)
        first = next(lines, None)
        if first is None:
            return {}
        try:
            rows = np.loadtxt(itertools.chain([first], lines), delimiter=",", ndmin=2)
        except ValueError as error:
            raise FileError(f"cannot read {path}: {error}") from error
    if rows.shape[1] != len(header) or coordinate not in header:
        raise FileError(f"cannot read {path}: its header is not that of its rows")
    return dict(zip(header, rows.T))


class Table(Mapping[str, Array]):
    """Columns by name, as they were at one moment, so all are of one length."""

    def __init__(self, path: Path, coordinate: str = "time") -> None:
        self.path, self.coordinate = path, coordinate
        self._columns = read_columns(path, coordinate)

    def __getitem__(self, name: str) -> Array:
        if name not in self._columns:
            raise not_found(self.path, "column", name, self)
        return self._columns[name].copy()

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        rows = len(self.get(self.coordinate, ()))
        return f"<Table of {rows} rows: {' '.join(self)}>"

    def to_xarray(self) -> "xarray.Dataset":
        import xarray
        return xarray.Dataset({name: (self.coordinate, self[name]) for name in self})
