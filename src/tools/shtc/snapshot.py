"""Snapshots, and the maps of monitors, which are laid out alike.

No file is held open, so a run may go on writing beside them.
"""

import contextlib
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Iterator, Mapping, Optional, Sequence

import h5py
import numpy as np

from shtc.case import PathLike
from shtc.errors import FileError, not_found
from shtc.field import Array, Field, Index, stacked

if TYPE_CHECKING:
    import xarray


@contextlib.contextmanager
def opened(path: PathLike) -> Iterator[h5py.File]:
    """Through Python's own file, which takes no lock: cluster file systems often refuse them."""
    try:
        with open(path, "rb", buffering=0) as raw, h5py.File(raw, "r") as file:
            yield file
    except FileError:
        raise
    except (OSError, KeyError, RuntimeError) as error:
        raise FileError(f"cannot read {path}: {error}") from error


def read_stored(path: Path, name: str, index: Index) -> Array:
    with opened(path) as file:
        return file[name][index]


def stored_field(path: Path, name: str, dataset: h5py.Dataset) -> Field:
    scales = [dim[0] for dim in dataset.dims]
    coords = {scale.name.lstrip("/"): scale[()] for scale in scales}
    return Field(name, {dim: values.astype(int) if dim.endswith("component") else values
                        for dim, values in coords.items()}, dataset.dtype,
                 partial(read_stored, path, name))


def read_transform(path: Path, name: str, count: int, index: Index) -> Array:
    """All parts come from one version of the file, which a checkpoint replaces."""
    with opened(path) as file:
        return stacked(count, index, lambda i, rest: (
            file[f"{name}_real_{i}"][rest] + 1j * file[f"{name}_imag_{i}"][rest]))


def transform(path: Path, name: str, first: Field, frequencies: Sequence[float]) -> Field:
    return Field(name, {"frequency": np.array(frequencies, dtype=float), **first.coords},
                 np.result_type(first.dtype, np.complex64),
                 partial(read_transform, path, name, len(frequencies)))


class Snapshot(Mapping[str, Array]):
    """`snapshot["E"]` and `snapshot["E3"]` read arrays, indexed z, y, x, and then the component."""

    def __init__(self, path: PathLike, frequencies: Optional[Sequence[float]] = None) -> None:
        """With the `frequencies` of a Fourier monitor, its fields are complex."""
        self.path = Path(path).absolute()
        with opened(self.path) as file:
            self.time, self.step = float(file.attrs["time"]), int(file.attrs["step"])
            self.cells = [int(n) for n in file.attrs["cells"]]
            self.system = str(np.asarray(file.attrs["system"]).astype(str))
            names = [name for name in file if not frequencies or name.endswith("_real_0")]
            self.fields = {name: stored_field(self.path, name, file[name])
                           for name in names if "place" in file[name].attrs}
        if frequencies:
            firsts = {name.removesuffix("_real_0"): field for name, field in self.fields.items()}
            self.fields = {name: transform(self.path, name, first, frequencies)
                           for name, first in firsts.items()}
        self.components: dict[str, tuple[str, Optional[int]]] = {}  # their fields and numbers
        for name, field in self.fields.items():
            if field.dims[-1].endswith("component"):
                self.components.update({f"{name}{suffix}": (name, i) for i, suffix
                                        in enumerate(field.coords[field.dims[-1]])})
            else:
                self.components[name] = (name, None)

    def field(self, name: str) -> Field:
        """A field or a component, with its coordinates, and not read yet."""
        if name in self.fields:
            return self.fields[name]
        whole, number = self.components.get(name, (name, None))
        if number is None:
            raise not_found(self.path, "field", name, sorted({*self.fields, *self.components}))
        return self.fields[whole].component(name, number)

    def __getitem__(self, name: str) -> Array:
        return self.field(name)[...]

    def __contains__(self, name: object) -> bool:
        return name in self.fields or name in self.components

    def __iter__(self) -> Iterator[str]:
        return iter(self.fields)

    def __len__(self) -> int:
        return len(self.fields)

    def __repr__(self) -> str:
        return f"<Snapshot at t = {self.time:g}: {' '.join(self)}>"

    def is_like(self, other: "Snapshot") -> bool:
        """Whether both hold the same fields at the same points. A resumed run may change them."""
        def layout(snapshot: Snapshot) -> object:
            return {name: [points.tolist() for points in field.coords.values()]
                    for name, field in snapshot.fields.items()}
        return layout(self) == layout(other)

    def to_xarray(self) -> "xarray.Dataset":
        """Values are read as they are used."""
        from shtc.labelled import dataset
        return dataset(self.fields.values(),
                       {"time": self.time, "step": self.step, "system": self.system})
