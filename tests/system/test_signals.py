"""Whatever stops a run, nothing is lost. Kills within a write are in test_kills.py."""

import os
import signal
import time

import pytest

from harness import Result, small_case, tree
from restarts import assert_same_run, step_of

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
