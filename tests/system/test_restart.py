"""A run that goes on from a checkpoint is the run that was never interrupted."""

import shutil

import pytest

from harness import assert_close, changed, small_case, tree
from restarts import (VARIANTS, assert_same_run, copy_as_killed, flip_field_bit, step_of, variant,
                      write_datasets)

OFTEN = {"checkpoint.every_steps": 7, "checkpoint.keep": 100}
SCHEMES = pytest.mark.parametrize("scheme", ["simm", "htc"])


def tolerance_across_ranks(name):
    return 1e-12 if name.startswith("simm") else 0.0


@pytest.mark.parametrize("ranks", [1, pytest.param(2, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", VARIANTS)
def test_resumed_run_equals_straight_run(shtc, tmp_path, name, ranks):
    write_datasets(tmp_path)
    case = changed(variant(name), OFTEN)
    straight = shtc.run(variant(name), output="straight", ranks=ranks)
    saved = shtc.run(case, output="saved", ranks=ranks)
    assert_same_run(saved, straight)
    (tmp_path / "data.h5").unlink()

    copy_as_killed(saved, 7, "same")
    resumed = shtc.run(case, "--resume", output="same", ranks=ranks)
    assert resumed.summary()["first_step"] == 7
    assert_same_run(resumed, straight)

    if ranks == 1 and not name.endswith(("files", "source")):
        return  # --slow tries every case on other ranks
    copy_as_killed(saved, 7, "other")
    assert_same_run(shtc.run(case, "--resume", output="other", ranks=3), straight,
                    tolerance_across_ranks(name))


@SCHEMES
def test_four_ranks_resume_on_four_and_on_one(shtc, scheme):
    case = changed(variant(f"{scheme}-cfl"), OFTEN)
    straight = shtc.run(case, ranks=4)
    copy_as_killed(straight, 7, "four")
    assert_same_run(shtc.run(case, "--resume", output="four", ranks=4), straight)
    copy_as_killed(straight, 7, "one")
    resumed = shtc.run(case, "--resume", output="one")
    assert_close(resumed.snapshot().fields, straight.snapshot().fields,
                 tolerance_across_ranks(scheme))


@SCHEMES
def test_one_job_for_every_step(shtc, tmp_path, scheme):
    case = changed(variant(f"{scheme}-plain"), {"time.end": 0.025, "output.every": 0.012})
    straight = shtc.run(case, output="straight")
    (tmp_path / "out").mkdir()
    for _ in range(straight.summary()["steps"] - 1):
        (tmp_path / "out" / "STOP").touch()
        shtc.run(case, "--resume", expect=75)
    assert_same_run(shtc.run(case, "--resume"), straight)


def test_checkpoints_by_step_count_are_pruned(shtc):
    result = shtc.run(small_case("htc", {"checkpoint": {"every_steps": 3, "keep": 3}}))
    assert [step_of(path) for path in result.checkpoint_paths()] == [15, 18, 20]


def test_resuming_a_finished_run_does_nothing(shtc):
    folder = shtc.run(small_case(), "--resume").directory
    before = tree(folder)
    assert "already finished" in shtc.run(small_case(), "--resume", ranks=2).stdout
    assert tree(folder) == before


@SCHEMES
def test_end_can_be_moved_later(shtc, scheme):
    case = small_case(scheme, {"output": {"every": 0.1, "diagnostics_every": 4}, "time.end": 0.3})
    shtc.run(case)
    longer = ["--set", "time.end=0.5"]
    assert_same_run(shtc.run(case, "--resume", *longer), shtc.run(case, *longer, output="straight"))


def test_end_can_be_moved_back_to_the_checkpoint_but_no_further(shtc):
    case = small_case("htc", {**OFTEN, "output.diagnostics_every": 5})
    killed = copy_as_killed(shtc.run(case), 7, "killed")
    before = tree(killed.directory)
    refused = shtc.run(case, "--resume", "--set", "time.end=0.02", output="killed", expect=2)
    assert "time.end" in refused.stderr and tree(killed.directory) == before
    result = shtc.run(case, "--resume", "--set", "time.end=0.035", output="killed")
    assert list(result.diagnostics()["step"]) == [0, 5, 7]
    assert [snapshot.step for snapshot in result.snapshots()] == [0, 7]
    assert result.summary()["status"] == "finished"


def test_output_schedule_can_change(shtc):
    case = small_case("simm", {**OFTEN, "output.every": 0.025})
    copy_as_killed(shtc.run(case), 7, "killed")
    result = shtc.run(case, "--resume", "--set", "output.every=0.04", output="killed")
    assert [snapshot.time for snapshot in result.snapshots()] == [0, 0.025, 0.04, 0.08, 0.1]


def test_change_of_grid_or_physics_is_refused_by_key(shtc):
    folder = shtc.run(small_case()).directory
    before = tree(folder)
    for key, value in [("grid.cells", "[18, 16]"), ("parameters.a", "0.02"),
                       ("scheme.name", "htc"), ("grid.boundary", "wall")]:
        refused = shtc.run(small_case(), "--resume", "--set", f"{key}={value}", expect=2)
        assert key in refused.stderr
    assert tree(folder) == before


def truncate(path):
    path.write_bytes(path.read_bytes()[:path.stat().st_size // 2])


@pytest.mark.parametrize("damage", [truncate, flip_field_bit, lambda path: path.write_bytes(b"")])
def test_damaged_checkpoint_is_passed_over(shtc, damage):
    case = changed(variant("htc-plain"), OFTEN)
    straight = shtc.run(case)
    newest = copy_as_killed(straight, 14, "killed").checkpoint_paths()[-1]
    damage(newest)
    shtc.command("info", newest, expect=4)
    resumed = shtc.run(case, "--resume", output="killed", ranks=2)
    assert resumed.stderr.count("warning") == 1 and newest.name in resumed.stderr
    assert resumed.summary()["first_step"] == 7
    assert_same_run(resumed, straight)


def test_run_does_not_start_afresh_where_all_checkpoints_are_damaged(shtc):
    case = small_case("simm", OFTEN)
    killed = copy_as_killed(shtc.run(case), 14, "killed")
    for path in killed.checkpoint_paths():
        flip_field_bit(path)
    before = tree(killed.directory)
    refused = shtc.run(case, "--resume", output="killed", ranks=3, expect=4)
    assert refused.stderr.count("every checkpoint") == 1
    assert tree(killed.directory) == before


def test_results_whose_checkpoints_were_deleted_are_kept(shtc):
    folder = shtc.run(small_case()).directory
    shutil.rmtree(folder / "checkpoints")
    before = tree(folder)
    assert "--overwrite" in shtc.run(small_case(), "--resume", expect=2).stderr
    assert tree(folder) == before


def test_kill_after_the_last_checkpoint_still_gives_a_summary(shtc):
    case = variant("simm-plain")
    straight = shtc.run(case)
    copy_as_killed(straight, straight.summary()["steps"], "killed")
    assert_same_run(shtc.run(case, "--resume", output="killed"), straight)


@SCHEMES
def test_branch_continues_in_a_new_folder(shtc, scheme):
    case = small_case(scheme, {**OFTEN, "output.diagnostics_every": 5})
    trunk = shtc.run(case)
    before = tree(trunk.directory)
    probed = changed(case, {"probes.new.at": [0.5, 0.5], "checkpoint.every_steps": None})
    branch = shtc.run(probed, "--from", trunk.checkpoint_paths()[0], output="branch")
    assert tree(trunk.directory) == before
    assert [snapshot.step for snapshot in branch.snapshots()] == [7, 20]
    assert_close(branch.snapshot().fields, trunk.snapshot().fields)
    assert list(branch.diagnostics()["step"]) == [7, 10, 15, 20]
    assert list(branch.probes()["step"]) == list(range(7, 21))
    assert_close(branch.diagnostics()["energy_error"][1:], trunk.diagnostics()["energy_error"][2:])

    copy_as_killed(branch, 7, "killed")
    assert_same_run(shtc.run(probed, "--resume", output="killed"), branch)


def test_bad_branches_are_refused(shtc, tmp_path):
    trunk = shtc.run(small_case())
    before = tree(trunk.directory)
    checkpoint = trunk.checkpoint_paths()[0]
    own = shtc.run(small_case(), "--from", checkpoint, "--overwrite", expect=2)
    assert "folder of its own" in own.stderr and tree(trunk.directory) == before
    for source, case, code, text in [
            (trunk.snapshot_paths()[0], small_case(), 2, "is a snapshot"),
            ("absent.h5", small_case(), 4, "absent.h5"),
            (checkpoint, small_case("simm", {"grid.upper": [1, 2]}), 2, "grid.upper")]:
        assert text in shtc.run(case, "--from", source, output="branch", expect=code).stderr
        assert not (tmp_path / "branch").exists()
