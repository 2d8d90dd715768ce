"""The commands, their errors and what they print."""

import json
import os
import pty
import re
import shutil
import subprocess

import h5py
import numpy as np
import pytest

from harness import MPIEXEC, PROGRAM, assert_close, small_case, tree

SCHEMES = pytest.mark.parametrize("scheme", ["simm", "htc"])


def assert_one_error(result, *texts):
    assert result.stderr.count("shtc: error:") == 1, result.stderr
    assert "PETSC ERROR" not in result.stderr + result.stdout
    for text in texts:
        assert text in result.stderr


def test_help_and_version(shtc):
    text = shtc.command("--help").stdout
    assert all(f"shtc {command}" in text for command in ("run", "check", "info", "compare", "list"))
    assert shtc.command("run", "--help").stdout == text
    assert re.fullmatch(r"shtc \d+\.\d+\.\d+\n", shtc.command("--version", ranks=2).stdout)


def test_list(shtc):
    everything = shtc.command("list").stdout
    for topic, entry in [("systems", "maxwell-glm"), ("energies", "gamma = 1.4"),
                         ("keys", "every_wall"), ("functions", "atan2(y, x)")]:
        text = shtc.command("list", topic).stdout
        assert entry in text and text in everything and text != everything


@pytest.mark.parametrize("line, cause", [
    ("", "no command"),
    ("walk", "'walk' is not a command"),
    ("run", "needs one case file"),
    ("run a.yaml b.yaml", "'b.yaml' is too much"),
    ("run a.yaml --resum", "--resume"),
    ("run a.yaml -ksp_monitor", "after a lone --"),
    ("run a.yaml --output", "--output needs a value"),
    ("run a.yaml --output --resume", "--output needs a value"),
    ("run a.yaml --quiet=no", "takes no value"),
    ("run a.yaml --wall-time soon", "--wall-time"),
    ("run a.yaml --wall-time=00:00:00", "more than zero"),
    ("run a.yaml --resume --from c.h5", "exclude each other"),
    ("run a.yaml --resume --overwrite", "exclude each other"),
    ("run a.yaml --ranks 4", "--ranks asks for 4, but MPI has 1"),
    ("check a.yaml --ranks launched", "positive whole number"),
    ("check a.yaml --ranks 0", "positive whole number"),
    ("check a.yaml --ranks 2.5", "positive whole number"),
    ("compare a.h5", "two snapshots"),
    ("compare a.h5 b.h5 --tolerance nan", "--tolerance"),
    ("list fruit", "systems, energies"),
])
def test_bad_command_line(shtc, line, cause):
    assert_one_error(shtc.command(*line.split(), expect=2), cause)


@pytest.mark.parametrize("changes, arguments, code, cause", [
    ({}, ["--colour"], 2, "--colour"),
    ({"grid.cell": 3}, [], 2, "grid.cell"),
    ({}, ["--set", "time.ende=2"], 2, "time.ende"),
    ({"grid.cells": [2, 2]}, [], 2, "grid.cells"),
    ({"grid.cells": [2000000, 2000000]}, [], 2, "of memory"),
    ({"initial": {"D3": "log(0.9 - x)"}}, [], 2, "initial.D3"),
    ({"initial": {"D1": "-100*(x > 0.9)"}}, [], 2, "convex"),
    ({"scheme.name": "htc", "time": {"end": 1, "dt": 0.5}}, [], 2, "time.dt"),
    ({"initial": {"D3": {"file": "absent.h5", "dataset": "/D"}}}, [], 4, "absent.h5"),
    ({}, ["--", "-ksp_type", "nonsense"], 2, "nonsense"),
])
def test_bad_input_is_told_once_and_writes_nothing(shtc, tmp_path, changes, arguments, code, cause):
    result = shtc.run(small_case("simm", changes), *arguments, ranks=3, expect=code)
    assert_one_error(result, cause)
    assert not (tmp_path / "out").exists()


def test_unreadable_files(shtc, tmp_path):
    assert_one_error(shtc.run(tmp_path / "absent.yaml", ranks=2, expect=4), "absent.yaml")
    (tmp_path / "file").write_text("in the way")
    assert_one_error(shtc.run(small_case(), output="file/out", ranks=2, expect=4), "file")
    assert_one_error(shtc.command("info", "file", expect=4), "file")


@pytest.mark.parametrize("ranks", [1, 3])
def test_file_that_petsc_cannot_open_hangs_no_rank(shtc, ranks):
    result = shtc.run(small_case(), "--", "-options_file", "absent", ranks=ranks, expect=2)
    assert_one_error(result, "absent")
    result = shtc.run(small_case(), "--", "-ksp_monitor", ":absent/log", ranks=ranks, expect=2)
    assert_one_error(result, "absent/log")
    result = shtc.run(small_case(), env={"PETSC_OPTIONS": "-ksp_monitor :absent/log"}, ranks=ranks,
                      expect=2)
    assert_one_error(result, "absent/log")
    result = shtc.run(small_case(), env={"PETSC_OPTIONS": "-log_view :absent/log"}, ranks=ranks,
                      expect=4)
    assert_one_error(result, "absent/log")
    assert result.summary()["status"] == "finished"


