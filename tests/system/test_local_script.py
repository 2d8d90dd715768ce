"""jobscripts/local.sh. Nothing is installed here: apt-get and sudo are stand-ins."""

import os
import shutil
import signal

import pytest
from harness import MPIEXEC, PROGRAM, SOURCE_DIR, small_case
from mocks import Mocks

SCRIPT = SOURCE_DIR / "jobscripts" / "local.sh"
ENDLESS = small_case("simm", {"time.end": 1e6})


@pytest.fixture
def mocks(shtc):
    """A machine with four cores."""
    mocks = Mocks(shtc.cwd / "bin")
    mocks.add("nproc", "echo 4")
    mocks.add("lscpu", "seq 4")
    mocks.add("apt-get")
    mocks.add("sudo", '"$@"')
    shtc.environment.update(PATH=mocks.path, SHTC_BUILD_DIR=str(shtc.cwd / "build"))
    return mocks


def start(shtc, case, *arguments, **env):
    return shtc.launch("run", shtc.case_file(case), "--output", "my out", *arguments,
                       program=SCRIPT, env={"SHTC_PROGRAM": str(PROGRAM), **env},
                       directory=shtc.cwd / "my out")


def pretend_to_lack(mocks, package, user_id):
    mocks.add("id", f"echo {user_id}")
    mocks.add("pkg-config", f'[[ $2 != {package}* ]]')
    mocks.add("cmake")


def test_nothing_is_installed_where_nothing_is_missing(shtc, mocks):
    pretend_to_lack(mocks, "nothing", 0)
    shtc.command("build", program=SCRIPT)
    assert not mocks.calls("apt-get") and len(mocks.calls("cmake")) == 2


@pytest.mark.parametrize("user_id", [0, 1000])
def test_only_what_is_missing_is_installed(shtc, mocks, user_id):
    pretend_to_lack(mocks, "yaml", user_id)
    assert shtc.command("build", program=SCRIPT).stderr.startswith("Missing: libyaml.")
    assert mocks.calls("apt-get")[-1][-2:] == ["--no-install-recommends", "libyaml-dev"]
    assert bool(mocks.calls("sudo")) == (user_id != 0)


def test_a_user_who_cannot_install_is_told_what_is_needed(shtc, mocks):
    pretend_to_lack(mocks, "yaml", 1000)
    mocks.add("sudo", "exit 1")
    assert "libyaml-dev" in shtc.command("build", program=SCRIPT, expect=1).stderr.splitlines()[-1]
    assert not mocks.calls("cmake")


def test_no_password_is_asked_for_an_extra(shtc, mocks):
    pretend_to_lack(mocks, "fftw", 1000)
    assert "without: FFTW" in shtc.command("build", program=SCRIPT).stderr
    assert not mocks.calls("sudo")


def test_a_failed_build_shows_its_output(shtc, mocks):
    pretend_to_lack(mocks, "nothing", 0)
    mocks.add("cmake", '[[ $1 != --build ]] || { echo broken; exit 1; }')
    assert "broken" in shtc.command("run", "c.yaml", program=SCRIPT, expect=1).stderr


@pytest.mark.parametrize("cells, most", [(64, 4), (9, 2), (7, 1)])
def test_no_more_ranks_than_the_grid_allows(shtc, mocks, cells, most):
    case = small_case("htc", {"grid": {"cells": [400], "lower": [0], "upper": [1]},
                              "initial": {"B3": "sin(2*pi*x)"}, "scheme.order": 8,
                              "time": {"end": 0.004, "dt": 0.002}})
    ranks = start(shtc, case, "--set", f"grid.cells=[{cells}]").finish().summary()["ranks"]
    assert min(most, len(os.sched_getaffinity(0))) <= ranks <= most  # a quota may allow fewer


def test_bad_input_is_reported_once_with_its_code(shtc, mocks):
    result = start(shtc, small_case(changes={"time.edn": 1})).finish(2)
    assert result.stderr.count("edn") == 1 and "mpirun" not in result.stderr


@pytest.mark.parametrize("ranks, name", [(1, "SIGTERM"), (2, "SIGTERM"), (2, "SIGINT"),
                                         (2, "SIGHUP"), (2, "SIGUSR1")])
def test_signals_stop_the_run_with_a_checkpoint(shtc, ranks, name):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # in case it is ignored
    job = start(shtc, ENDLESS, SHTC_RANKS=str(ranks))
    signal.signal(signal.SIGINT, previous)
    job.wait_until((job.directory / "diagnostics.csv").exists)
    job.process.send_signal(signal.SIGUSR2)
    job.wait_until(lambda: any(job.directory.glob("checkpoints/step_*.h5")))
    job.process.send_signal(signal.Signals[name])
    summary = job.finish(75).summary()
    assert summary["ranks"] == ranks and summary["checkpoint_step"] == summary["steps"]


def test_signals_need_nothing_of_the_launcher(shtc, mocks):
    mocks.add("mpirun", f'touch started; sleep 0.3; {shutil.which(MPIEXEC)} "$@"; exit')
    job = start(shtc, ENDLESS, SHTC_RANKS="2")
    job.wait_until((shtc.cwd / "started").exists)
    job.process.send_signal(signal.SIGUSR2)
    job.wait_until(lambda: any(job.directory.glob("checkpoints/step_*.h5")))
    job.process.send_signal(signal.SIGUSR1)
    job.finish(75)


@pytest.mark.parametrize("arguments", [[], ["walk"], ["run"], ["test", "--fast"], ["build", "x"]])
def test_misuse(shtc, mocks, arguments):
    assert "local.sh" in shtc.command(*arguments, program=SCRIPT, expect=2).stderr
