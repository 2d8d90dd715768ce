"""Whatever stops a run, from a polite request to SIGKILL, nothing is lost."""

import os
import random
import signal
import time

import pytest

from harness import Result, changed, small_case, tree
from restarts import assert_same_run, step_of, variant

SCHEMES = pytest.mark.parametrize("scheme", ["simm", "htc"])


def endless(scheme="htc", changes=None):
    return small_case(scheme, {"time.end": 1e5, "output.diagnostics_every": 7, **(changes or {})})


def folder_of(job):
    return Result(None, "", "", job.directory)


def start_stepping(shtc, case, *arguments, **options):
    job = shtc.start(case, *arguments, **options)
    job.wait_until(folder_of(job).snapshot_paths)
    return job


def assert_stopped(result, reason):
    summary = result.summary()
    assert (summary["status"], summary["stop_reason"]) == ("stopped", reason)
    assert summary["steps"] == summary["checkpoint_step"] == step_of(result.checkpoint_paths()[-1])
    assert result.stdout.count("Stopped") == 1


@pytest.mark.parametrize("number", [signal.SIGUSR1, signal.SIGTERM, signal.SIGINT])
def test_signal_stops_with_a_checkpoint(shtc, number):
    job = start_stepping(shtc, endless())
    job.process.send_signal(number)
    result = job.finish(75)
    assert_stopped(result, "request")
    assert result.stderr == ""


@SCHEMES
def test_signal_to_one_rank_stops_all_and_leaves_no_trace(shtc, scheme):
    job = start_stepping(shtc, endless(scheme), ranks=3)
    os.kill(job.rank_pids()[-1], signal.SIGUSR1)
    stopped = job.finish(75)
    assert_stopped(stopped, "request")
    case = endless(scheme, {"time.end": stopped.summary()["time"] + 0.052})
    assert_same_run(shtc.run(case, "--resume", ranks=3), shtc.run(case, output="straight", ranks=3))


def test_mpirun_passes_on_sigusr1(shtc):
    job = start_stepping(shtc, endless(), ranks=2)
    job.process.send_signal(signal.SIGUSR1)
    assert_stopped(job.finish(75), "request")


def test_signal_during_set_up_is_kept(shtc, tmp_path):
    os.mkfifo(tmp_path / "pipe.yaml")
    job = shtc.start(tmp_path / "pipe.yaml")
    with open(tmp_path / "pipe.yaml", "wb") as pipe:  # opens once the program reads its case
        job.process.send_signal(signal.SIGUSR1)
        pipe.write(shtc.case_file(endless()).read_bytes())
    assert job.finish(75).summary()["steps"] == 1


def test_sigusr2_writes_a_checkpoint_and_goes_on(shtc):
    job = start_stepping(shtc, endless(), ranks=2)
    os.kill(job.rank_pids()[-1], signal.SIGUSR2)
    job.wait_until((job.directory / "summary.json").exists)
    assert folder_of(job).summary()["status"] == "running"
    os.kill(job.rank_pids()[0], signal.SIGTERM)
    assert len(job.finish(75).checkpoint_paths()) == 2


@pytest.mark.parametrize("name, reason", [("STOP", "stop-file"), ("YIELD", "request")])
def test_a_file_stops_and_is_consumed(shtc, name, reason):
    job = start_stepping(shtc, endless("simm"), ranks=2)
    (job.directory / name).touch()
    assert_stopped(job.finish(75), reason)
    assert not (job.directory / name).exists()


def test_a_file_asks_for_one_checkpoint(shtc):
    job = start_stepping(shtc, endless("htc", {"checkpoint.keep": 9}), ranks=2)
    (job.directory / "CHECKPOINT").touch()
    job.wait_until((job.directory / "summary.json").exists)
    assert folder_of(job).summary()["status"] == "running"
    (job.directory / "CHECKPOINT" / "cannot be removed").mkdir(parents=True)
    time.sleep(0.6)
    (job.directory / "STOP").touch()
    assert len(job.finish(75).checkpoint_paths()) == 2


def test_wall_time_stops(shtc):
    assert_stopped(shtc.run(endless(), "--wall-time", "00:00:01", ranks=2, expect=75), "wall-time")


def test_checkpoints_by_the_clock(shtc):
    job = start_stepping(shtc, endless("htc", {"checkpoint.every_wall": "00:00:01"}))
    job.wait_until(folder_of(job).checkpoint_paths)


def test_live_run_keeps_others_out_and_a_killed_one_does_not(shtc):
    job = start_stepping(shtc, endless())
    first = tree(job.directory / "snapshots")
    for rival in [shtc.start(endless(), "--resume"), shtc.start(endless(), "--overwrite", ranks=2)]:
        assert "another run" in rival.finish(4).stderr
    assert job.process.poll() is None and tree(job.directory / "snapshots") == first
    job.kill()

    assert not folder_of(job).checkpoint_paths()
    assert_same_run(shtc.run(small_case(), "--resume"), shtc.run(small_case(), output="straight"))


def is_writing(folder):
    try:
        return any(name.endswith(".tmp") for part in ("checkpoints", "snapshots")
                   for name in os.listdir(folder / part))
    except FileNotFoundError:
        return False


def kill_at_random(shtc, case, ranks, generator, step_seconds):
    """Returns whether the job was still alive, and whether it died within a write."""
    job = shtc.start(case, "--resume", ranks=ranks,
                     env={"OMPI_MCA_btl_vader_backing_directory": str(shtc.logs)})

    def wait_for(condition):
        job.wait_until(lambda: condition() or job.process.poll() is not None)

    if generator.random() < 0.15:
        time.sleep(generator.uniform(0, 0.4))  # while it starts
    else:
        wait_for(lambda: b"writing to" in job.logs[0].read_bytes())
        time.sleep(generator.uniform(0, 12 * step_seconds))
        if generator.random() < 0.5:
            wait_for(lambda: is_writing(job.directory))
    job.kill()
    assert job.process.returncode in (0, -signal.SIGKILL), job.logs[1].read_text()
    assert "passing over" not in job.logs[1].read_text()
    return job.process.returncode != 0, is_writing(job.directory)


def newest_step(shtc):
    return max(map(step_of, Result(None, "", "", shtc.cwd / "out").checkpoint_paths()), default=0)


@pytest.mark.parametrize("kills", [3, pytest.param(100, marks=pytest.mark.slow)])
@SCHEMES
def test_sigkill_loses_nothing(shtc, tmp_path, scheme, kills):
    case = changed(variant(f"{scheme}-pml-source"),
                   {"grid.cells": [64, 48], "time": {"end": 0.16, "dt": 0.002},
                    "output.every": 0.01, "checkpoint": {"every_steps": 3, "keep": 1}})
    straight = shtc.run(case, output="straight", ranks=2)
    step_seconds = straight.summary()["seconds"]["total"] / straight.summary()["steps"]
    generator = random.Random(f"{scheme} {kills}")
    killed = within_writes = runs = 0
    while killed < kills:
        reached = 0
        while killed < kills and reached < straight.summary()["steps"]:
            alive, writing = kill_at_random(shtc, case, 2, generator, step_seconds)
            killed += alive
            within_writes += writing
            assert newest_step(shtc) >= reached
            reached = newest_step(shtc)
        assert_same_run(shtc.run(case, "--resume", ranks=2), straight)
        runs += 1
        (tmp_path / "out").rename(tmp_path / f"done{runs}")
    print(f"{killed} kills in {runs} runs, {within_writes} within the write of an HDF5 file")
    assert within_writes >= kills // 5
