"""A case's set-up, as the solver understands it, without a run."""

import json
from dataclasses import dataclass
from typing import Any, Optional, Sequence

import numpy as np

from shtc import case as cases
from shtc import process
from shtc.errors import FileError
from shtc.field import AXES, Array
from shtc.snapshot import opened


def ask(case: cases.Case, settings: Sequence[str], warn: process.Warner = None) -> dict[str, Any]:
    return json.loads(process.output_of(*process.command("sketch", case, settings), warn))


def resolve(case: cases.Case, settings: Sequence[str] = (),
            warn: process.Warner = None) -> dict[str, Any]:
    """The case as it would run: with its defaults, and its numbers evaluated."""
    return cases.parse(ask(case, settings, warn)["case"])


@dataclass(frozen=True)
class Source:
    """A product of deltas, or the terms that have none."""
    strength: Array                  # at the sketch's points, or at the following
    points: Optional[Array] = None   # on the deltas' support; a row is x, y, z
    dimension: Optional[int] = None  # of that support


class Sketch:
    """Materials and sources on a fine lattice. Arrays are indexed z, y, x, with all three axes."""

    def __init__(self, case: cases.Case, settings: Sequence[str], box: Array) -> None:
        """`box` is two corners. They agree along the axes that the picture lacks."""
        corners = json.dumps(dict(zip(("lower", "upper"), box.tolist())))
        answer = ask(case, [*settings, "output.plane=null", f"output.box={corners}"])
        self.case = cases.parse(answer["case"])
        self.coordinates = {axis: np.array(answer[axis], dtype=float) for axis in AXES}
        self.materials: dict[str, Array] = {}
        self.unread: list[FileError] = []  # a run's results outlive its input files
        for material in answer["materials"]:
            section, _, name = material["key"].partition(".")
            name = f"shape of {name}" if section == "medium" else name  # it lacks constant factors
            try:
                values = (self.shaped(material["values"]) if "values" in material
                          else self.read(**self.case["materials"][name]))
            except FileError as error:
                self.unread.append(error)
                continue
            while name in self.materials:  # a medium may have several poles
                name += "'"
            self.materials[name] = values
        self.initial = [self.shaped(values) for values in answer["initial"]]  # or potentials
        self.sources = [self.source(entry) for entry in answer["sources"]]

    def shaped(self, values: Sequence[Optional[float]]) -> Array:
        shape = [len(self.coordinates[axis]) for axis in reversed(AXES)]
        return np.array(values, dtype=float).reshape(shape)

    def source(self, entry: dict[str, Any]) -> Source:
        if "strength" in entry:
            return Source(self.shaped(entry["strength"]))
        rows = np.array(entry["points"], dtype=float).reshape(-1, 4)
        return Source(rows[:, 3], rows[:, :3], entry["dimension"])

    def nearest(self, axis: int, count: int) -> Any:
        """Indices among `count` cells or vertices."""
        cells, lower, upper = (self.case["grid"][key][axis] for key in ("cells", "lower", "upper"))
        place = (self.coordinates[AXES[axis]] - lower) / (upper - lower) * cells
        return np.clip(place + (count - cells) / 2, 0, count - 1).astype(int)

    def read(self, file: str, dataset: str) -> Array:
        """A material's nearest values. Axes of length 1 may have been added or left out."""
        cells = self.case["grid"]["cells"]
        with opened(file) as stored:
            data = stored[dataset]
            long = [k for k, count in enumerate(data.shape) if count > 1]
            for extra in (0, 1):
                axes = [axis for axis in reversed(range(len(cells))) if cells[axis] + extra > 1]
                if [data.shape[k] for k in long] == [cells[axis] + extra for axis in axes]:
                    break
            else:
                raise FileError(f"{dataset} of {file} has the shape {data.shape}, which does not "
                                f"suit the grid's {cells} cells")
            wanted = {axis: self.nearest(axis, cells[axis] + extra) for axis in axes}
            window = [slice(None)] * data.ndim
            for k, indices in zip(long, wanted.values()):
                stride = max(1, (indices[-1] - indices[0]) // len(indices))
                window[k] = slice(indices[0], indices[-1] + 1, stride)
                indices[:] = (indices - indices[0]) // stride
            values = np.asarray(data[tuple(window)], dtype=float)
        picks = [wanted.get(axis, np.zeros(len(self.coordinates[AXES[axis]]), int))
                 for axis in (2, 1, 0)]
        return values.reshape([indices[-1] + 1 for indices in picks])[np.ix_(*picks)]
