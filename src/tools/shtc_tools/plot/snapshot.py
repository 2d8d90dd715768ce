"""Lines and planes out of a snapshot. Only the points that are drawn are read."""

import contextlib
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Optional

import h5py
import numpy as np
from numpy.typing import NDArray

from shtc_tools.command import Failure

Array = NDArray[np.float64]
AXES = "xyz"
SUFFIXES = {3: ["1", "2", "3"], 6: ["11", "22", "33", "23", "13", "12"]}
MOST_POINTS = {1: 100_000, 2: 2048}  # along an axis of a line and of a map; more are strided over


@dataclass(frozen=True)
class Plane:
    axis: str
    position: float


@dataclass(frozen=True)
class Cut:
    """`values` has the axes of `coordinates` in reverse: z, y, x, as in the file."""
    label: str
    values: Array
    coordinates: dict[str, Array]
    fixed: dict[str, float]


class Snapshot:
    """Holds no open file, so a run may go on writing beside it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.components: dict[str, tuple[str, Optional[int]]] = {}
        self.coordinates: dict[str, dict[str, Array]] = {}
        with self._open() as file:
            self.time, self.step = float(file.attrs["time"]), int(file.attrs["step"])
            self.cells = [int(n) for n in file.attrs["cells"]]
            self.system = np.asarray(file.attrs["system"]).astype(str).item()
            for name, dataset in file.items():
                if "place" in dataset.attrs:
                    self._add_field(name, dataset)

    @contextlib.contextmanager
    def _open(self) -> Iterator[h5py.File]:
        try:
            with h5py.File(self.path, "r") as file:
                yield file
        except (OSError, KeyError, RuntimeError) as error:
            raise Failure(f"cannot read the snapshot {self.path}: {error}", 4) from error

    def _add_field(self, name: str, dataset: h5py.Dataset) -> None:
        dimension = len(self.cells)
        self.coordinates[name] = {AXES[k]: dataset.dims[dimension - 1 - k][0][()]
                                  for k in range(dimension)}
        if dataset.ndim == dimension:
            self.components[name] = (name, None)
        else:
            self.components.update({name + suffix: (name, i) for i, suffix
                                    in enumerate(SUFFIXES.get(dataset.shape[-1], []))})

    def field_of(self, name: str) -> str:
        if name in self.components:
            return self.components[name][0]
        if name in self.coordinates:
            return name
        known = " ".join(sorted({*self.coordinates, *self.components}))
        raise Failure(f"{self.path} has no field '{name}'; it has {known}")

    def extents(self) -> dict[str, tuple[float, float]]:
        """Of the axes along which every field has more than one point."""
        fields = self.coordinates.values()
        return {axis: (min(c[axis][0] for c in fields), max(c[axis][-1] for c in fields))
                for axis in AXES[:len(self.cells)] if all(len(c[axis]) > 1 for c in fields)}

    def cut(self, name: str, planes: tuple[Plane, ...]) -> Cut:
        """A component, or a field's magnitude, on the points nearest to the planes."""
        field = self.field_of(name)
        points, positions = self.coordinates[field], {p.axis: p.position for p in planes}
        free = [axis for axis in self.extents() if axis not in positions]
        nearest = {axis: int(np.argmin(abs(c - positions.get(axis, c[0]))))
                   for axis, c in points.items() if axis not in free}
        strides = {axis: slice(None, None, -(-len(points[axis]) // MOST_POINTS[len(free)]))
                   for axis in free}
        index = [nearest.get(axis, strides.get(axis)) for axis in reversed(points)]
        component = self.components.get(name, (field, None))[1]
        if component is not None:
            index.append(component)
        with self._open() as file:
            values = np.asarray(file[field][tuple(index)], dtype=float)
        if name not in self.components:
            values[..., 3:] *= np.sqrt(2)  # a tensor's off-diagonals count twice
            name, values = f"|{name}|", np.linalg.norm(values, axis=-1)
        return Cut(name, values, {axis: points[axis][strides[axis]] for axis in free},
                   {axis: float(points[axis][i]) for axis, i in nearest.items()})