def test_results_are_replaced_only_on_request_and_by_a_good_case(shtc):
    first = shtc.run(small_case("htc", {"output.every": 0.02, "probes.a.at": [0.5, 0.5]}))
    (first.directory / "snapshots" / "notes.txt").write_text("mine")
    before = tree(first.directory)
    assert_one_error(shtc.run(small_case(), expect=2), "--overwrite", "--resume")
    shtc.run(small_case("simm", {"initial": {"D3": "sqrt(0.5 - x)"}}), "--overwrite", expect=2)
    assert tree(first.directory) == before

    shtc.run(small_case("simm", {"time.end": 0.05}), "--overwrite")
    assert set(tree(first.directory)) == {
        "case.yaml", "diagnostics.csv", "summary.json", "snapshots.xdmf3", "snapshots/notes.txt",
        "snapshots/000000.h5", "snapshots/000001.h5", "checkpoints/step_0000000010.h5"}


def test_case_as_run_runs_again(shtc):
    first = shtc.run(small_case(), "--set", "grid.cells=[12, 10]", "--set=parameters.a=0.3")
    again = shtc.run(first.directory / "case.yaml", output="again")
    assert again.snapshot()["B"].shape == (10, 12, 3)
    assert_close(again.snapshot().fields, first.snapshot().fields)


def test_petsc_options(shtc):
    result = shtc.run(small_case(), "--", "-ksp_monitor", "-log_view", "-kps_view", ranks=2)
    assert "KSP Residual norm" in result.stdout
    for stage in ("setup", "stepping", "diagnostics", "output", "checkpoint"):
        assert f"shtc {stage}" in result.stdout
    assert result.stderr.count("warning") == 1 and "-kps_view" in result.stderr


def test_log_has_plain_lines_and_quiet_has_none(shtc):
    result = shtc.run(small_case(), ranks=2, env={"TERM": "xterm"})
    assert re.search(r"^100% +t 0.1 +energy error .* Mcell-steps/s .* left$", result.stdout, re.M)
    assert result.stdout.count("Finished at step 20") == 1 and "\033" not in result.stdout
    quiet = shtc.run(small_case(), "--quiet", "--overwrite")
    assert quiet.stdout + quiet.stderr == ""


@pytest.mark.parametrize("launcher", [[], [MPIEXEC, "-n", "2"]])
def test_terminal_has_one_updating_line(shtc, launcher):
    screen, terminal = pty.openpty()
    try:
        subprocess.run([*launcher, PROGRAM, "run", shtc.case_file(small_case())], cwd=shtc.cwd,
                       env={**shtc.environment, "TERM": "xterm"}, stdin=subprocess.DEVNULL,
                       stdout=terminal, check=True, timeout=120)
        shown = b""
        while b"Finished" not in shown:
            shown += os.read(screen, 1 << 16)
    finally:
        os.close(screen)
        os.close(terminal)
    assert shown.count(b"left") >= 2
    assert shown[shown.index(b"left"):shown.rindex(b"left")].count(b"\n") == 0


def test_separate_copies_draw_a_warning(shtc):
    result = shtc.run(small_case(), env={"PMI_SIZE": "4", "PMI_RANK": "0"})
    assert "4 separate copies" in result.stderr


def test_ranks_are_checked_before_anything_is_written(shtc, tmp_path):
    assert_one_error(shtc.run(small_case(), "--ranks", "3", ranks=2, expect=2), "MPI has 2")
    for wanted in ("4", "launched"):
        result = shtc.run(small_case(), "--ranks", wanted, env={"PMI_SIZE": "4", "PMI_RANK": "0"},
                          expect=2)
        assert_one_error(result, "4 separate copies", "pmi2", "cray_shasta")
    assert not (tmp_path / "out").exists()
    farmed = shtc.run(small_case(), "--ranks", "1", env={"PMI_SIZE": "4", "PMI_RANK": "0"})
    assert farmed.stderr == ""


def test_serial_runs_side_by_side_are_silent(shtc, tmp_path):
    (tmp_path / "tmp").mkdir()
    env = {"OMPI_MCA_orte_tmpdir_base": str(tmp_path / "tmp")}
    long = shtc.start(small_case("htc", {"time.end": 1e6}), env=env)
    long.wait_until((long.directory / "snapshots.xdmf3").exists)
    assert shtc.run(small_case("htc"), output="short", env=env).stderr == ""
    (long.directory / "STOP").touch()
    assert long.finish(75).stderr == ""
    assert not any((tmp_path / "tmp").iterdir())


