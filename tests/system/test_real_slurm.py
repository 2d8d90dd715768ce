"""The Slurm scripts under a real Slurm with two nodes, which are the namespaces of hosts.py.

Needs root, and Debian's slurmctld, slurmd, slurm-client and munge.
"""

import contextlib
import os
import shutil
import signal
import subprocess
import time

import pytest
from harness import BUILD_DIR, PROGRAM, SOURCE_DIR, Result, assert_close, changed, small_case
from hosts import LOGIN, Hosts, obstacle

pytestmark = pytest.mark.slow

LAUNCHERS = pytest.mark.parametrize("launcher", ["srun --mpi=pmix", "mpirun"])
CONFIGURATION = """\
ClusterName=test
SlurmctldHost=login
AuthInfo=socket={folder}/munge.socket,cred_expire=10
SlurmUser=root
StateSaveLocation=/tmp/state
SlurmdSpoolDir=/tmp/spool
SlurmctldPidFile=/tmp/slurmctld.pid
SlurmdPidFile=/tmp/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=2,batch_sched_delay=0
SlurmdTimeout=20
ReturnToService=2
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
NodeName=host[1-2] CPUs=2
PartitionName=test Nodes=ALL Default=YES
PartitionName=patient Nodes=ALL GraceTime=60
PartitionName=urgent Nodes=ALL PriorityTier=2
"""


def wait_until(condition, timeout=400):
    deadline = time.monotonic() + timeout
    while not condition():
        assert time.monotonic() < deadline, f"still waiting after {timeout} s"
        time.sleep(0.2)


