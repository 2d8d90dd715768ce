"""jobscripts/slurm.sh and pbs.sh under mock schedulers."""

import fcntl
import json
import os
import shutil
import signal
import time
from pathlib import Path

import pytest
from harness import MPIEXEC, PROGRAM, SOURCE_DIR, descendants, small_case
from mocks import Mocks

ENDLESS = small_case("htc", {"time.end": 1e6})
AWAIT_YIELD = "for _ in {1..1000}; do [[ -e out/YIELD ]] && exit 75; /bin/sleep 0.02; done; exit 3"


class Scheduler:
    """Runs a copy of the script, as schedulers do. `program` may become a stand-in."""

    def __init__(self, shtc):
        self.shtc, self.mocks = shtc, Mocks(shtc.cwd / "bin")
        self.script = shutil.copy(SOURCE_DIR / "jobscripts" / self.name, shtc.cwd / "job script")
        self.env = {"PATH": self.mocks.path, "SHTC_PROGRAM": str(PROGRAM), "SHTC_LAUNCHER": "env"}
        self.mocks.add(self.resubmitter)
        self.mocks.add("sleep", "exec /bin/sleep 0.02")
        self.limit("01:00:00")

    def pretend(self, code, first=0, last=10, reason="wall-time", before_exit="", status=None):
        status = status or {0: "finished", 75: "stopped"}.get(code, "running")
        summary = json.dumps({"status": status, "stop_reason": reason, "checkpoint_step": last,
                              "first_step": first}, indent=2)
        shutil.copy(PROGRAM.with_name("shtc-chain.sh"), self.mocks.folder)
        self.env["SHTC_PROGRAM"] = str(self.mocks.add(
            "shtc", f"mkdir -p out/checkpoints; touch out/checkpoints/step_{last:010}.h5\n"
                    f"echo '{summary}' >out/summary.json\n{before_exit}\nexit {code}"))

    def limit(self, text, before=""):
        self.mocks.add(self.teller, f"{before}\necho '{self.answer.format(text)}'")

    def fail_to_answer(self, times):
        """Shell code for a mock, whose calls are counted before it runs."""
        return f'(($(wc -l <"$0.calls") > {times})) || exit 1'

    def option(self, name):
        call = self.mocks.calls("shtc")[-1]
        return call[call.index(name) + 1] if name in call else None

    def job(self, *arguments, expect):
        return self.start(*arguments).finish(expect)


class Slurm(Scheduler):
    name, resubmitter, teller, answer = "slurm.sh", "scontrol", "squeue", "{}"

    def start(self, *arguments):
        return self.shtc.launch(*arguments, program=self.script, directory=self.shtc.cwd / "out",
                                env={**self.env, "SLURM_JOB_ID": "17"})

    def follow_ups(self):
        return self.mocks.calls("scontrol").count(["requeue", "17"])


class Pbs(Scheduler):
    name, resubmitter, teller, answer = "pbs.sh", "qsub", "qstat", "Resource_List.walltime = {}"

    def start(self, *arguments):
        """A job starts elsewhere, with no arguments and only the variables that -v names."""
        count = len(self.mocks.calls("qsub"))
        submission = self.shtc.launch(*arguments, program=self.script, env=self.env)
        if submission.finish(None).code != 0:
            return submission
        option, variable, script = self.mocks.calls("qsub")[count]
        assert option == "-v" and "," not in variable
        env = {"PATH": self.mocks.path, "PBS_JOBID": "17.pbs", "PBS_O_WORKDIR": str(self.shtc.cwd),
               "PBS_NODEFILE": str(self.shtc.cwd / "nodes")}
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
    (dict(code=0, status="stopped"), 0, 1, "stopped at step 10"),
    (dict(code=143, status="stopped", reason="stop-file"), 75, 0, "stopped on request"),
])
def test_only_a_stop_after_progress_goes_on(scheduler, outcome, code, follow_ups, message):
    scheduler.pretend(**outcome)
    assert message in scheduler.job("c.yaml", "out", expect=code).stderr
    assert scheduler.follow_ups() == follow_ups


def test_an_earlier_jobs_summary_is_not_progress(scheduler):
    scheduler.pretend(75)
    scheduler.job("c.yaml", "out", expect=0)
    assert "no progress" in scheduler.job("c.yaml", "out", expect=75).stderr


