"""Materials and initial data from HDF5 datasets."""

import h5py
import numpy as np
import pytest

from harness import assert_close, changed, small_case
from ramps import ramp_case

STYLES = {
    "float32": {"dtype": "f4"},
    "big-endian": {"dtype": ">f8"},
    "int16": {"dtype": "i2", "chunks": (2, 3, 5)},
    "bool": {"dtype": "?"},
    "gzip": {"dtype": "f8", "compression": "gzip", "shuffle": True, "fletcher32": True},
}


def source(name="/data"):
    return {"file": "input.h5", "dataset": name}


def store(folder, values, name="/data", **options):
    with h5py.File(folder / "input.h5", "a") as file:
        values = np.asarray(values, options.get("dtype"))
        return file.create_dataset(name, data=values, **options)[()]


def noise(*shape):
    return np.random.default_rng(1).uniform(1, 9, shape)


def test_files_as_h5py_writes_them(shtc, tmp_path):
    names = dict(zip(("B1", "B2", "B3", "D1", "D2"), STYLES))
    stored = [store(tmp_path, noise(6, 8, 12) * (noise(6, 8, 12) > 4), f"/a group/{style}",
                    **STYLES[style]) for style in names.values()]
    case = changed(ramp_case(3, "htc"), {
        "system": "maxwell",
        "initial": {name: source(f"/a group/{style}") for name, style in names.items()}})
    snapshot = shtc.run(case, ranks=3, env={"SHTC_IO_BUFFER_BYTES": "64"}).snapshot(0)
    assert_close(np.concatenate([snapshot["B"], snapshot["D"][..., :2]], -1), np.stack(stored, -1))


@pytest.mark.parametrize("boundary", ["periodic", "wall"])
def test_a_snapshot_starts_another_run(shtc, boundary):
    case = small_case("simm", {"grid.boundary": boundary})
    last = shtc.run(case, output="first").snapshot()
    file = {"file": str(last.path)}
    initial = {"B": {**file, "dataset": "/B"}, "D2": {**file, "dataset": "/D"}}
    start = shtc.run(changed(case, {"initial": initial}), ranks=3).snapshot(0)
    assert_close(start.fields, {"B": last["B"], "D": last["D"] * [0, 1, 0]})


def line_case(cells):
    return changed(ramp_case(2, "htc"), {"grid": {"cells": cells}})


@pytest.mark.parametrize("cells, shape, options", [
    ([12], (12, 1), {}),
    ([12], (1, 12), {"chunks": (1, 5)}),
    ([12], (1, 12, 1, 3), {}),
    ([12, 1], (12,), {}),
    ([1, 12], (1, 12), {}),
    ([12, 5], (5, 12, 1), {"chunks": (2, 12, 1)}),
    ([12, 5], (1, 5, 12, 3), {}),
    ([12, 1, 5], (5, 12), {}),
])
def test_axes_of_length_one_do_not_matter(shtc, tmp_path, cells, shape, options):
    values = store(tmp_path, noise(*shape), **options)
    name = "v" if shape[-1] == 3 else "rho"
    case = changed(line_case(cells), {"initial": {name: source()}})
    start = shtc.run(case, ranks=2, env={"SHTC_IO_BUFFER_BYTES": "64"}).snapshot(0)
    assert_close(start[name].ravel(), values.ravel())


def test_a_nan_has_the_index_that_it_has_in_the_file(shtc, tmp_path):
    values = noise(12, 1, 3)
    values[7, 0, 1] = np.nan
    store(tmp_path, values)
    case = changed(line_case([12]), {"initial": {"v": source()}})
    assert "(7, 0, 1)" in shtc.run(case, expect=2).stderr


def test_the_last_vertex_of_a_periodic_axis_is_ignored(shtc, tmp_path):
    values = noise(9, 13)
    values[-1, :] = values[:, -1] = np.nan
    store(tmp_path, values)
    case = changed(ramp_case(2), {"initial.rho": source(), "grid.boundary": "periodic"})
    start = shtc.run(case, ranks=2).snapshot(0)
    assert_close(start["rho"], np.pad(values[:-1, :-1], (0, 1), "wrap"))


