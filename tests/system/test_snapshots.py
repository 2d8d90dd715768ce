"""Snapshots as h5py and xarray see them, their selections, and `shtc info` and `shtc compare`."""

import shutil
import subprocess
import xml.etree.ElementTree as ElementTree

import h5py
import numpy as np
import pytest

from harness import assert_close, changed, small_case, tree
from ramps import CELLS, LOWER, UPPER, coordinates, ramp, ramp_case, ramp_field


def scales(dataset):
    return [dimension[0][()] for dimension in dataset.dims]


def listed(directory):
    """The times in the XDMF series, and the datasets that it refers to."""
    root = ElementTree.parse(directory / "snapshots.xdmf3").getroot()
    return ([float(time.get("Value")) for time in root.iter("Time")],
            [item.text for item in root.iter("DataItem") if item.get("Format") == "HDF"])


@pytest.mark.parametrize("dimension, ranks, boundary", [
    (1, 3, "periodic"), (2, 2, "periodic"), (3, 4, "periodic"), (2, 3, "wall")])
def test_fields_have_their_shape_place_and_values(shtc, dimension, ranks, boundary):
    case = changed(ramp_case(dimension), {"grid.boundary": boundary})
    result = shtc.run(case, ranks=ranks, env={"SHTC_IO_BUFFER_BYTES": "200"})
    with h5py.File(result.snapshot_paths()[0]) as file:
        assert (file.attrs["format_version"], file.attrs["step"], file.attrs["time"]) == (1, 0, 0)
        assert list(file.attrs["cells"]) == CELLS[:dimension]
        assert list(file.attrs["lower"]) == LOWER[:dimension]
        assert list(file.attrs["upper"]) == UPPER[:dimension]
        assert file.attrs["case"] == (result.directory / "case.yaml").read_bytes()
        for name, place in (("v", "cells"), ("rho", "vertices")):
            axes = coordinates(dimension, place)
            assert file[name].attrs["place"] == place.encode()
            assert_close(file[name][()], ramp_field(name, axes, boundary == "periodic"), 1e-13)
            for found, expected in zip(scales(file[name]), reversed(axes)):
                assert_close(found, expected, 1e-15)


@pytest.mark.parametrize("ranks, selection, env", [
    (6, {}, {"SHTC_IO_BUFFER_BYTES": "1000"}),
    (6, {"stride": [7, 2, 3], "precision": "single"}, {"SHTC_IO_BUFFER_BYTES": "60"}),
    (3, {"plane": {"y": 1}}, {"SHTC_IO_BUFFER_BYTES": "300", "SHTC_IO_COLLECTIVE": "1"})])
def test_ranks_along_x_write_the_same_files_as_one(shtc, ranks, selection, env):
    case = changed(ramp_case(3, "htc"), {"grid.cells": [25, 9, 4], "output": selection,
                                         "grid.boundary": ["periodic", "wall", "periodic"]})
    alone = tree(shtc.run(case).directory)
    result = shtc.run(case, "--overwrite", ranks=ranks, env=env)
    assert result.summary()["partition"][0] >= 3
    for path in result.snapshot_paths() + result.checkpoint_paths():
        assert path.read_bytes() == alone[str(path.relative_to(result.directory))], path


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_xarray_finds_named_coordinates(shtc, engine):
    xarray = pytest.importorskip("xarray")
    if engine not in xarray.backends.list_engines():
        pytest.skip(f"xarray has no {engine}")
    path = shtc.run(ramp_case(3)).snapshot_paths()[0]
    with xarray.open_dataset(path, engine=engine) as data:
        assert sorted(data.data_vars) == ["rho", "v"]
        assert data.v.dims == ("z", "y", "x", "component")
        assert data.rho.dims == ("z_vertex", "y_vertex", "x_vertex")
        point = data.v.sel(component=2).sel(x=0.3, y=0.4, z=3.1, method="nearest")
        assert_close(point, 2 * ramp(point.x, point.y, point.z), 1e-13)
        assert data.attrs["system"] == "acoustics"


