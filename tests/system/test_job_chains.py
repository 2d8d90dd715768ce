"""jobscripts/slurm.sh and pbs.sh under mock schedulers."""

import json
import shutil
import signal

import pytest
from harness import MPIEXEC, PROGRAM, SOURCE_DIR, small_case
from mocks import Mocks


class Scheduler:
    """Runs a copy of the script, as schedulers do. `program` may become a stand-in."""

    def __init__(self, shtc):
        self.shtc, self.mocks = shtc, Mocks(shtc.cwd / "bin")
        self.script = shutil.copy(SOURCE_DIR / "jobscripts" / self.name, shtc.cwd / "job script")
        self.env = {"PATH": self.mocks.path, "SHTC_PROGRAM": str(PROGRAM), "SHTC_LAUNCHER": "env"}
        self.mocks.add(self.resubmitter)
        self.limit("01:00:00")

    def pretend(self, code, first=0, last=10, reason="wall-time", before_exit=""):
        summary = json.dumps({"stop_reason": reason, "checkpoint_step": last, "first_step": first},
                             indent=2)
        shutil.copy(PROGRAM.with_name("shtc-chain.sh"), self.mocks.folder)
        self.env["SHTC_PROGRAM"] = str(self.mocks.add(
            "shtc", f"mkdir -p out/checkpoints; touch out/checkpoints/step_{last:010}.h5\n"
                    f"echo '{summary}' >out/summary.json\n{before_exit}\nexit {code}"))

    def job(self, *arguments, expect):
        return self.start(*arguments).finish(expect)


class Slurm(Scheduler):
    name, resubmitter = "slurm.sh", "scontrol"

    def limit(self, text):
        self.mocks.add("squeue", f"echo {text}")

    def start(self, *arguments):
        return self.shtc.launch(*arguments, program=self.script, directory=self.shtc.cwd / "out",
                                env={**self.env, "SLURM_JOB_ID": "17"})

    def follow_ups(self):
        return self.mocks.calls("scontrol").count(["requeue", "17"])


class Pbs(Scheduler):
    name, resubmitter = "pbs.sh", "qsub"

    def limit(self, text):
        self.mocks.add("qstat", f"echo '    Resource_List.walltime = {text}'")

    def start(self, *arguments):
        """A job starts elsewhere, with no arguments and only the variables that -v names."""
        count = len(self.mocks.calls("qsub"))
        submission = self.shtc.launch(*arguments, program=self.script, env=self.env)
        if submission.finish(None).code != 0:
            return submission
        option, variable, script = self.mocks.calls("qsub")[count]
        assert option == "-v" and "," not in variable
        env = {"PATH": self.mocks.path, "PBS_JOBID": "17.pbs", "PBS_O_WORKDIR": str(self.shtc.cwd)}
        return self.shtc.launch(program=script, prefix=["env", "-C", "/", variable], env=env,
                                directory=self.shtc.cwd / "out")

    def follow_ups(self):
        calls = self.mocks.calls("qsub")
        pairs = [(a, b) for a, b in zip(calls, calls[1:]) if b[0] == "-W"]
        assert all(b == ["-W", "depend=afterany:17.pbs", *a] for a, b in pairs)
        return len(pairs)


@pytest.fixture(params=[Slurm, Pbs])
def scheduler(request, shtc):
    return request.param(shtc)


@pytest.mark.parametrize("outcome, code, follow_ups, message", [
    (dict(code=0), 0, 0, ""),
    (dict(code=75), 0, 1, "stopped at step 10"),
    (dict(code=75, reason="request"), 0, 1, "stopped at step 10"),
    (dict(code=75, reason="stop-file"), 75, 0, "stopped on request"),
    (dict(code=75, first=10), 75, 0, "no progress"),
    (dict(code=75, last=0), 75, 0, "no progress"),
    (dict(code=3), 3, 0, "exit code 3"),
])
def test_only_a_stop_after_progress_goes_on(scheduler, outcome, code, follow_ups, message):
    scheduler.pretend(**outcome)
    assert message in scheduler.job("c.yaml", "out", expect=code).stderr
    assert scheduler.follow_ups() == follow_ups


def test_an_earlier_jobs_summary_is_not_progress(scheduler):
    scheduler.pretend(75)
    scheduler.job("c.yaml", "out", expect=0)
    assert "no progress" in scheduler.job("c.yaml", "out", expect=75).stderr


def test_arguments_arrive_unchanged_and_from_holds_once(scheduler):
    scheduler.pretend(0)
    scheduler.limit("49:00:08")
    rest = ["--set", "grid.cells=[8, 8]", "--set", "a='$(b)' \"é\"", "--", "-log_view"]
    for _ in range(2):
        scheduler.job("my case.yaml", "out", "--from", "a.h5", *rest, expect=0)
    for call, start in zip(scheduler.mocks.calls("shtc"), (["--from", "a.h5"], ["--resume"]),
                           strict=True):
        assert call.pop(5 + len(start)).startswith("2-00:58:0")
        assert call == ["run", "my case.yaml", "--output", "out", *start, "--wall-time", *rest]


@pytest.mark.parametrize("left, expected", [
    ("1-02:03:09", ["--wall-time", "1-02:01:09"]), ("9:08", ["--wall-time", "0-00:07:08"]),
    ("0:59", ["--wall-time", "0-00:00:30"]), ("UNLIMITED", [])])
def test_slurms_forms_of_time(shtc, left, expected):
    slurm = Slurm(shtc)
    slurm.pretend(0)
    slurm.limit(left)
    slurm.job("c.yaml", "out", expect=0)
    assert slurm.mocks.calls("shtc")[0][5:] == expected


@pytest.mark.parametrize("arguments", [["c.yaml"], ["c.yaml", "--resume"],
                                       ["c.yaml", "out", "--overwrite"]])
def test_bad_arguments_start_nothing(scheduler, arguments):
    scheduler.pretend(0)
    scheduler.job(*arguments, expect=2)
    assert not scheduler.mocks.calls("shtc")


@pytest.mark.parametrize("limit, code, follow_ups", [("01:00:00", 75, 0), ("00:00:02", 0, 1)])
def test_term_goes_on_only_at_the_limit(scheduler, limit, code, follow_ups):
    scheduler.limit(limit)
    scheduler.pretend(75, before_exit="trap 'exit 75' USR1; kill $PPID\n"
                                      "for _ in {1..1000}; do sleep 0.02; done; exit 1")
    scheduler.job("c.yaml", "out", expect=code)
    assert scheduler.follow_ups() == follow_ups


def test_a_real_run_through_a_signal_a_limit_and_a_stop_file(scheduler, shtc):
    case = shtc.case_file(small_case("simm", {"time.end": 1e6, "checkpoint.every_steps": 50}))
    scheduler.env["SHTC_LAUNCHER"] = f"{MPIEXEC} -n 2"
    checkpoints = shtc.cwd / "out" / "checkpoints"

    def newest():
        return max((int(path.stem[5:]) for path in checkpoints.glob("step_*.h5")), default=0)

    def start():
        step, job = newest(), scheduler.start(case, "out")
        job.wait_until(lambda: newest() > step)
        return job

    job = start()
    job.process.send_signal(signal.SIGUSR1)
    first = job.finish(0).summary()

    job = start()
    (shtc.cwd / "out" / "STOP").touch()
    second = job.finish(75).summary()
    assert second["first_step"] == first["steps"] and scheduler.follow_ups() == 1

    scheduler.limit("00:00:03")
    third = scheduler.job(case, "out", expect=None).summary()
    assert third["stop_reason"] == "wall-time" and third["first_step"] == second["steps"]
