"""Runs the real program as a user would, and reads what it wrote.

    def test_energy_is_conserved(shtc):
        result = shtc.run(small_case("simm", {"time.end": 0.2}), ranks=2)
        assert_small(result.diagnostics()["energy_error"], 1e-13)
"""

import contextlib
import copy
import csv
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import yaml

SOURCE_DIR = Path(__file__).resolve().parents[2]
BUILD_DIR = Path(os.environ.get("SHTC_BUILD_DIR", SOURCE_DIR / "build")).resolve()
PROGRAM = BUILD_DIR / "shtc"
MPIEXEC = os.environ.get("SHTC_MPIEXEC", "mpirun")
TIMEOUT = 120

MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_ess_singleton_isolated": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",  # else mpirun sleeps 2 s after a nonzero exit
    "OPENBLAS_NUM_THREADS": "1",
}


def changed(case, changes):
    """A copy of a case with dotted keys set, or removed where the value is None."""
    case = copy.deepcopy(case)
    for key, value in changes.items():
        *parents, last = key.split(".")
        section = case
        for parent in parents:
            section = section.setdefault(parent, {})
        if value is None:
            section.pop(last, None)
        else:
            section[last] = copy.deepcopy(value)
    return case


def small_case(scheme="simm", changes=None):
    """Twenty steps of nonlinear Maxwell on an uneven 2D grid."""
    case = {
        "system": "maxwell",
        "energy": "cubic",
        "grid": {"cells": [18, 14], "lower": [0, 0], "upper": [1, 1]},
        "initial": {
            "B": {"curl_of": [0, 0, "0.05*sin(2*pi*x)*cos(2*pi*y)"]},
            "D": {"curl_of": [0, 0, "0.04*cos(2*pi*(x + y))"]},
        },
        "scheme": {"name": scheme},
        "time": {"end": 0.1, "dt": 0.005},
    }
    return changed(case, changes or {})


def assert_small(values, tolerance):
    """Fails on NaN, and where there is nothing to compare."""
    values = np.asarray(values, dtype=float)
    assert values.size > 0, "nothing to compare"
    largest = np.max(np.abs(values))
    assert largest <= tolerance, f"{largest:.3e} is not within {tolerance:.3e}"


def assert_close(actual, expected, tolerance=0.0):
    """Absolute difference of two arrays, or of two dicts of arrays. Fails on NaN."""
    if isinstance(expected, dict):
        assert expected and sorted(actual) == sorted(expected)
        for name in expected:
            try:
                assert_close(actual[name], expected[name], tolerance)
            except AssertionError as error:
                raise AssertionError(f"{name}: {error}") from None
        return
    if np.ndim(expected) > 0:
        assert np.shape(actual) == np.shape(expected)
    assert_small(np.asarray(actual, dtype=float) - np.asarray(expected, dtype=float), tolerance)