def test_a_virtual_dataset(shtc, tmp_path):
    halves = [store(tmp_path, noise(4, 12) + i, f"/half{i}") for i in range(2)]
    layout = h5py.VirtualLayout((8, 12), "f8")
    for i in range(2):
        layout[4 * i:4 * i + 4] = h5py.VirtualSource(".", f"/half{i}", (4, 12))
    with h5py.File(tmp_path / "input.h5", "a") as file:
        file.create_virtual_dataset("data", layout)
    start = shtc.run(changed(ramp_case(2, "htc"), {"initial": {"rho": source()}}), ranks=2)
    assert_close(start.snapshot(0)["rho"], np.concatenate(halves))


def material_case(scheme):
    """The dual s of rho = 1 shows the material."""
    return changed(ramp_case(2, scheme), {
        "energy": "v1^2/2 + v2^2/2 + v3^2/2 + k*rho^2/2", "materials": {"k": source()},
        "initial": {"rho": 1}, "output.fields": ["s"]})


def corner_mean(values):
    return (values[1:, 1:] + values[1:, :-1] + values[:-1, 1:] + values[:-1, :-1]) / 4


@pytest.mark.parametrize("boundary, beyond", [("periodic", "wrap"), ("wall", "edge")])
def test_a_material_on_cells_is_averaged_to_vertices(shtc, tmp_path, boundary, beyond):
    values = store(tmp_path, noise(8, 12))
    result = shtc.run(changed(material_case("simm"), {"grid.boundary": boundary}), ranks=2)
    assert_close(result.snapshot(0)["s"], corner_mean(np.pad(values, 1, beyond)), 1e-14)


def test_a_material_on_vertices_is_averaged_to_cells(shtc, tmp_path):
    values = store(tmp_path, noise(9, 13))
    result = shtc.run(changed(material_case("htc"), {"grid.boundary": "wall"}), ranks=2)
    assert_close(result.snapshot(0)["s"], corner_mean(values), 1e-14)


def test_a_checkpoint_restarts_without_the_file(shtc, tmp_path):
    store(tmp_path, noise(8, 12))
    case = changed(material_case("simm"), {"time.end": 0.04, "output.every": 0.02})
    straight = shtc.run(case, output="straight")
    shtc.run(changed(case, {"time.end": 0.02}))
    (tmp_path / "input.h5").unlink()
    assert_close(shtc.run(case, "--resume").snapshot().fields, straight.snapshot().fields)


@pytest.mark.parametrize("values, options, causes", [
    (noise(13, 9), {}, ["(13, 9)", "(9, 13)"]),
    (noise(8, 12), {}, ["(8, 12)", "(9, 13) on vertices"]),
    (noise(9, 13, 3), {}, ["(9, 13, 3)", "(9, 13)"]),
    (noise(13, 1, 9), {}, ["(13, 1, 9)", "(9, 13)"]),
    (1.0, {}, ["()", "(9, 13)"]),
    (noise(9, 13) * 1j, {}, ["real numbers"]),
    (noise(9, 13), {"name": "/other"}, ["no dataset /data", "/other"]),
    (noise(9, 13), {"compression": "lzf"}, ["lzf", "gzip"]),
])
def test_unfit_datasets_are_refused_by_check_and_run(shtc, tmp_path, values, options, causes):
    store(tmp_path, values, **options)
    case = changed(ramp_case(2), {"initial.rho": source()})
    no_plugins = {"HDF5_PLUGIN_PRELOAD": "::"}
    for result in (shtc.check(case, expect=2, env=no_plugins),
                   shtc.run(case, ranks=2, expect=2, env=no_plugins)):
        assert result.stderr.count("input.h5") == 1 and "HDF5-DIAG" not in result.stderr
        assert all(cause in result.stderr for cause in causes), result.stderr
    assert not (tmp_path / "out").exists()


def test_a_nan_on_one_rank_is_refused_with_its_index(shtc, tmp_path):
    values = noise(8, 12, 3)
    values[7, 10, 2] = np.nan
    store(tmp_path, values)
    case = changed(ramp_case(2), {"initial": {"v": source()}})
    assert shtc.run(case, ranks=3, expect=2).stderr.count("(7, 10, 2)") == 1
    assert not (tmp_path / "out").exists()


def test_a_chunk_that_one_rank_cannot_unpack(shtc, tmp_path):
    store(tmp_path, noise(9, 13), chunks=(2, 2), compression="gzip")
    with h5py.File(tmp_path / "input.h5", "r+") as file:
        file["data"].id.write_direct_chunk((6, 10), b"not gzip")
    result = shtc.run(changed(ramp_case(2), {"initial.rho": source()}), ranks=3, expect=4)
    assert result.stderr.count("damaged") == 1 and "HDF5-DIAG" not in result.stderr
