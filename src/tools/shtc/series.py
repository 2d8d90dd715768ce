"""The snapshots of a run."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Sequence, Union, overload

import numpy as np

from shtc.errors import BadInput
from shtc.field import Array, Field, Index, stacked
from shtc.snapshot import Snapshot

if TYPE_CHECKING:
    import xarray


def read_series(fields: Sequence[Field], index: Index) -> Array:
    return stacked(len(fields), index, lambda i, rest: fields[i].read(rest))


class Snapshots(Sequence[Snapshot]):
    """In the order of time."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.paths = list(paths)

    @overload
    def __getitem__(self, index: int) -> Snapshot: ...

    @overload
    def __getitem__(self, index: slice) -> "Snapshots": ...

    def __getitem__(self, index: Union[int, slice]) -> Union[Snapshot, "Snapshots"]:
        if isinstance(index, slice):
            return Snapshots(self.paths[index])
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no snapshot {index}, among {len(self)} so far")
        return Snapshot(self.paths[index])

    def __len__(self) -> int:
        return len(self.paths)

    def __repr__(self) -> str:
        return f"<{len(self)} snapshots>"

    def at(self, time: float) -> Snapshot:
        """The nearest, found by bisection."""
        low, high = 0, len(self) - 1
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self[middle].time < time else (low, middle)
        before, after = self[low], self[high]
        return before if time - before.time < after.time - time else after

    def to_xarray(self) -> "xarray.Dataset":
        """With time as the first axis. Values are read as they are used."""
        from shtc.labelled import dataset
        last, series = self[-1], list(self)
        if not all(map(last.is_like, series)):
            raise BadInput("the snapshots hold different fields or points, as after a change of "
                           "`output`; take a slice of those that are alike")
        times = np.array([snapshot.time for snapshot in series])

        def over_time(field: Field) -> Field:
            return Field(field.name, {"time": times, **field.coords}, field.dtype,
                         partial(read_series, [snapshot.fields[field.name] for snapshot in series]))

        return dataset(map(over_time, last.fields.values()), {"system": last.system})
