"""SIGKILL at any moment loses nothing. `--slow -rP` shows where a thousand random kills fell."""

import collections
import random
import shutil
import signal
import time

import pytest

from harness import Result, Snapshot, assert_close, changed
from kills import freeze_when
from marks import slow
from restarts import assert_same_run, series_times, step_of, variant

WRITES = {"checkpoint": "checkpoints/*.tmp", "snapshot": "snapshots/*.tmp",
          "summary or series": "*.tmp"}


class Victim:
    """A run that spends much of its time on files, and keeps a single checkpoint."""

    def __init__(self, shtc, scheme, ranks):
        self.shtc, self.ranks = shtc, ranks
        self.case = shtc.case_file(changed(variant(f"{scheme}-pml-source"), {
            "grid.cells": [64, 48], "time": {"end": 0.16, "dt": 0.002}, "output.every": 0.01,
            "checkpoint": {"every_steps": 3, "keep": 1}}))
        self.straight = shtc.run(self.case, output="straight", ranks=ranks)
        self.folder, self.reached = Result(None, "", "", shtc.cwd / "out"), 0

    def start(self):
        return self.shtc.start(self.case, "--resume", ranks=self.ranks,
                               env={"OMPI_MCA_btl_vader_backing_directory": str(self.shtc.logs)})

    def saved_steps(self):
        return [step_of(path) for path in self.folder.checkpoint_paths()]

    def place(self, job):
        """What a job is doing, by its log and its files."""
        log = job.logs[0].read_text()
        if "Finished" in log or "already finished" in log:
            return "shutdown"
        if "writing to" not in log:
            return "start-up"
        for name, pattern in WRITES.items():
            if any(job.directory.glob(pattern)):
                return name
        steps = self.saved_steps()
        return "pruning" if len(steps) > 1 and steps[-1] > self.reached else "steps and tables"

    def kill(self, job):
        """Returns where the kill fell, or None if the job had ended. Checks what is left."""
        job.kill()
        assert job.process.returncode in (0, -signal.SIGKILL) and job.logs[1].read_text() == ""
        place = self.place(job) if job.process.returncode else None
        newest = max(self.saved_steps(), default=0)
        assert newest >= self.reached
        self.reached = newest
        for path in self.folder.snapshot_paths()[-1:]:
            whole = self.straight.directory / "snapshots" / path.name
            assert_close(Snapshot(path).fields, Snapshot(whole).fields)
        if (job.directory / "snapshots.xdmf3").exists():
            assert len(series_times(self.folder)) <= len(self.folder.snapshot_paths())
        return place

    def finish(self):
        """The run must end as the straight one did, bit for bit. Then it starts anew."""
        assert_same_run(self.start().finish(), self.straight)
        shutil.rmtree(self.folder.directory)
        self.reached = 0


@pytest.mark.parametrize("scheme", ["simm", slow("htc"), "fdtd"])
def test_a_kill_within_a_snapshot_and_within_a_checkpoint(shtc, scheme):
    victim = Victim(shtc, scheme, 2)
    for aim in ("snapshot", "checkpoint"):
        for _ in range(20):  # a write may be too short to be seen
            job = victim.start()
            job.wait_until(lambda: victim.place(job) != "start-up" and victim.saved_steps())
            if freeze_when(job, job.rank_pids(), lambda: victim.place(job) == aim):
                break
            victim.finish()
        assert victim.kill(job) == aim
    victim.finish()


@pytest.mark.slow
@pytest.mark.parametrize("scheme, ranks", [("simm", 1), ("simm", 2), ("htc", 1), ("fdtd", 1),
                                           ("fdtd", 3)])
def test_random_kills(shtc, scheme, ranks):
    kills, generator = 200, random.Random(f"{scheme} {ranks}")
    victim, places = Victim(shtc, scheme, ranks), collections.Counter()
    summary = victim.straight.summary()
    step_seconds = (summary["seconds"]["total"] - summary["seconds"]["setup"]) / summary["steps"]
    start_seconds = 0.0
    while places.total() < kills:
        began, job = time.monotonic(), victim.start()
        if generator.random() < 0.15:
            time.sleep(generator.uniform(0.5, 1) * start_seconds)  # MPI, then the checkpoint
        else:
            job.wait_until(lambda: victim.place(job) != "start-up")
            start_seconds = time.monotonic() - began
            time.sleep(generator.uniform(0, 12 * step_seconds))
        if place := victim.kill(job):
            places[place] += 1
        if victim.reached == summary["steps"] or places.total() == kills:
            victim.finish()
    print(dict(places))
    for place in ("start-up", "checkpoint", "snapshot", "steps and tables"):
        assert places[place] >= 5, f"too few kills fell in {place}"
