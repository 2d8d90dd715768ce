"""How long shtc and Meep take to reach one accuracy on a device."""

import functools
import math
import statistics
import tempfile
from pathlib import Path
from typing import Callable, Iterable, Iterator, Optional

import numpy as np
import yaml

import devices
import rival
import solver
from devices import Device, Trial
from options import Options
from table import median_ratio, table

LADDER = (*range(4, 16), 16, 18, 20, 22, 24, 28, 32, 40, 48)
LEAST_CELLS_A_WAVELENGTH, RULES_CELLS_A_WAVELENGTH = 6, 12
# Changes to the cases, whose own settings are the manual's rule for fdtd.
FDTD: solver.Settings = {}
PAPERS_SCHEMES: dict[str, solver.Settings] = {
    "HTC": {"scheme": {"name": "htc", "order": 6, "time_order": 4}, "time.cfl": 2,
            "grid.smoothing": True},
    "SIMM": {"scheme": {"name": "simm", "order": 8}, "time.cfl": 0.5, "grid.smoothing": True}}
HEADER = ["problem", "solver", "cells a radius", "error, %", "stepping, s", "Meep's over this",
          "whole run, s", "compiling too", "first run"]
Goal = tuple[float, ...]  # the largest errors allowed


def run_shtc(device: Device, changes: solver.Settings, resolution: int,
             environment: Optional[dict[str, str]] = None) -> Trial:
    case = yaml.safe_load((solver.ROOT / f"cases/devices/{device.case}.yaml").read_text("utf-8"))
    driven, dual = {"Ez": ("D3", "E3"), "Hz": ("B3", "H3")}[device.field]
    cfl = changes.get("time.cfl", case["time"]["cfl"])
    dt = cfl / (1.2 * resolution * device.dimension)  # roughly; it only spaces the samples
    with tempfile.TemporaryDirectory() as folder:
        result = solver.run_into(Path(folder), f"devices/{device.case}", {
            "parameters.n": device.index, "parameters.resolution": resolution,
            "sources": {driven: case["sources"]["D3"]},
            "probes": {f"p{i}": {"at": at} for i, at in enumerate(device.probes)},
            "output": {"fields": ["E"], "probes_every": max(1, round(device.interval / dt)),
                       "diagnostics_every": 100},
            **changes}, environment=environment)
        probes = solver.read_table(Path(folder) / "probes.csv")
    values = np.array([probes[f"p{i}.{dual}"] for i in range(len(device.probes))])
    return Trial(resolution, device.errors(np.array(probes["time"]), values), result.seconds,
                 result.whole_seconds)


def meets(trial: Trial, goal: Goal) -> bool:
    return all(error <= most for error, most in zip(trial.errors, goal))


def climb(run: Callable[[int], Trial], grids: Iterable[int],
          goal: Goal) -> tuple[Trial, list[Trial]]:
    """Until two grids in a row meet the goal, since one may do so by luck. Returns the coarser of
    those, or else the finest; and all."""
    trials: list[Trial] = []
    for resolution in grids:
        trials.append(run(resolution))
        if len(trials) > 1 and all(meets(trial, goal) for trial in trials[-2:]):
            return trials[-2], trials
    return trials[-1], trials


def rungs(device: Device, finest: int) -> list[int]:
    return [n for n in LADDER
            if n <= finest and device.cells_a_wavelength(n) >= LEAST_CELLS_A_WAVELENGTH]


def cold_seconds(device: Device, changes: solver.Settings, resolution: int, back_end: str) -> str:
    with tempfile.TemporaryDirectory() as cache:
        environment = {"SHTC_CACHE_DIR": cache, "SHTC_BACK_END": back_end}
        return f"{run_shtc(device, changes, resolution, environment).whole:.2g}"


def cells_of(trials: list[Trial], ratio: str) -> list[str]:
    return [str(trials[0].resolution), "; Q ".join(f"{100 * e:.2g}" for e in trials[0].errors),
            f"{statistics.median(trial.stepping for trial in trials):.3g}", ratio,
            f"{statistics.median(trial.whole for trial in trials):.2g}"]


