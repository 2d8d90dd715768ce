"""What one step costs against one of Meep, at order 2."""

import statistics
import tempfile
from pathlib import Path
from typing import Any, Iterator

import numpy as np

import problems
import rival
import solver
from options import Options
from table import grid_name, median_ratio, table

SCHEMES = ("htc", "simm")
KERR_STEPS = 200
GOALS = {"maxwell-simm": 1.5, "maxwell-htc": 2.5}  # in Meep's Kerr steps


def run_kerr_wave(scheme: str, cells: int) -> solver.Run:
    return solver.run("waves/kerr-wave", problems.kerr_wave({"name": scheme}, cells, KERR_STEPS))


def run_sphere(scheme: str, cells: int, expected: float) -> solver.Run:
    """Stops the benchmark unless the field at the probe is Meep's, but for the grids' errors."""
    with tempfile.TemporaryDirectory() as folder:
        result = solver.run_into(Path(folder), problems.BASE, {
            **problems.sphere(scheme, cells), "probes.p.at": problems.SPHERE_PROBE})
        found = solver.read_table(Path(folder) / "probes.csv")["p.E2"][-1]
    if not np.isclose(found, expected, rtol=0.05 * (160 / cells)**2, atol=0):
        raise SystemExit(f"the sphere: {scheme} finds E2 = {found}, but Meep {expected}")
    return result


def meep_nanoseconds(simulation: Any, steps: int, cells: int) -> float:
    return 1e9 * rival.timed_steps(simulation, steps) / steps / cells


Round = tuple[float, list[solver.Run]]


def kerr_wave_rounds(cells: int) -> Iterator[Round]:
    simulation = rival.kerr_wave(cells)
    while True:
        yield (meep_nanoseconds(simulation, KERR_STEPS, cells**2),
               [run_kerr_wave(scheme, cells) for scheme in SCHEMES])


def sphere_rounds(cells: int) -> Iterator[Round]:
    """Meep is slow to set up, and goes on in each round; its steps all cost the same."""
    simulation = rival.sphere(cells)
    # Its B starts at zero half a step before D, which puts the wave that much ahead.
    expected = 0.0
    for steps in (problems.STEPS - 1, 1):
        rival.timed_steps(simulation, steps)
        expected += rival.ey_at(simulation, problems.SPHERE_PROBE) / 2
    while True:
        yield (meep_nanoseconds(simulation, problems.STEPS, cells**3),
               [run_sphere(scheme, cells, expected) for scheme in SCHEMES])


def same_problems(options: Options) -> str:
    rows = []
    for label, source in (("Kerr wave", kerr_wave_rounds(64 if options.small else 256)),
                          ("glass sphere", sphere_rounds(48 if options.small else 160))):
        rounds = [next(source) for _ in range(options.rounds)]
        theirs = [nanoseconds for nanoseconds, _ in rounds]
        for i, scheme in enumerate(SCHEMES):
            ours, last = [runs[i].cell_nanoseconds for _, runs in rounds], rounds[-1][1][i]
            rows.append((label, grid_name(last.summary["cells"]), scheme.upper(),
                         last.iterations, f"{statistics.median(ours):.0f}",
                         f"{statistics.median(theirs):.1f}", median_ratio(ours, theirs)))
    return table(["problem", "grid", "scheme", "Picard, linear a step", "ns a cell",
                  "Meep, ns a cell", "over Meep's"], rows)


def papers_cases(options: Options) -> str:
    """Only the grid is the same on both sides: Meep has no energy like the paper's."""
    rows = []
    for name, goal in GOALS.items():
        runs, theirs = [], []
        for _ in range(options.rounds):
            runs.append(solver.run(f"paper/{name}", problems.paper(name, options.small)))
            cells, steps = runs[-1].summary["cells"], runs[-1].summary["steps"]
            theirs.append(meep_nanoseconds(rival.kerr_wave(cells[0]), steps, cells[0]**2))
        ours = [run.cell_nanoseconds for run in runs]
        rows.append((f"`{name}`", grid_name(cells), runs[-1].iterations,
                     f"{statistics.median(ours):.0f}", f"{statistics.median(theirs):.1f}",
                     median_ratio(ours, theirs), goal))
    return table(["`cases/paper/`", "grid", "Picard, linear a step", "ns a cell",
                  "Meep on another problem, ns a cell", "over Meep's", "goal"], rows)


def against_meep(options: Options) -> str:
    return f"{same_problems(options)}\n{papers_cases(options)}"