def test_a_lost_run_goes_on_but_not_twice_from_one_checkpoint(scheduler):
    for last, code, follow_ups in [(10, 0, 1), (20, 0, 2), (20, 137, 2), (20, 0, 3)]:
        scheduler.pretend(137, last=last)
        assert "exit code 137" in scheduler.job("c.yaml", "out", expect=code).stderr
        assert scheduler.follow_ups() == follow_ups


def test_the_lock_of_a_failed_node_is_waited_for(scheduler, shtc):
    scheduler.pretend(0)
    (shtc.cwd / "out").mkdir()
    with open(shtc.cwd / "out" / ".lock", "wb") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        job = scheduler.start("c.yaml", "out")
        job.wait_until(lambda: "is locked" in job.logs[1].read_text())
        assert not scheduler.mocks.calls("shtc")
    job.finish(0)


def test_arguments_arrive_unchanged_and_from_holds_once(scheduler):
    scheduler.pretend(0)
    scheduler.limit("49:00:09")
    rest = ["--set", "grid.cells=[8, 8]", "--set", "a='$(b)' \"é\"", "--", "-log_view"]
    for _ in range(2):
        scheduler.job("my case.yaml", "out", "--from", "a.h5", *rest, expect=0)
    for call, start in zip(scheduler.mocks.calls("shtc"), (["--from", "a.h5"], ["--resume"]),
                           strict=True):
        assert call.pop(7 + len(start)).startswith("2-00:58:0")
        assert call == ["run", "my case.yaml", "--output", "out", *start, "--ranks", "launched",
                        "--wall-time", *rest]


@pytest.mark.parametrize("left, expected", [
    ("1-02:03:09", "1-02:01:0"), ("9:09", "0-00:07:0"), ("0:57", "0-00:00:2"), ("UNLIMITED", None)])
def test_slurms_forms_of_time(shtc, left, expected):
    slurm = Slurm(shtc)
    slurm.pretend(0)
    slurm.limit(left)
    assert slurm.job("c.yaml", "out", expect=0).stderr == ""
    found = slurm.option("--wall-time")
    assert (found and found[:-1]) == expected


def test_a_busy_scheduler_is_asked_again(scheduler):
    scheduler.pretend(75)
    scheduler.limit("01:00:30", before=scheduler.fail_to_answer(2))
    scheduler.mocks.add(scheduler.resubmitter,
                        f'[[ $1 == -v ]] || {scheduler.fail_to_answer(3)}')
    assert "warning" not in scheduler.job("c.yaml", "out", expect=0).stderr
    assert scheduler.option("--wall-time").startswith("0-00:58:")
    assert len(scheduler.mocks.calls(scheduler.resubmitter)) == 4


def test_slurms_variable_stands_in_for_an_answer(shtc):
    slurm = Slurm(shtc)
    slurm.pretend(0)
    slurm.limit("INVALID")
    slurm.env["SLURM_JOB_END_TIME"] = str(int(time.time()) + 3659)
    slurm.job("c.yaml", "out", expect=0)
    assert slurm.option("--wall-time").startswith("0-00:58:")


def test_a_limit_that_is_told_late_still_stops_the_run(scheduler):
    scheduler.pretend(75, before_exit=AWAIT_YIELD)
    scheduler.limit("00:03:00", before=scheduler.fail_to_answer(5))
    assert "does not tell the time limit" in scheduler.job("c.yaml", "out", expect=0).stderr
    assert scheduler.option("--wall-time") is None and scheduler.follow_ups() == 1


@pytest.mark.parametrize("launcher, ranks", [
    ("srun --mpi=pmi2", "8"), ("srun -n 4 --mpi=pmix", "4"), ("srun --ntasks=6", "6"),
    ("mpirun -np 2", "2"), ("srun --ntasks-per-node=1", "launched"), ("mpirun", "launched"),
    ("mpiexec -ppn 2 --quiet -n 6", "6"), ("mpirun nice -n 5", "launched")])
def test_the_run_is_told_how_many_ranks_to_expect(shtc, launcher, ranks):
    slurm = Slurm(shtc)
    slurm.pretend(0)
    slurm.mocks.add(launcher.split()[0], 'until [[ $1 == */shtc ]]; do shift; done; exec "$@"')
    slurm.env.update(SHTC_LAUNCHER=launcher, SLURM_NTASKS="8")
    slurm.job("c.yaml", "out", expect=0)
    assert slurm.option("--ranks") == ranks


