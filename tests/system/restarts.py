"""Cases that between them use everything a checkpoint must hold, and how to compare their runs."""

import shutil
import xml.etree.ElementTree as ElementTree

import h5py
import numpy as np

from harness import Result, assert_close, changed, small_case

OUTPUT = {"output.every": 0.032, "output.diagnostics_every": 3,
          "probes": {"a": {"at": [0.3, 0.55]}, "edge": {"at": [0.5, 0]}}}
ACOUSTICS = {"system": "acoustics", "energy": "polytropic",
             "initial": {"rho": "2 + 0.3*sin(2*pi*x)*cos(2*pi*y)"}}
PULSE = {"D3": "0.3*exp(-((x - 0.5)^2 + (y - 0.5)^2)/0.04)"}

SHARED = {
    "plain": {},
    "cfl": {**ACOUSTICS, "time.dt": None, "time.cfl": 0.15},
    "typed": {"energy": "B^2/2 + sqrt(1 + D^2) + D^2/2", "exact": {"D3": "0.01*t"}},
    "files": {"energy": "linear", "materials.epsilon": {"file": "data.h5", "dataset": "/epsilon"},
              "initial.B": {"file": "data.h5", "dataset": "/B"}},
    "kerr": {"energy": "kerr", "parameters.chi3": 0.5},
    "walls-order6": {"grid.boundary": "wall", "scheme.order": 6, "initial": PULSE},
    "pml-source": {"grid.boundary": "pml", "grid.pml_cells": 4, "initial": PULSE,
                   "sources.D3": "sin(40*t)*exp(-((x - 0.4)^2 + (y - 0.5)^2)/0.02)"},
    "glm-3d": {"system": "maxwell-glm", "energy": "quartic", "probes": {"a": {"at": [0.3] * 3}},
               "grid": {"cells": [7, 6, 5], "lower": [0] * 3, "upper": [1] * 3},
               "initial": {"B1": "0.3*sin(2*pi*(x + z))", "phi": "0.2*cos(2*pi*y)"}},
}
VARIANTS = {
    **{f"{scheme}-{name}": (scheme, changes) for scheme in ("simm", "htc", "fdtd")
       for name, changes in SHARED.items()},
    "simm-time-order4": ("simm", {**ACOUSTICS, "scheme.time_order": 4, "scheme.order": 4}),
    "simm-fft": ("simm", {**ACOUSTICS, "scheme.preconditioner": "fft", "time.dt": 0.2,
                          "time.end": 4, "output.every": 1.3,
                          "initial.rho": "2 + 0.02*sin(2*pi*x)*cos(2*pi*y)"}),
    "simm-auto-large-step": ("simm", {"time.dt": 0.2, "time.end": 4, "output.every": 1.3}),
    "simm-glm-pml": ("simm", {"system": "maxwell-glm", "energy": "quartic", "grid.boundary": "pml",
                              "grid.pml_cells": 4, "initial": {**PULSE, "phi": "0.2*(x < 0.4)"}}),
    "simm-assembled": ("simm", {"scheme.preconditioner": "assembled"}),
    "htc-relaxation": ("htc", {"scheme.relaxation": True, "scheme.time_order": 3}),
    "fdtd-relaxation": ("fdtd", {"scheme.relaxation": True}),
    "fdtd-kerr-glass": ("fdtd", {**SHARED["pml-source"], "energy": "kerr", "time.dt": None,
                                 "time.cfl": 0.08, "scheme.order": 4, "scheme.time_order": 4,
                                 "materials.chi3": "2*(x > 0.45)", "initial.B3": PULSE["D3"]}),
    "htc-euler": ("htc", {"system": "euler", "energy": "ideal-gas",
                          "initial": {"rho": "1 + 0.2*sin(2*pi*(x + y))", "m1": "0.3",
                                      "m2": "0.1*cos(2*pi*x)", "rhoS": "0.1*cos(2*pi*y)"}}),
}


def variant(name):
    scheme, changes = VARIANTS[name]
    return changed(small_case(scheme, OUTPUT), changes)


def write_datasets(folder):
    y, x = np.meshgrid(np.arange(14) / 14, np.arange(18) / 18, indexing="ij")
    with h5py.File(folder / "data.h5", "w") as file:
        file["epsilon"] = 1 + (np.hypot(x - 0.5, y - 0.5) < 0.3)
        file["B"] = np.stack([0 * x, 0 * x, 0.1 * np.sin(2 * np.pi * (x + y))], axis=-1)


def step_of(checkpoint):
    return int(checkpoint.stem.removeprefix("step_"))


def copy_as_killed(result, step, name):
    """A copy of a run's folder as if it had died late, with its last checkpoint at `step`."""
    copy = Result(None, "", "", result.directory.parent / name)
    shutil.copytree(result.directory, copy.directory)
    assert step in map(step_of, copy.checkpoint_paths())
    for path in copy.checkpoint_paths():
        if step_of(path) > step:
            path.unlink()
    (copy.directory / "summary.json").unlink()
    return copy


def flip_bit(path, position, bit=0):
    data = bytearray(path.read_bytes())
    data[position] ^= 1 << bit
    path.write_bytes(data)


def flip_field_bit(path):
    """Damages the values of the largest dataset, which only a checksum can tell."""
    found = []
    with h5py.File(path, "r") as file:
        file.visititems(lambda _, item: found.append((item.nbytes, item.id.get_offset()))
                        if isinstance(item, h5py.Dataset) else None)
    size, offset = max(found)
    flip_bit(path, offset + size // 2, 4)


def series_times(result):
    root = ElementTree.parse(result.directory / "snapshots.xdmf3").getroot()
    return sorted({float(time.get("Value")) for time in root.iter("Time")})


def assert_same_run(actual, expected, tolerance=0.0):
    """The same snapshots and rows, with none doubled or missing. By default, the same bits."""
    assert [p.name for p in actual.snapshot_paths()] == [p.name for p in expected.snapshot_paths()]
    for mine, theirs in zip(actual.snapshots(), expected.snapshots()):
        assert (mine.step, mine.time) == (theirs.step, theirs.time)
        assert_close(mine.fields, theirs.fields, tolerance)
    assert series_times(actual) == [snapshot.time for snapshot in expected.snapshots()]
    assert not list(actual.directory.rglob("*.tmp"))
    has_probes = (expected.directory / "probes.csv").exists()
    if tolerance == 0:
        for name in ["diagnostics.csv"] + ["probes.csv"] * has_probes:
            assert (actual.directory / name).read_text() == (expected.directory / name).read_text()
        for key in ("status", "steps", "time", "largest_errors"):
            assert actual.summary()[key] == expected.summary()[key]
        return
    for column in ("step", "time", "energy", "energy_error"):
        assert_close(actual.diagnostics()[column], expected.diagnostics()[column], tolerance)
    if has_probes:
        assert_close(actual.probes(), expected.probes(), tolerance)