class Contest:
    """Meep's run, and ours that are as accurate."""

    def __init__(self, device: Device, meeps: Trial, goal: Goal, rounds: int) -> None:
        self.device, self.meeps, self.goal, self.rounds = device, [meeps], goal, rounds
        self.series: dict[str, list[Trial]] = {}

    def meep_seconds(self, turn: int) -> float:
        """A long run averages the noise by itself."""
        if turn >= len(self.meeps) and self.meeps[0].stepping < 10:
            self.meeps.append(rival.run_device(self.device, self.meeps[0].resolution))
        return self.meeps[turn % len(self.meeps)].stepping

    def row(self, name: str, changes: solver.Settings, finest: int) -> list[str]:
        run = functools.partial(run_shtc, self.device, changes)
        best, self.series[name] = climb(run, rungs(self.device, finest), self.goal)
        theirs, ours = zip(*((self.meep_seconds(turn), run(best.resolution))
                             for turn in range(self.rounds)))
        ratio = median_ratio(theirs, [trial.stepping for trial in ours])
        note = "" if meets(best, self.goal) else ", and less accurate"
        return ["", name, *cells_of(list(ours), ratio + note),
                *(cold_seconds(self.device, changes, best.resolution, back_end)
                  for back_end in ("compiled", ""))]

    def rows(self, entrants: dict[str, solver.Settings], finest: int) -> list[list[str]]:
        ours = [self.row(name, changes, finest) for name, changes in entrants.items()]
        return [[self.device.label, "Meep", *cells_of(self.meeps, ""), "", ""], *ours]

    def convergence(self) -> Iterator[list[str]]:
        resolution = math.ceil(RULES_CELLS_A_WAVELENGTH / self.device.cells_a_wavelength(1))
        by_rule = f"{100 * run_shtc(self.device, FDTD, resolution).errors[0]:.2g}"
        for name, trials in self.series.items():
            yield [self.device.label, name,
                   ", ".join(f"{self.device.cells_a_wavelength(trial.resolution):.3g}"
                             for trial in trials),
                   ", ".join(f"{100 * trial.errors[0]:.2g}" for trial in trials),
                   by_rule if name == "fdtd" else ""]


def tables(rows: list[list[str]], contests: list[Contest]) -> str:
    return table(HEADER, rows) + "\n" + table(
        ["problem", "solver", "cells a wavelength", "error, %", "on the rule's grid"],
        [row for contest in contests for row in contest.convergence()])


def to_meeps_error(device: Device, resolution: int, options: Options) -> Contest:
    meeps = rival.run_device(device, resolution)
    if not meeps.errors[0] * device.cells_a_wavelength(resolution)**2 < 50:
        raise SystemExit(f"the {device.label}: Meep's error is {meeps.errors[0]:.2g}, "
                         "so it does not converge to Mie's series")
    return Contest(device, meeps, meeps.errors, options.rounds)


def cylinder(options: Options) -> str:
    """The paper's schemes enter for the first cylinder only."""
    resolution, rows = 16 if options.small else 48, []
    contests: list[Contest] = []
    for device in devices.CYLINDERS:
        entrants = {"fdtd": FDTD, **({} if contests else PAPERS_SCHEMES)}
        contests.append(to_meeps_error(device, resolution, options))
        rows += contests[-1].rows(entrants, resolution)
    return tables(rows, contests)


def sphere(options: Options) -> str:
    """At 30 cells a radius, Meep steps for about a minute."""
    contest = to_meeps_error(devices.SPHERE, 10 if options.small else 30, options)
    return tables(contest.rows({"fdtd": FDTD}, 14), [contest])


def ring(options: Options) -> str:
    """Both must find the frequencies to 0.1%, and we must find Q as well as Meep then does."""
    most, run = 1e-2 if options.small else 1e-3, functools.partial(rival.run_device, devices.RING)
    meeps, _ = climb(run, range(4 if options.small else 16, 30), (most,))
    contest = Contest(devices.RING, meeps, (most, meeps.errors[1]), options.rounds)
    return tables(contest.rows({"fdtd": FDTD}, 20), [contest])
