"""Failing storage gives one clear message, hangs no rank, and spares the earlier files."""

import os
import random
import re
import shutil
import subprocess

import h5py
import pytest

from harness import BUILD_DIR, assert_close, changed, small_case, tree
from restarts import flip_bit

CASE = small_case("htc", {"time.end": 0.05, "output.every": 0.05, "checkpoint.keep": 1})
LONGER = changed(CASE, {"time.end": 0.1})
NEXT_CHECKPOINT, NEXT_SNAPSHOT = "step_0000000020.h5", "000002.h5"


def faulty(fault, file="", rank=""):
    """The prefix of a command whose storage has a fault."""
    library = BUILD_DIR / "tests" / "unit" / "io" / "libfaulty_storage.so"
    assert library.exists(), "build the target faulty_storage"
    return ("env", f"LD_PRELOAD={library}", f"FAULT={fault}", f"FAULT_FILE={file}",
            f"FAULT_RANK={rank}")


def assert_one_clear_error(result, *causes):
    errors = [line for line in result.stderr.splitlines() if line.startswith("shtc")]
    assert len(errors) == 1 and all(cause in errors[0] for cause in causes), result.stderr
    for noise in ("HDF5", "PETSC", "Segmentation"):
        assert noise not in result.stderr.replace(errors[0], "")


def stored_files(directory):
    return {name: data for name, data in tree(directory).items() if name.endswith(".h5")}


def assert_run_recovers(shtc, first, before):
    """Nothing was lost, and the run can be finished."""
    after = stored_files(first.directory)
    assert {name: after.get(name) for name in before} == before
    resumed = shtc.run(LONGER, "--resume", output=first.directory)
    straight = shtc.run(LONGER, output="straight")
    assert_close(resumed.snapshot().fields, straight.snapshot().fields)
    assert sorted(tree(resumed.directory)) == sorted(tree(straight.directory))


@pytest.mark.parametrize("fault, file, ranks, rank, cause", [
    ("no-space", NEXT_CHECKPOINT, 3, "", "No space left"),
    ("no-space", NEXT_SNAPSHOT, 1, "", "No space left"),
    ("lost-writes", NEXT_CHECKPOINT, 3, "", "does not read back"),
    ("no-reserving failed-writes", NEXT_CHECKPOINT, 1, "", "cannot write"),
    pytest.param("no-reserving failed-writes", NEXT_SNAPSHOT, 4, "", "cannot write",
                 marks=pytest.mark.slow),
    ("failed-writes", NEXT_CHECKPOINT, 2, 0, "cannot write"),
    ("failed-flush", NEXT_CHECKPOINT, 2, 1, "cannot write"),
])
def test_a_failed_write_costs_nothing(shtc, fault, file, ranks, rank, cause):
    first = shtc.run(CASE)
    before = stored_files(first.directory)
    failed = shtc.run(LONGER, "--resume", ranks=ranks, prefix=faulty(fault, file, rank), expect=4)
    assert_one_clear_error(failed, file, cause)
    assert not list(first.directory.rglob(file + "*"))
    assert_run_recovers(shtc, first, before)


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", disk]).returncode != 0:
        pytest.skip("may not mount a file system")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


@pytest.mark.slow
@pytest.mark.parametrize("free_pages", range(9))
def test_a_disk_that_is_really_full(shtc, small_disk, free_pages):
    first = shtc.run(CASE, output=small_disk / "out")
    before = stored_files(first.directory)
    filler = small_disk / "filler"
    filler.write_bytes(bytes(shutil.disk_usage(small_disk).free - 4096 * free_pages))
    ranks = 1 + free_pages % 4
    failed = shtc.run(LONGER, "--resume", output=first.directory, ranks=ranks, expect=4)
    assert_one_clear_error(failed, "No space left")
    filler.unlink()
    assert_run_recovers(shtc, first, before)


@pytest.mark.parametrize("folder", [".", "snapshots", "checkpoints"])
def test_an_unwritable_folder(shtc, folder):
    obey_permissions = ("setpriv", "--bounding-set=-dac_override") if os.geteuid() == 0 else ()
    if obey_permissions and (not shutil.which("setpriv")
                             or subprocess.run([*obey_permissions, "true"]).returncode != 0):
        pytest.skip("root cannot be made to obey permissions here")
    first = shtc.run(CASE)
    before = stored_files(first.directory)
    (first.directory / folder).chmod(0o555)
    failed = shtc.run(LONGER, "--resume", ranks=2, prefix=obey_permissions, expect=4)
    (first.directory / folder).chmod(0o755)
    assert_one_clear_error(failed, "Permission denied")
    assert_run_recovers(shtc, first, before)


