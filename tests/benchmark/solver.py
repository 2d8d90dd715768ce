"""Runs shtc on a shipped case and reads its own measurements."""

import csv
import json
import os
import shlex
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Mapping, Optional, Sequence

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SHTC_BUILD_DIR", ROOT / "build"))
PROGRAM = BUILD / "shtc"
ENVIRONMENT = {**os.environ, "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
               "OMPI_MCA_pml": "ob1", "OMPI_MCA_ess_singleton_isolated": "1",
               "SHTC_BACK_END": "compiled"}  # these short runs stand for long ones
TWO_RANKS = ("mpirun", "-n", "2")

Settings = Mapping[str, Any]


@dataclass(frozen=True)
class Run:
    summary: dict[str, Any]
    last_row: dict[str, float]
    core_share: float

    @property
    def seconds(self) -> float:
        """Of stepping, without the share that other programs took of the core."""
        return self.summary["seconds"]["stepping"] * self.core_share

    @property
    def whole_seconds(self) -> float:
        return self.summary["seconds"]["total"] * self.core_share

    @property
    def cell_nanoseconds(self) -> float:
        return 1e9 * self.core_share / self.summary["cell_steps_per_second"]

    @property
    def iterations(self) -> str:
        """Picard's and the linear ones, a step. Empty for an explicit scheme."""
        picard, linear = self.per_step("picard_iterations"), self.per_step("linear_iterations")
        return f"{picard:.3g}, {linear:.3g}" if picard else ""

    def per_step(self, name: str) -> float:
        return self.summary["per_step"][name]


def read_table(path: Path) -> dict[str, list[float]]:
    with open(path, newline="", encoding="utf-8") as file:
        return {name: list(map(float, values)) for name, *values in zip(*csv.reader(file))}


def core_share(pid: int) -> float:
    """Of the time in which a process was ready to run, the share in which it did."""
    try:
        running, waiting, _ = map(int, Path(f"/proc/{pid}/schedstat").read_text().split())
        return running / (running + waiting)
    except (OSError, ZeroDivisionError):  # this kernel keeps no such account
        return 1.0


@dataclass(frozen=True)
class Execution:
    printed: str
    core_share: float
    seconds: float  # from start to exit, without the wait for the core


def execute(command: Sequence[str], environment: Mapping[str, str]) -> Execution:
    """The command's share of its core can be read until it is reaped."""
    start = time.monotonic()
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True) as process:
        assert process.stdout
        printed = process.stdout.read()
        share = core_share(process.pid)
    if process.returncode != 0:
        raise SystemExit(f"{shlex.join(command)}\n{printed}")
    return Execution(printed, share, share * (time.monotonic() - start))


def run_into(folder: Path, case: str, settings: Settings, options: Sequence[str] = (),
             environment: Optional[Mapping[str, str]] = None, program: Path = PROGRAM,
             launcher: Sequence[str] = ()) -> Run:
    command = [*launcher, str(program), "run", str(ROOT / "cases" / f"{case}.yaml"), "--quiet",
               "--output", str(folder)]
    for key, value in settings.items():
        command += ["--set", f"{key}={json.dumps(value)}"]
    environment = {**ENVIRONMENT, **(environment or {})}
    share = execute([*command, "--", *options], environment).core_share
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    back_end = environment["SHTC_BACK_END"]
    if back_end and summary.get("back_end", back_end) != back_end:  # the first release has only one
        raise SystemExit(f"{shlex.join(command)}\nwas not {back_end}; is there a C compiler?")
    diagnostics = read_table(folder / "diagnostics.csv")
    return Run(summary, {name: column[-1] for name, column in diagnostics.items()},
               1 if launcher else share)


def run(case: str, settings: Settings, options: Sequence[str] = (),
        environment: Optional[Mapping[str, str]] = None, program: Path = PROGRAM) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        return run_into(Path(folder), case, settings, options, environment, program)


def triad(ranks: int = 1) -> float:
    """Bytes a second."""
    return float(subprocess.run(["mpirun", "-n", str(ranks), str(BUILD / "triad")], check=True,
                                env=ENVIRONMENT, stdout=subprocess.PIPE, text=True).stdout)