@pytest.mark.parametrize("selection, cells, vertices", [
    ({"stride": [3, 2, 4]}, np.s_[::4, ::2, ::3], np.s_[::4, ::2, ::3]),
    ({"plane": {"y": 0.3}}, np.s_[:, 1:2, :], np.s_[:, 1:2, :]),
    ({"plane": {"x": 2}}, np.s_[:, :, 11:], np.s_[:, :, 12:]),
    ({"box": {"lower": [-1, 0, 2], "upper": [-0.5, 0.5, 3]}},
     np.s_[:2, :2, :2], np.s_[:3, :3, :3]),
    ({"box": {"lower": [0, 0.5, 2], "upper": [2, 1.5, 5]}, "stride": 2},
     np.s_[::2, 2:6:2, 4::2], np.s_[::2, 2:7:2, 4::2]),
])
def test_a_selection_is_a_slice_of_the_whole(shtc, selection, cells, vertices):
    whole = shtc.run(ramp_case(3), output="whole")
    part = shtc.run(changed(ramp_case(3), {"output": selection}), ranks=4)
    with h5py.File(whole.snapshot_paths()[0]) as full, h5py.File(part.snapshot_paths()[0]) as file:
        for name, cut in (("v", cells), ("rho", vertices)):
            assert_close(file[name][()], full[name][cut])
            for found, axis, along in zip(scales(file[name]), scales(full[name]), cut):
                assert_close(found, axis[along])


def test_chosen_fields_in_single_precision(shtc):
    case = changed(ramp_case(2, "htc"), {
        "parameters.c": 2, "output": {"fields": ["s", "energy_density"], "precision": "single"}})
    result = shtc.run(case, ranks=2)
    fields = result.snapshot(0).fields
    v, rho = (ramp_field(name, coordinates(2, "cells")) for name in ("v", "rho"))
    assert {field.dtype for field in fields.values()} == {np.dtype("float32")}
    assert_close(fields, {"s": 4 * rho, "energy_density": (v**2).sum(-1) / 2 + 2 * rho**2}, 1e-6)
    assert "intact" in shtc.command("info", result.snapshot_paths()[0]).stdout


def test_the_series_survives_a_resume_with_another_selection(shtc):
    case = small_case("htc", {"output.every": 0.025, "checkpoint": {"every_steps": 10, "keep": 9}})
    result = shtc.run(case)
    straight = (result.directory / "snapshots.xdmf3").read_bytes()
    assert listed(result.directory)[0] == [snapshot.time for snapshot in result.snapshots()]

    result.checkpoint_paths()[-1].unlink()
    shtc.run(case, "--resume")
    assert (result.directory / "snapshots.xdmf3").read_bytes() == straight

    result.checkpoint_paths()[-1].unlink()
    result.snapshot_paths()[1].unlink()
    shtc.run(changed(case, {"output": {"every": 0.1, "fields": ["E"]}}), "--resume")
    times, datasets = listed(result.directory)
    assert_close(times, [0, 0.05, 0.1], 1e-15)
    assert [path.stem for path in result.snapshot_paths()] == ["000000", "000002", "000003"]
    assert datasets == [f"snapshots/00000{number}.h5:/{name}"
                        for number, name in ("0B", "0D", "2B", "2D", "3E")]


@pytest.mark.parametrize("layer", ["ompio", "romio321"])
def test_odd_folder_names(shtc, layer):
    """Each MPI-IO layer of Open MPI has its own trouble with colons and with long paths."""
    if not shutil.which("ompi_info") or f"io: {layer}" not in subprocess.getoutput("ompi_info"):
        pytest.skip(f"this MPI has no {layer}")
    folder = "é 10:30 <&%s>/" + "long" * 50 + "/" + "long" * 50
    result = shtc.run(small_case("htc"), output=folder, ranks=2, env={"OMPI_MCA_io": layer})
    assert listed(result.directory)[0] == [0, 0.1]


