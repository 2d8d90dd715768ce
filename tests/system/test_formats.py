"""Files of every released format version still open whole, and still resume."""

import shutil

import h5py
import numpy as np
import pytest

from harness import SOURCE_DIR, Snapshot, assert_close, read_table

SAMPLES = SOURCE_DIR / "tests" / "data" / "formats"
RELEASED = [SAMPLES / "version-1" / name
            for name in ("simm", "htc", "device-simm", "device-htc", "device-fdtd")]

pytestmark = pytest.mark.parametrize("sample", RELEASED, ids=lambda path: path.name)


def layout(path):
    """The names, types and shapes of everything in a file."""
    with h5py.File(path) as file:
        found = set()
        for name, item in [("/", file), *file.items()]:
            if isinstance(item, h5py.Dataset):
                found.add((name, item.dtype.kind, item.shape))
            found |= {(name, key, np.shape(value)) for key, value in item.attrs.items()}
        return found


def test_samples_are_intact(shtc, sample):
    for name in ("snapshot.h5", "checkpoint.h5"):
        assert "intact" in shtc.command("info", sample / name).stdout


def test_the_checkpoint_resumes_to_the_stored_snapshot(shtc, tmp_path, sample):
    with h5py.File(sample / "checkpoint.h5") as file:
        case, step = bytes(file.attrs["case"]), file.attrs["step"]
    (tmp_path / "out" / "checkpoints").mkdir(parents=True)
    shutil.copy(sample / "checkpoint.h5", tmp_path / "out" / "checkpoints" / f"step_{step:010}.h5")
    result = shtc.run(case, "--resume", ranks=2)
    assert "does not use" not in result.stderr
    assert result.summary()["first_step"] == step
    assert_close(result.snapshot().fields, Snapshot(sample / "snapshot.h5").fields, 1e-12)
    if sample.name.startswith("device"):
        assert_close(result.diagnostics()["energy_error"][-1],
                     read_table(sample / "diagnostics.csv")["energy_error"][-1], 1e-12)
        assert_close(read_table(tmp_path / "out" / "monitors" / "through.csv"),
                     read_table(sample / "through.csv"), 1e-18)
    else:
        assert_close(result.diagnostics()["energy_error"], 0, 1e-10)


def test_new_files_hold_all_that_the_samples_do(shtc, sample):
    result = shtc.run(bytes(Snapshot(sample / "snapshot.h5").attrs["case"]))
    assert layout(sample / "snapshot.h5") <= layout(result.snapshot_paths()[-1])
    assert layout(sample / "checkpoint.h5") <= layout(result.checkpoint_paths()[-1])
    shtc.command("compare", sample / "snapshot.h5", result.snapshot_paths()[-1],
                 "--tolerance", 1e-12)