def test_serial_copies_end_the_chain_with_the_cause(scheduler, shtc):
    scheduler.mocks.add("mpiexec", 'export PMI_SIZE=2; PMI_RANK=1 "$@" & PMI_RANK=0 "$@"; wait $!')
    scheduler.env["SHTC_LAUNCHER"] = "mpiexec"
    result = scheduler.job(shtc.case_file(small_case()), "out", expect=2)
    assert result.stderr.count("2 separate copies") == 1
    assert scheduler.follow_ups() == 0 and not result.directory.exists()


@pytest.mark.parametrize("layout, chosen, count", [
    ("stripe_count:  1 stripe_size:   1048576", "", "3"), ("stripe_count:  1 ", "12", "12"),
    ("stripe_count:  1 ", "0", None), ("stripe_count:  16 ", "", None),
    ("  lcm_entry_count: 3\n stripe_count:  1 ", "", None)])
def test_only_a_folder_of_one_stripe_is_striped(scheduler, shtc, layout, chosen, count):
    scheduler.pretend(0)
    scheduler.mocks.add("lfs", f"[[ $1 != getstripe ]] || echo '{layout}'")
    scheduler.env.update(SLURM_JOB_NUM_NODES="3", SHTC_STRIPES=chosen)
    (shtc.cwd / "nodes").write_text("a\na\nb\nb\nc\nc\n")
    scheduler.job("c.yaml", "out", expect=0)
    assert [call for call in scheduler.mocks.calls("lfs") if call[0] == "setstripe"] == [
        ["setstripe", "-c", count, "-S", "4M", f"out/{part}"]
        for part in ("snapshots", "checkpoints") if count]


@pytest.mark.parametrize("arguments", [["c.yaml"], ["c.yaml", "--resume"],
                                       ["c.yaml", "out", "--overwrite"]])
def test_bad_arguments_start_nothing(scheduler, arguments):
    scheduler.pretend(0)
    scheduler.job(*arguments, expect=2)
    assert not scheduler.mocks.calls("shtc")


@pytest.mark.parametrize("limit, code, follow_ups", [("01:00:00", 75, 0), ("00:00:02", 0, 1)])
def test_term_goes_on_only_at_the_limit(scheduler, limit, code, follow_ups):
    scheduler.limit(limit)
    scheduler.pretend(75, before_exit=f"kill $PPID; {AWAIT_YIELD}")
    scheduler.job("c.yaml", "out", expect=code)
    assert scheduler.follow_ups() == follow_ups


@pytest.mark.parametrize("name, code, follow_ups", [("USR1", 0, 1), ("TERM", 75, 0)])
@pytest.mark.parametrize("moment", ["module", "limit", "launcher"])
def test_a_signal_before_the_run_listens(scheduler, shtc, moment, name, code, follow_ups):
    send = f'kill -{name} "$SCRIPT"'
    script = Path(scheduler.script)
    script.write_text(script.read_text().replace(
        "# module load", 'export SCRIPT=$$; (($#)) && [[ ! $SLURM_JOB_ID ]] || module load'))
    scheduler.mocks.add("module", send * (moment == "module"))
    scheduler.limit("01:00:00", before=send * (moment == "limit"))
    scheduler.mocks.add("launcher", send * (moment == "launcher") + '\nexec "$@"')
    scheduler.env["SHTC_LAUNCHER"] = "launcher"
    result = scheduler.job(shtc.case_file(ENDLESS), "out", expect=code)
    assert scheduler.follow_ups() == follow_ups and not (result.directory / "YIELD").exists()
    if follow_ups:
        assert result.summary()["stop_reason"] == "request" and result.checkpoint_paths()


def test_a_launcher_need_not_forward_signals_or_survive_them(scheduler, shtc):
    scheduler.mocks.add("launcher", '"$@"; exit')
    scheduler.env["SHTC_LAUNCHER"] = "launcher"
    (shtc.cwd / "out").mkdir()
    (shtc.cwd / "out" / "YIELD").touch()  # of a job that was killed
    job = scheduler.start(shtc.case_file(ENDLESS), "out")
    job.wait_until((job.directory / "diagnostics.csv").exists)
    for pid in (job.process.pid, descendants(job.process.pid)[0]):
        os.kill(pid, signal.SIGUSR2)
    job.wait_until((job.directory / "summary.json").exists)
    job.process.send_signal(signal.SIGUSR1)
    assert len(job.finish(0).checkpoint_paths()) == 2 and scheduler.follow_ups() == 1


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