@pytest.mark.parametrize("link, output", [
    ("out", "out"), ("out", "out/"), ("scratch", "scratch/a/out"), ("out/checkpoints", "out"),
    ("out/diagnostics.csv", "out"), ("out/.lock", "out")])
def test_a_dangling_output_link_is_named(shtc, tmp_path, link, output):
    (tmp_path / link).parent.mkdir(exist_ok=True)
    (tmp_path / link).symlink_to("purged/run")
    case = shtc.case_file(small_case("htc"))
    before = set(tmp_path.rglob("*"))
    assert_one_error(shtc.run(case, output=output, expect=4),
                     f"{link} is a link to purged/run, which does not exist")
    assert set(tmp_path.rglob("*")) == before


def test_output_follows_a_sound_link_and_not_a_loop(shtc, tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    assert_one_error(shtc.run(small_case("htc"), output="loop", expect=4), "cannot be reached")
    (tmp_path / "scratch").mkdir()
    (tmp_path / "out").symlink_to("scratch")
    shtc.run(small_case("htc"))
    assert (tmp_path / "scratch" / "summary.json").exists()


def test_info(shtc):
    result = shtc.run(small_case())
    for path, kind in [(result.snapshot_paths()[-1], "snapshot"),
                       (result.checkpoint_paths()[-1], "checkpoint")]:
        text = shtc.command("info", path).stdout
        for line in (f"kind:    {kind}, format version 1", "system:  maxwell", "step:    20",
                     "time:    0.1", "state:   intact"):
            assert line in text.splitlines()
        assert shtc.command("info", path, ranks=2).stdout == text


def test_compare(shtc, tmp_path):
    first, last = shtc.run(small_case()).snapshot_paths()
    shtc.command("compare", last, last, "--tolerance", "0")
    assert "different times" in shtc.command("compare", first, last).stderr

    edited = shutil.copy(last, tmp_path / "edited.h5")
    with h5py.File(edited, "r+") as file:
        file["D"][3, 4, 1] += 0.25
    assert "2.500000e-01" in shtc.command("compare", last, edited, "--tolerance", "0.26").stdout
    shtc.command("compare", last, edited, "--tolerance", "0.24", expect=1)
    with h5py.File(edited, "r+") as file:
        file["B"][0, 0, 0] = np.nan
    assert "not finite" in shtc.command("compare", last, edited, expect=1).stderr

    other = shtc.run(small_case("simm", {"grid.cells": [8, 8]}), output="other")
    shtc.command("compare", last, other.snapshot_paths()[-1], expect=2)


@SCHEMES
def test_check_foretells_the_run(shtc, tmp_path, scheme):
    case = small_case(scheme, {"grid.cells": [160, 120], "output.every": 0.013,
                               "time": {"end": 0.03, "dt": 0.001}, "checkpoint.every_steps": 10})
    text = shtc.check(case, "--ranks", "2").stdout
    assert all(word in text for word in ("partition", "memory", "steps", "disk"))
    told = json.loads(shtc.check(case, "--ranks", "2", "--json").stdout)
    assert not (tmp_path / "out").exists()
    result = shtc.run(case, ranks=2)
    for key in ("cells", "ranks", "partition", "steps"):
        assert told[key] == result.summary()[key]
    assert told["snapshots"] == len(result.snapshot_paths())
    checkpoint = result.checkpoint_paths()[-1].stat().st_size
    assert told["checkpoint_bytes"] == pytest.approx(checkpoint, rel=0.05)
    on_disk = sum(map(len, tree(result.directory).values()))
    assert told["disk_bytes"] == pytest.approx(on_disk + checkpoint, rel=0.05)


def test_check_counts_a_huge_grid(shtc):
    case = small_case("htc", {"grid": {"cells": [2048] * 3, "lower": [0] * 3, "upper": [1] * 3},
                              "time": {"end": 1, "cfl": 0.5}, "initial": {"D3": "sin(2*pi*x)"}})
    assert "8589934592" in shtc.check(case, "--ranks", "32768").stdout
    told = json.loads(shtc.check(case, "--ranks", "32768", "--json").stdout)
    assert told["partition"] == [32, 32, 32]
    assert told["snapshot_bytes"] == 2048**3 * 6 * 8
    assert 64**3 * 6 * 8 < told["peak_memory_bytes"] < 2**29


@pytest.mark.parametrize("changes, arguments, code, cause", [
    ({}, ["--ranks", "1009"], 2, "grid.cells"),
    ({"initial": {"D3": "log(0.5 - x)"}}, [], 2, "initial.D3"),
    ({"time": {"end": 1, "dt": 0.5}}, [], 2, "time.dt"),
    ({"initial": {"D3": {"file": "absent.h5", "dataset": "/D"}}}, [], 4, "absent.h5"),
])
def test_check_refuses_what_run_would(shtc, changes, arguments, code, cause):
    assert_one_error(shtc.check(small_case("htc", changes), *arguments, expect=code), cause)
