"""The Slurm scripts under a real one-node Slurm, which lives in a scratch folder on loopback.

Needs root, and Debian's slurmctld, slurmd, slurm-client and munge.
"""

import contextlib
import os
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pytest
from harness import BUILD_DIR, PROGRAM, SOURCE_DIR, Result, assert_close, changed, small_case

pytestmark = pytest.mark.slow

CONFIGURATION = """\
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket={folder}/munge.socket,cred_expire=5
SlurmUser=root
StateSaveLocation={folder}
SlurmdSpoolDir={folder}
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=2,batch_sched_delay=0
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=localhost Default=YES
"""


def free_ports():
    with socket.create_server(("127.0.0.1", 0)) as a, socket.create_server(("127.0.0.1", 0)) as b:
        return a.getsockname()[1], b.getsockname()[1]


def wait_until(condition, timeout=400):
    deadline = time.monotonic() + timeout
    while not condition():
        assert time.monotonic() < deadline, f"still waiting after {timeout} s"
        time.sleep(0.2)


class Cluster:
    def __init__(self, shtc):
        self.shtc = shtc

    def __call__(self, *command):
        return subprocess.run([str(word) for word in command], cwd=self.shtc.cwd, text=True,
                              env=self.shtc.environment, capture_output=True).stdout.strip()

    def wait_for_jobs(self):
        wait_until(lambda: not self("squeue", "--noheader"))


@pytest.fixture
def slurm(shtc):
    if os.geteuid() != 0 or not all(map(shutil.which, ["munged", "slurmctld", "slurmd", "sbatch"])):
        pytest.skip("needs root and the packages slurmctld, slurmd, slurm-client and munge")
    if not socket.gethostbyname(socket.gethostname()).startswith("127."):
        pytest.skip("the daemons listen on this host's own address, which is not loopback")
    with contextlib.ExitStack() as stack:
        def daemon(*command):
            log = stack.enter_context(open(shtc.cwd / f"{command[0]}.log", "wb"))
            process = subprocess.Popen(command, env=shtc.environment, stdout=log, stderr=log)
            stack.callback(process.wait)
            stack.callback(process.terminate)

        # A socket's path must be short, and munge wants all to be able to reach it.
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm")))
        folder.chmod(0o755)
        (folder / "slurm.conf").write_text(
            CONFIGURATION.format(ports=free_ports(), folder=folder))
        (folder / "munge.key").touch(0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        shtc.environment.update(SLURM_CONF=str(folder / "slurm.conf"), SHTC_PROGRAM=str(PROGRAM))
        daemon("munged", "--foreground", f"--socket={folder}/munge.socket",
               *(f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")))
        wait_until((folder / "munge.socket").exists, 30)
        daemon("slurmctld", "-D")
        daemon("slurmd", "-D", "-N", "localhost")
        cluster = Cluster(shtc)
        wait_until(lambda: cluster("sinfo", "--noheader", "--format=%T") == "idle", 60)
        stack.callback(cluster.wait_for_jobs)
        stack.callback(cluster, "scancel", "--partition=test")
        yield cluster


@pytest.mark.parametrize("launcher", ["srun --mpi=pmix", "mpirun"])
def test_a_chain_through_a_signal_a_limit_and_a_cancel(slurm, shtc, launcher):
    case = small_case("simm", {"grid.cells": [512, 512], "time.end": 1e6, "time.dt": 2**-11,
                               "checkpoint.every_steps": 40})
    path, out = shtc.case_file(case), Result(None, "", "", shtc.cwd / "out")
    shtc.environment.update(SHTC_LAUNCHER=launcher, SHTC_MARGIN="25")
    script = SOURCE_DIR / "jobscripts" / "slurm.sh"

    def summary():
        return out.summary() if (out.directory / "summary.json").exists() else {}

    def wait_for_link_after(step):
        wait_until(lambda: summary().get("status") == "running" and summary()["first_step"] > step)
        return summary()["first_step"]

    job = slurm("sbatch", "--parsable", "--time=1", script, path, "out")
    wait_for_link_after(-1)
    slurm("scancel", "--batch", "--signal=USR1", job)
    second = wait_for_link_after(0)
    wait_until(lambda: summary()["stop_reason"] == "wall-time")
    wait_for_link_after(second)
    assert "Restarts=2" in slurm("scontrol", "show", "job", job)
    slurm("scancel", job)
    slurm.wait_for_jobs()
    assert "JobState=CANCELLED" in slurm("scontrol", "show", "job", job)
    assert (shtc.cwd / f"slurm-{job}.out").read_text().count("asking for the next job") == 2

    end = summary()["time"] + 2**-6
    job = slurm("sbatch", "--parsable", script, path, "out", "--set", f"time.end={end}")
    slurm.wait_for_jobs()
    assert "JobState=COMPLETED" in slurm("scontrol", "show", "job", job)
    straight = shtc.run(changed(case, {"time.end": end, "checkpoint": None}), ranks=2,
                        output="straight", timeout=1200)
    assert_close(out.snapshot().fields, straight.snapshot().fields)
    assert_close(out.diagnostics(), straight.diagnostics())


def test_a_submitted_scaling_study(slurm, shtc):
    scaling = {"program": BUILD_DIR / "shtc-scaling"}
    shtc.command("strong", shtc.case_file(small_case()), "--ranks", "1,2", "--output", "study",
                 "--submit", "slurm", "--ranks-per-node", 2, **scaling)
    slurm.wait_for_jobs()
    shtc.command("report", "study", **scaling)
    rows = (shtc.cwd / "study" / "scaling.csv").read_text().splitlines()[1:]
    assert [(row.split(",")[0], row.split(",")[3]) for row in rows] == [("1", "3"), ("2", "3")]