def test_a_file_system_that_can_neither_lock_nor_reserve(shtc):
    prefix = faulty("no-locks no-reserving")
    endless = changed(CASE, {"time.end": 1e9, "output.every": None})
    job = shtc.start(endless, prefix=prefix)
    job.wait_until((job.directory / "snapshots.xdmf3").exists)
    assert "in use" in shtc.run(CASE, "--overwrite", prefix=prefix, expect=4).stderr
    job.kill()
    assert "no locks" in shtc.run(CASE, "--overwrite", prefix=prefix).stderr


def test_a_file_system_with_its_own_code_for_what_it_lacks(shtc):
    result = shtc.run(CASE, prefix=faulty("odd-errors"))
    assert result.stderr == "" and result.checkpoint_paths()


def test_the_hints_of_the_site_apply_from_the_creation_of_a_file_on(shtc, tmp_path):
    if "io: romio321" not in subprocess.getoutput("ompi_info"):
        pytest.skip("this MPI has no romio321")
    (tmp_path / "hints").write_text("cb_buffer_size 1234567\nstriping_factor 7\n")
    hinted = {"OMPI_MCA_io": "romio321", "ROMIO_HINTS": "hints", "ROMIO_PRINT_HINTS": "1"}
    result = shtc.run(CASE, env=hinted)
    files = len(result.snapshot_paths() + result.checkpoint_paths())
    told = re.findall(r"cb_buffer_size +value = (\d+)", result.stdout)
    assert set(told) == {"1234567"} and len(told) >= 3 * files  # to create, write and verify


def offset_of(path, part):
    if part == "field":
        with h5py.File(path) as file:
            return next(item for item in file.values() if "place" in item.attrs).id.get_offset() + 9
    marks = {"superblock": b"HDF\r\n", "case": b"cubic", "metadata": b"stride"}
    return path.read_bytes().index(marks[part]) + 12


@pytest.mark.parametrize("part", ["superblock", "case", "metadata", "field"])
def test_a_flipped_bit_is_found_and_passed_over(shtc, part):
    case = changed(LONGER, {"checkpoint": {"every_steps": 10, "keep": 2}})
    result = shtc.run(case)
    expected = result.snapshot().fields
    for path in (result.snapshot_paths()[-1], result.checkpoint_paths()[-1]):
        flip_bit(path, offset_of(path, part))
        assert_one_clear_error(shtc.command("info", path, expect=4), path.name, "damaged")
    resumed = shtc.run(case, "--resume", ranks=2)
    assert_one_clear_error(resumed, NEXT_CHECKPOINT, "damaged")
    assert_close(resumed.snapshot().fields, expected)


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["simm", "htc"])
def test_no_flipped_bit_changes_a_result(shtc, scheme):
    case = small_case(scheme, {"grid.cells": [4, 4], "time.end": 0.02})
    path = shtc.run(case).checkpoint_paths()[-1]
    longer = ("--set", "time.end=0.04", "--overwrite", "--from", path)
    expected = shtc.run(case, *longer, output="branch").snapshot().fields
    for position in random.Random(1).sample(range(8 * path.stat().st_size), 60):
        flip_bit(path, *divmod(position, 8))
        result = shtc.run(case, *longer, output="branch", expect=None)
        if result.code == 0:
            assert_close(result.snapshot().fields, expected)
        else:
            assert result.code == 4
            assert_one_clear_error(result, "damaged")
        flip_bit(path, *divmod(position, 8))


@pytest.mark.slow
def test_more_than_two_gibibytes_of_one_field_on_one_rank(shtc, tmp_path):
    """Needs about 10 GB of memory and 7 GB of disk."""
    case = {"system": "acoustics", "energy": "linear",
            "grid": {"cells": [408, 408, 408], "lower": [0, 0, 0], "upper": [1, 1, 1]},
            "initial": {"rho": "sin(2*pi*(x + 2*y + 3*z))"},
            "scheme": {"name": "htc", "time_order": 2}, "time": {"end": 1e-5, "dt": 1e-5},
            "output": {"stride": 37, "every": 1e-5}}
    try:
        first = shtc.run(case, timeout=1800, env={"SHTC_IO_BUFFER_BYTES": str(2**40)})
        with h5py.File(first.checkpoint_paths()[-1]) as file:
            assert file["state_cells"].nbytes > 2**31
        branch = shtc.run(case, "--set", "time.end=2e-5", "--from", first.checkpoint_paths()[-1],
                          output="branch", timeout=1800)
        assert_close(branch.snapshot(0).fields, first.snapshot().fields)
        assert branch.diagnostics()["energy"][0] == first.diagnostics()["energy"][-1]
    finally:
        for path in tmp_path.glob("*/checkpoints/*"):
            path.unlink()