def test_info_tells_what_a_file_holds(shtc):
    result = shtc.run(small_case())
    text = shtc.command("info", result.snapshot_paths()[-1], ranks=2).stdout
    for expected in ("snapshot", "maxwell", "18 x 14", "(15, 19, 3) on vertices", "intact"):
        assert text.count(expected) == 1
    assert "checkpoint" in shtc.command("info", result.checkpoint_paths()[-1]).stdout


def test_info_refuses_other_files(shtc, tmp_path):
    later = shtc.run(small_case()).snapshot_paths()[0]
    with h5py.File(later, "r+") as file:
        file.attrs["format_version"] = 2
    with h5py.File(tmp_path / "foreign.h5", "w") as file:
        file["a"] = [1, 2]
    for path, cause in ((later, "format version 2"), ("foreign.h5", "not a snapshot"),
                        ("out/case.yaml", "not an HDF5 file"), ("out", "a folder"),
                        ("absent.h5", "No such file")):
        stderr = shtc.command("info", path, expect=4).stderr
        assert cause in stderr and len(stderr.splitlines()) == 1


def edited_copy(path, name, change):
    copy = path.with_name(name)
    shutil.copy(path, copy)
    with h5py.File(copy, "r+") as file:
        file["D"][3, 4, 1] += change
    return copy


def test_compare_gives_the_norms_and_fails_on_nan(shtc):
    first = shtc.run(small_case()).snapshot_paths()[-1]
    second = edited_copy(first, "second.h5", 0.5)
    text = shtc.command("compare", first, second, ranks=3,
                        env={"SHTC_IO_BUFFER_BYTES": "300"}).stdout
    norms = {line.split()[0]: line.split()[1:3] for line in text.splitlines()}
    assert_close(norms["B"], [0, 0])
    assert_close(norms["D"], [0.5 / np.sqrt(15 * 19 * 3), 0.5], 1e-7)
    shtc.command("compare", first, second, "--tolerance", 0.6)
    for value in (np.nan, np.inf):
        broken = edited_copy(first, "broken.h5", value)
        result = shtc.command("compare", broken, broken, "--tolerance", 1e300, ranks=2, expect=None)
        assert result.code != 0 and "nan" in result.stdout


@pytest.mark.parametrize("changes, cause", [
    ({"grid.cells": [18, 15]}, "18 x 15"),
    ({"grid.upper": [1, 2]}, "[0, 2]"),
    ({"scheme.name": "htc"}, "on cells"),
    ({"output.stride": 2}, "different points"),
    ({"output.fields": ["E"]}, "no field in common"),
])
def test_compare_refuses_what_does_not_match(shtc, changes, cause):
    first = shtc.run(small_case()).snapshot_paths()[0]
    second = shtc.run(small_case("simm", changes), output="other").snapshot_paths()[0]
    assert cause in shtc.command("compare", first, second, expect=2).stderr


@pytest.mark.parametrize("scheme", ["simm", "fdtd"])
def test_materials_are_written_on_the_cells(shtc, scheme):
    x, y = (np.arange(18) + 0.5) / 18, (np.arange(14)[:, None] + 0.5) / 14
    with h5py.File(shtc.cwd / "mu.h5", "w") as file:
        file["mu"] = 1 + np.linspace(0, 1, 19) + 2 * np.linspace(0, 1, 15)[:, None]
    case = small_case(scheme, {
        "energy": "linear", "grid.boundary": "wall", "initial": {"D3": "sin(pi*x)*sin(pi*y)"},
        "materials": {"core": "x + y/3 < 0.51", "epsilon": "1 + 3*core",
                      "mu": {"file": "mu.h5", "dataset": "mu"}},
        "output.fields": ["mu", "D", "core"]})
    last = shtc.run(case, ranks=3).snapshot()
    assert sorted(last.fields) == ["D", "core", "mu"]
    assert_close(last["core"], x + y / 3 < 0.51)
    assert_close(last["mu"], 1 + x + 2 * y, 1e-14)
    (shtc.cwd / "mu.h5").unlink()
    resumed = shtc.run(case, "--resume", "--set", "time.end=0.11")
    assert "go on without this material" in resumed.stderr
    assert sorted(resumed.snapshot().fields) == ["D", "core"]
