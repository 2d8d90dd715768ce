"""Runs shtc on a shipped case and reads its own measurements."""

import csv
import json
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Mapping, Optional, Sequence

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SHTC_BUILD_DIR", ROOT / "build"))
ENVIRONMENT = {**os.environ, "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
               "OMPI_MCA_pml": "ob1", "OMPI_MCA_ess_singleton_isolated": "1"}

Settings = Mapping[str, Any]


@dataclass(frozen=True)
class Run:
    summary: dict[str, Any]
    last_row: dict[str, float]

    @property
    def seconds(self) -> float:
        return self.summary["seconds"]["stepping"]

    @property
    def cell_nanoseconds(self) -> float:
        return 1e9 / self.summary["cell_steps_per_second"]

    def per_step(self, name: str) -> float:
        return self.summary["per_step"][name]


def run_into(folder: Path, case: str, settings: Settings, options: Sequence[str] = (),
             environment: Optional[Mapping[str, str]] = None) -> Run:
    command = [str(BUILD / "shtc"), "run", str(ROOT / "cases" / f"{case}.yaml"), "--quiet",
               "--output", str(folder)]
    for key, value in settings.items():
        command += ["--set", f"{key}={json.dumps(value)}"]
    done = subprocess.run([*command, "--", *options], env={**ENVIRONMENT, **(environment or {})},
                          capture_output=True, text=True)
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(command)}\n{done.stderr}")
    with open(folder / "diagnostics.csv", newline="", encoding="utf-8") as file:
        last_row = list(csv.DictReader(file))[-1]
    return Run(json.loads((folder / "summary.json").read_text(encoding="utf-8")),
               {name: float(value) for name, value in last_row.items()})


def run(case: str, settings: Settings, options: Sequence[str] = (),
        environment: Optional[Mapping[str, str]] = None) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        return run_into(Path(folder), case, settings, options, environment)


def fastest(repeats: int, case: str, settings: Settings, options: Sequence[str] = (),
            environment: Optional[Mapping[str, str]] = None) -> Run:
    return min((run(case, settings, options, environment) for _ in range(repeats)),
               key=lambda result: result.seconds)


def triad(ranks: int = 1) -> float:
    """Bytes a second."""
    return float(subprocess.run(["mpirun", "-n", str(ranks), str(BUILD / "triad")], check=True,
                                env=ENVIRONMENT, stdout=subprocess.PIPE, text=True).stdout)