class Cluster:
    """Calling it runs a command on the login host."""

    def __init__(self, shtc, hosts):
        self.shtc, self.hosts, self.daemons = shtc, hosts, []
        self.login = hosts.on(LOGIN, shtc.cwd)

    def __call__(self, *command):
        return subprocess.run([*self.login, *map(str, command)], text=True, capture_output=True,
                              env=self.shtc.environment).stdout.strip()

    def daemon(self, host, *command):
        with open(self.shtc.cwd / f"{host}-{command[0]}.log", "ab") as log:
            self.daemons.append(subprocess.Popen([*self.hosts.on(host), *command], stdout=log,
                                                 stderr=log, env=self.shtc.environment))

    def start(self):
        folder = self.hosts.folder
        folder.chmod(0o755)  # munge wants all to be able to reach its socket
        (folder / "slurm.conf").write_text(CONFIGURATION.format(folder=folder))
        (folder / "munge.key").touch(0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        self.shtc.environment.update(SLURM_CONF=str(folder / "slurm.conf"),
                                     SHTC_PROGRAM=str(PROGRAM), SHTC_CACHE_DIR="/tmp/cache")
        self.daemon(LOGIN, "munged", "--foreground", f"--socket={folder}/munge.socket",
                    *(f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")))
        wait_until((folder / "munge.socket").exists, 30)
        self.daemon(LOGIN, "slurmctld", "-D")
        for host in self.hosts.names:
            self.daemon(host, "slurmd", "-D")
        wait_until(lambda: self("sinfo", "--noheader", "--format=%T") == "idle", 60)

    def stop(self):
        for process in self.daemons:
            process.kill()
            process.wait()

    def reboot_once_missed(self, host):
        wait_until(lambda: "down" in self("sinfo", "--noheader", "--format=%T", f"--nodes={host}"))
        self.hosts.boot(host)
        self.daemon(host, "slurmd", "-D", "-b")

    def wait_for_jobs(self):
        wait_until(lambda: not self("squeue", "--noheader"))


@pytest.fixture
def slurm(shtc):
    if not all(map(shutil.which, ["munged", "slurmctld", "slurmd", "sbatch"])):
        pytest.skip("needs the packages slurmctld, slurmd, slurm-client and munge")
    if reason := obstacle():
        pytest.skip(reason)
    with contextlib.ExitStack() as stack:
        cluster = Cluster(shtc, stack.enter_context(Hosts(2, shared=[shtc.cwd])))
        stack.callback(cluster.stop)
        cluster.start()
        yield cluster


class Chain:
    """A run without end, with a rank on each node."""

    def __init__(self, slurm, launcher, *options):
        self.slurm, self.shtc = slurm, slurm.shtc
        self.case = small_case("simm", {
            "energy": "B^2/2 + D^2/2 + (D^2)^2/8", "grid.cells": [256, 256], "time.end": 1e6,
            "time.dt": 2**-10, "checkpoint.every_steps": 40})
        self.path = self.shtc.case_file(self.case)
        self.out = Result(None, "", "", self.shtc.cwd / "out")
        self.shtc.environment.update(SHTC_LAUNCHER=launcher, SHTC_MARGIN="25")
        self.first_step = -1
        self.submit(options)

    def submit(self, options, *arguments):
        self.job = self.slurm("sbatch", "--parsable", "--nodes=2", *options,
                              SOURCE_DIR / "jobscripts" / "slurm.sh", self.path, "out", *arguments)

    def summary(self):
        return self.out.summary() if (self.out.directory / "summary.json").exists() else {}

    def record(self):
        return self.slurm("scontrol", "show", "job", self.job)

    def log(self):
        return (self.shtc.cwd / f"slurm-{self.job}.out").read_text(errors="replace")

    def wait_for_next_link(self):
        """Until it has a checkpoint of its own."""
        def has_begun():
            assert "JobState=FAILED" not in self.record(), self.log()
            now = self.summary()
            return (now.get("status") == "running"
                    and self.first_step < now["first_step"] < now["checkpoint_step"])

        wait_until(has_begun)
        self.first_step = self.summary()["first_step"]

    def cancel_and_finish(self):
        """A new submission takes it to an end, where it must equal a straight run on one host."""
        self.slurm("scancel", self.job)
        self.slurm.wait_for_jobs()
        assert "JobState=CANCELLED" in self.record()
        end = self.summary()["time"] + 2**-3
        self.submit([], "--set", f"time.end={end}")
        self.slurm.wait_for_jobs()
        assert "JobState=COMPLETED" in self.record() and self.summary()["kernels"] == "compiled"
        straight = self.shtc.run(changed(self.case, {"time.end": end, "checkpoint": None}), ranks=2,
                                 output="straight", timeout=1200,
                                 env={"SHTC_CACHE_DIR": str(self.shtc.cwd / "cache")})
        assert_close(self.out.snapshot().fields, straight.snapshot().fields)
        assert_close(self.out.diagnostics(), straight.diagnostics())


@LAUNCHERS
def test_a_chain_through_a_signal_a_limit_and_a_cancel(slurm, launcher):
    chain = Chain(slurm, launcher, "--time=1")
    chain.wait_for_next_link()
    slurm("scancel", "--batch", "--signal=USR1", chain.job)
    chain.wait_for_next_link()
    wait_until(lambda: chain.summary()["stop_reason"] == "wall-time")
    chain.wait_for_next_link()
    assert "Restarts=2" in chain.record() and chain.log().count("asking for the next job") == 2
    chain.cancel_and_finish()


@LAUNCHERS
@pytest.mark.parametrize("partition", ["test", "patient"])
def test_a_chain_through_a_preemption(slurm, launcher, partition):
    chain = Chain(slurm, launcher, f"--partition={partition}")
    chain.wait_for_next_link()
    slurm("sbatch", "--partition=urgent", "--nodes=2", "--exclusive", "--wrap=touch preempted")
    chain.wait_for_next_link()
    assert "Restarts=1" in chain.record() and (slurm.shtc.cwd / "preempted").exists()
    chain.cancel_and_finish()


@LAUNCHERS
def test_a_chain_through_failed_nodes_and_a_killed_rank(slurm, launcher):
    chain = Chain(slurm, launcher)
    chain.wait_for_next_link()
    # The script runs on host1. mpirun notices the first failure before Slurm does.
    for host, silently in [("host2", False), ("host2", True), ("host1", True)]:
        slurm.hosts.fail(host, silently)
        slurm.reboot_once_missed(host)
        chain.wait_for_next_link()
    os.kill(slurm.hosts.ranks("host2")[0], signal.SIGKILL)
    chain.wait_for_next_link()
    assert "Restarts=4" in chain.record()
    chain.cancel_and_finish()


def test_a_submitted_scaling_study(slurm, shtc):
    scaling = {"program": BUILD_DIR / "shtc-scaling", "prefix": slurm.login}
    shtc.command("strong", shtc.case_file(small_case()), "--ranks", "1,2", "--output", "study",
                 "--submit", "slurm", "--ranks-per-node", 1, **scaling,
                 env={"OMPI_MCA_orte_tmpdir_base": "/tmp"})
    slurm.wait_for_jobs()
    shtc.command("report", "study", **scaling)
    rows = (shtc.cwd / "study" / "scaling.csv").read_text().splitlines()[1:]
    assert [(row.split(",")[0], row.split(",")[3]) for row in rows] == [("1", "3"), ("2", "3")]