def read_table(path):
    """A CSV file as a dict of columns."""
    with open(path, newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    assert all(len(row) == len(header) for row in rows), f"{path} has a ragged row"
    return {name: np.array([float(row[i]) for row in rows]) for i, name in enumerate(header)}


def tree(directory):
    """The bytes of every file below a folder, to show that nothing changed."""
    files = sorted(path for path in Path(directory).rglob("*") if path.is_file())
    return {str(path.relative_to(directory)): path.read_bytes() for path in files}


class Snapshot:
    """`snapshot["B"]` is a field in z, y, x order; `fields` has them all."""

    def __init__(self, path):
        self.path = Path(path)
        with h5py.File(path, "r") as file:
            self.attrs = dict(file.attrs)
            self.fields = {name: item[()] for name, item in file.items() if "place" in item.attrs}
            self.scales = {name: item[()] for name, item in file.items() if "CLASS" in item.attrs}
        self.time = float(self.attrs["time"])
        self.step = int(self.attrs["step"])

    def __getitem__(self, name):
        return self.fields[name]


class Result:
    """How a command ended, and for a run, what its folder holds now."""

    def __init__(self, code, stdout, stderr, directory):
        self.code, self.stdout, self.stderr, self.directory = code, stdout, stderr, directory

    def snapshot_paths(self):
        return sorted((self.directory / "snapshots").glob("[0-9]*.h5"))

    def checkpoint_paths(self):
        return sorted((self.directory / "checkpoints").glob("step_*.h5"))

    def snapshots(self):
        return [Snapshot(path) for path in self.snapshot_paths()]

    def snapshot(self, index=-1):
        return Snapshot(self.snapshot_paths()[index])

    def diagnostics(self):
        return read_table(self.directory / "diagnostics.csv")

    def probes(self):
        return read_table(self.directory / "probes.csv")

    def spectrum(self, monitor):
        return read_table(self.directory / "monitors" / f"{monitor}.csv")

    def map(self, monitor):
        return Snapshot(self.directory / "monitors" / f"{monitor}.h5")

    def summary(self):
        return json.loads((self.directory / "summary.json").read_text(encoding="utf-8"))


def descendants(pid):
    """The process ids below one, parents first."""
    found = []
    for listing in Path(f"/proc/{pid}/task").glob("*/children"):
        with contextlib.suppress(OSError):
            for child in map(int, listing.read_text().split()):
                found += [child, *descendants(child)]
    return found


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


class Job:
    """A command in the background. Its output goes to files, so it never blocks on a pipe."""

    def __init__(self, command, ranks, cwd, environment, log, directory):
        self.command, self.ranks, self.directory = command, ranks, directory
        self.logs = [log.with_suffix(".out"), log.with_suffix(".err")]
        with open(self.logs[0], "wb") as out, open(self.logs[1], "wb") as err:
            self.process = subprocess.Popen(command, cwd=cwd, env=environment, stdout=out,
                                            stderr=err, stdin=subprocess.DEVNULL)

    def rank_pids(self):
        return [self.process.pid] if self.ranks == 1 else descendants(self.process.pid)

    def wait_until(self, condition, timeout=TIMEOUT):
        """Returns once `condition()` holds. Fails if the job ends first."""
        deadline = time.monotonic() + timeout
        while True:
            ended = self.process.poll() is not None
            if condition():
                return
            assert not ended, f"ended early:\n{self.logs[1].read_text(errors='replace')}"
            assert time.monotonic() < deadline, f"still waiting after {timeout} s"
            time.sleep(0.005)

    def kill(self):
        """SIGKILL to the launcher and every rank, as when a node dies."""
        if self.process.poll() is not None:
            return
        self.process.send_signal(signal.SIGSTOP)  # so that it starts no further rank
        pids = descendants(self.process.pid)
        for pid in pids:
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        self.process.kill()
        self.process.wait()
        while any(map(is_alive, pids)):
            time.sleep(0.005)

    def finish(self, expect=0, timeout=TIMEOUT):
        """Waits for the end and checks the exit code, unless `expect` is None."""
        try:
            code = self.process.wait(timeout)
        finally:
            self.kill()
        stdout, stderr = (log.read_text(encoding="utf-8", errors="replace") for log in self.logs)
        assert expect in (None, code), (
            f"exit {code}, not {expect}: {' '.join(self.command)}\n{stdout}\n{stderr}")
        return Result(code, stdout, stderr, self.directory)


class Shtc:
    """The program, started in `cwd`. A case is a dict, YAML text, the bytes of a file or a Path."""

    def __init__(self, cwd, cache, logs):
        self.cwd, self.logs, self.jobs, self.case_count = cwd, logs, [], 0
        self.environment = {**os.environ, **MPI_ENVIRONMENT, "SHTC_CACHE_DIR": str(cache)}

    def case_file(self, case):
        if isinstance(case, Path):
            return case
        if isinstance(case, dict):
            case = yaml.safe_dump(case, sort_keys=False, default_flow_style=None)
        self.case_count += 1
        path = self.cwd / f"case{self.case_count}.yaml"
        path.write_bytes(case.encode() if isinstance(case, str) else case)
        return path

    def launch(self, *arguments, ranks=1, env=None, program=PROGRAM, prefix=(), directory=None):
        """Starts any command line. `prefix` goes before the program on every rank."""
        launcher = [MPIEXEC, "-n", ranks] if ranks > 1 else []
        command = [str(word) for word in (*launcher, *prefix, program, *arguments)]
        log = self.logs / str(len(self.jobs))
        log.mkdir()  # Open MPI programs that share a session folder remove it under each other
        environment = {**self.environment, "OMPI_MCA_orte_tmpdir_base": str(log), **(env or {})}
        self.jobs.append(Job(command, ranks, self.cwd, environment, log, directory))
        return self.jobs[-1]

    def start(self, case, *arguments, output="out", **options):
        """Starts `shtc run`. With `output=None` the case names the folder."""
        folder = [] if output is None else ["--output", output]
        return self.launch("run", self.case_file(case), *folder, *arguments,
                           directory=self.cwd / (output or "."), **options)

    def command(self, *arguments, expect=0, timeout=TIMEOUT, **options):
        return self.launch(*arguments, **options).finish(expect, timeout)

    def run(self, case, *arguments, expect=0, timeout=TIMEOUT, **options):
        return self.start(case, *arguments, **options).finish(expect, timeout)

    def check(self, case, *arguments, **options):
        return self.command("check", self.case_file(case), *arguments, **options)

    def close(self):
        for job in self.jobs:
            job.kill()
