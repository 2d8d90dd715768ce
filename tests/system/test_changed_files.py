"""A continued run never uses other data than its case names without saying so."""

import shutil

import h5py
import numpy as np
import pytest

from harness import assert_close, small_case, tree

GLASS = np.random.default_rng(1).uniform(1, 4, (14, 18))  # on cells; SIMM averages it


def store(path, values, **options):
    with h5py.File(path, "w") as file:
        file.create_dataset("data", data=values, **options)


def with_one_change(values):
    values = values.copy()
    values[12, 16] *= 1 + 1e-9
    return values


def case_with(file, scheme="simm", end=0.04):
    return small_case(scheme, {"energy": "linear", "time.end": end, "output.every": 0.02,
                               "materials.epsilon": {"file": file, "dataset": "/data"}})


@pytest.fixture
def glass(tmp_path):
    store(tmp_path / "glass.h5", GLASS)
    return tmp_path / "glass.h5"


@pytest.mark.parametrize("scheme, ranks, place", [("simm", 1, "(0.888889, 0.857143)"),
                                                  ("htc", 3, "(0.916667, 0.892857)")])
def test_another_material_file_with_other_values_is_refused(shtc, glass, scheme, ranks, place):
    first = shtc.run(case_with("glass.h5", scheme, 0.02))
    before = tree(first.directory)
    store(glass.with_name("other.h5"), with_one_change(GLASS))
    for how, output in (["--resume"], "out"), (["--from", first.checkpoint_paths()[-1]], "branch"):
        stderr = shtc.run(case_with("other.h5", scheme), *how, output=output, ranks=ranks,
                          expect=2).stderr
        for cause in ("materials.epsilon", "other.h5", place, "start a new run"):
            assert stderr.count(cause) == 1, stderr
    assert tree(first.directory) == before and not glass.with_name("branch").exists()


def test_another_file_of_the_wrong_shape_is_refused(shtc, glass):
    shtc.run(case_with("glass.h5", end=0.02))
    store(glass.with_name("other.h5"), GLASS.T)
    assert "(18, 14)" in shtc.run(case_with("other.h5"), "--resume", expect=2).stderr


@pytest.mark.parametrize("name, ranks, change", [
    ("glass.h5", 2, lambda path: store(path, 4 + 0 * GLASS)),
    ("./link.h5", 1, lambda path: store(path, with_one_change(GLASS))),
    ("glass.h5", 1, lambda path: store(path, GLASS[1:])),
    ("glass.h5", 2, lambda path: store(path, np.nan * GLASS)),
    ("glass.h5", 1, lambda path: path.write_bytes(path.read_bytes()[:1000])),
], ids=["values", "other-spelling", "shape", "nan", "truncated"])
def test_a_material_file_that_has_changed_draws_a_warning(shtc, glass, name, ranks, change):
    straight = shtc.run(case_with("glass.h5", "htc"), output="straight")
    shtc.run(case_with("glass.h5", "htc", 0.02))
    glass.with_name("link.h5").symlink_to(glass)
    change(glass)
    resumed = shtc.run(case_with(name, "htc"), "--resume", ranks=ranks)
    assert len(resumed.stderr.splitlines()) == 1, resumed.stderr
    assert all(text in resumed.stderr for text in ("warning", "materials.epsilon", "has changed"))
    assert_close(resumed.snapshot().fields, straight.snapshot().fields)


def test_a_material_file_may_be_moved_stored_otherwise_or_missing(shtc, glass):
    straight = shtc.run(case_with("glass.h5", end=0.1), output="straight")
    shtc.run(case_with("glass.h5", end=0.02))
    store(glass.with_name("packed.h5"), GLASS[..., None], dtype=">f8", compression="gzip")
    shutil.move(glass, glass.with_name("moved.h5"))
    for step, (name, ranks) in enumerate([("glass.h5", 1), ("moved.h5", 3), ("packed.h5", 2),
                                          ("misspelt.h5", 1)]):
        resumed = shtc.run(case_with(name, end=0.02 * (step + 2)), "--resume", ranks=ranks)
        assert resumed.stderr == ""
        assert ("There is no" in resumed.stdout) == (name == "misspelt.h5")
    assert_close(resumed.snapshot().fields, straight.snapshot().fields, 1e-12)


@pytest.mark.parametrize("name, shape", [("B3", (14, 18)), ("D", (15, 19, 3))])
def test_initial_data_are_compared_by_their_checksum(shtc, tmp_path, name, shape):
    def resume(file, end, **options):
        case = small_case("simm", {"initial": {name: {"file": file, "dataset": "/data"}},
                                   "time.end": end})
        return shtc.run(case, "--resume", **options).stderr

    values = np.full(shape, 0.1)
    store(tmp_path / "start.h5", values)
    store(tmp_path / "copy.h5", values, compression="gzip")
    store(tmp_path / "other.h5", with_one_change(values))
    resume("start.h5", 0.01)
    assert resume("copy.h5", 0.02, ranks=2) == ""
    assert resume("missing.h5", 0.03) == ""
    assert f"initial.{name}: /data in" in resume("other.h5", 0.04, expect=2)
    shutil.copy(tmp_path / "other.h5", tmp_path / "missing.h5")
    assert resume("missing.h5", 0.04).count("has changed") == 1
