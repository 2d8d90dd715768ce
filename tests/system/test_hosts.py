"""Runs over two and three hosts, which talk by TCP and share only the output folder."""

import os
import signal

import pytest

from harness import Result, changed
from hosts import Hosts, obstacle
from kills import freeze_when
from restarts import assert_same_run, step_of, variant, write_datasets

pytestmark = pytest.mark.slow

SCHEMES = pytest.mark.parametrize("scheme", ["simm", "htc", "fdtd"])
TWO, THREE = {"host1": 1, "host2": 1}, {"host1": 1, "host2": 2, "host3": 1}
OTHERS = {"host3": 2, "host1": 1}


@pytest.fixture
def hosts(shtc):
    if reason := obstacle():
        pytest.skip(reason)
    with Hosts(3, shared=[shtc.cwd]) as made:
        yield made


def start(shtc, hosts, layout, case, *arguments, **options):
    return shtc.start(case, *arguments, "--ranks", sum(layout.values()),
                      prefix=hosts.mpirun(layout, shtc.cwd), **options)


def on_one_host(shtc, layout, case):
    return shtc.run(case, output="straight", ranks=sum(layout.values()))


@pytest.mark.parametrize("name, layout", [("typed", TWO), ("typed", THREE), ("files", THREE),
                                          ("pml-source", TWO), ("glm-3d", THREE)])
@SCHEMES
def test_results_equal_those_of_one_host(shtc, hosts, scheme, name, layout):
    write_datasets(shtc.cwd)
    case = variant(f"{scheme}-{name}")
    result = start(shtc, hosts, layout, case).finish()
    straight = on_one_host(shtc, layout, case)
    assert result.stderr == straight.stderr
    assert_same_run(result, straight)
    if name == "typed":
        assert result.summary()["kernels"] == "compiled"
        entries = [path.stat() for host in layout
                   for path in hosts.path(host, "/tmp/cache").iterdir()]
        assert len({(entry.st_dev, entry.st_ino) for entry in entries}) == len(layout)


@pytest.mark.parametrize("scheme", ["simm", "fdtd"])
def test_romio_writes_the_same(shtc, hosts, scheme):
    case = variant(f"{scheme}-glm-3d")
    result = start(shtc, hosts, THREE, case, env={"OMPI_MCA_io": "^ompio"}).finish()
    assert_same_run(result, on_one_host(shtc, THREE, case))


@SCHEMES
def test_a_restart_on_another_layout(shtc, hosts, scheme):
    case = variant(f"{scheme}-typed")
    (shtc.cwd / "out").mkdir()
    for layout in (TWO, THREE):
        (shtc.cwd / "out" / "STOP").touch()
        start(shtc, hosts, layout, case, "--resume").finish(75)
    result = start(shtc, hosts, OTHERS, case, "--resume").finish()
    assert result.summary()["first_step"] == 2
    assert_same_run(result, on_one_host(shtc, TWO, case), tolerance=1e-12)


def test_a_live_run_keeps_out_one_on_another_host(shtc, hosts):
    case = changed(variant("htc-plain"), {"time.end": 1e6, "output.every": None})
    job = start(shtc, hosts, TWO, case)
    job.wait_until((job.directory / "diagnostics.csv").exists)
    assert "on host1" in start(shtc, hosts, {"host3": 1}, case, "--resume").finish(4).stderr
    os.kill(hosts.ranks("host2")[0], signal.SIGUSR1)
    job.finish(75)


@pytest.mark.parametrize("scheme, in_checkpoint, lost", [
    ("simm", False, "host1"), ("simm", True, "host2"), ("htc", True, "host1"),
    ("htc", False, "host2"), ("fdtd", False, "host1"), ("fdtd", True, "host2")])
def test_a_lost_host_loses_nothing(shtc, hosts, scheme, in_checkpoint, lost):
    case = changed(variant(f"{scheme}-typed"),
                   {"grid.cells": [192, 160], "time": {"end": 0.1, "dt": 0.001},
                    "checkpoint": {"every_steps": 10, "keep": 1}})
    job = start(shtc, hosts, THREE, case)
    folder = Result(None, "", "", job.directory)
    job.wait_until(folder.checkpoint_paths)

    def is_writing():
        return any(job.directory.glob("checkpoints/*.tmp"))

    reached = step_of(folder.checkpoint_paths()[-1])
    assert freeze_when(job, hosts.ranks(lost), lambda: is_writing() == in_checkpoint)
    hosts.fail(lost)
    assert job.finish(None).code not in (0, 75)

    survivors = {host: 2 for host in hosts.names if host != lost}
    result = start(shtc, hosts, survivors, case, "--resume").finish()
    assert result.stderr == "" and result.summary()["first_step"] >= reached
    assert_same_run(result, on_one_host(shtc, THREE, case))
