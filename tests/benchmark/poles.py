"""Dispersive media against Meep: the cost of a step with two poles, and a plasmon's error."""

import math
import statistics
import tempfile
from pathlib import Path
from typing import Any

import meep
import numpy as np

import mie
import plasmon
import rival
import solver
from options import Options
from table import grid_name, median_ratio, table

POLES = [(9.0, 0.0, 0.07), (3.0, 4.0, 0.7)]  # plasma, resonance, damping
STEPS = 64
FILLINGS = {"none": 0, "a sphere, 6.5% of the box": 0.5, "the whole box": 2}  # by radius


def meep_medium(poles: list[tuple[float, float, float]]) -> Any:
    turn = 2 * math.pi
    return meep.Medium(E_susceptibilities=[
        meep.LorentzianSusceptibility(resonance / turn, damping / turn,
                                      sigma=(plasma / resonance)**2) if resonance
        else meep.DrudeSusceptibility(plasma / turn, damping / turn, sigma=1)
        for plasma, resonance, damping in poles])


def meep_box(cells: int, radius: float) -> Any:
    simulation = meep.Simulation(
        cell_size=meep.Vector3(2, 2, 2), resolution=cells / 2, eps_averaging=False,
        geometry=[meep.Sphere(radius, material=meep_medium(POLES))] if radius else [],
        sources=[rival.dipole(lambda t: math.sin(6 * t)**3, "Ez", [-0.6, 0, 0])])
    simulation.init_sim()
    rival.timed_steps(simulation, 2)  # allocates fields
    return simulation


def our_box(cells: int, radius: float, scheme: str = "fdtd", steps: int = STEPS) -> solver.Run:
    poles = [{"plasma": f"{plasma}*(x^2 + y^2 + z^2 < {radius**2})", "resonance": resonance,
              "damping": damping} for plasma, resonance, damping in POLES]
    return solver.run("devices/cylinder", {
        "parameters": {}, "materials": {}, "medium.poles": poles if radius else [], "probes": {},
        "grid": {"cells": [cells] * 3, "lower": -1, "upper": 1, "boundary": "wall"},
        "sources": {"D3": "delta(x + 0.6)*delta(y)*delta(z)*sin(6*t)^3"},
        "scheme": {"name": scheme, **({"time_order": 4} if scheme == "htc" else {})},
        "time": {"end": steps / cells, "dt": 1 / cells}, "output": {"stride": 16}})


def step_with_poles(options: Options) -> str:
    cells, rows = 64 if options.small else 128, []
    for label, radius in FILLINGS.items():
        simulation, runs, theirs = meep_box(cells, radius), [], []
        for _ in range(options.rounds):
            runs.append(our_box(cells, radius))
            theirs.append(1e9 * rival.timed_steps(simulation, STEPS // 4) / (STEPS // 4) / cells**3)
        ours = [run.cell_nanoseconds for run in runs]
        rows.append([label, f"{statistics.median(ours):.1f}", f"{statistics.median(theirs):.1f}",
                     median_ratio(ours, theirs),
                     f"{runs[0].summary['peak_memory_bytes'] / 1e6:.0f}"])
    return table([f"two poles on {grid_name([cells] * 3)}, in", "ns a cell", "Meep", "ratio", "MB"],
                 rows)


def poles_by_scheme(options: Options) -> str:
    cells, rows = 48 if options.small else 96, []
    for scheme, steps in {"fdtd": 64, "htc": 16, "simm": 4}.items():
        rounds = [[our_box(cells, radius, scheme, steps) for radius in FILLINGS.values()]
                  for _ in range(options.rounds)]
        rows.append([scheme, *(f"{statistics.median(run.cell_nanoseconds for run in runs):.3g}, "
                               f"{runs[0].summary['peak_memory_bytes'] / 1e6:.0f}"
                               for runs in zip(*rounds))])
    return table([f"ns a cell, MB on {grid_name([cells] * 3)}", *FILLINGS], rows)


def meep_plasmon(resolution: int) -> tuple[float, float]:
    layer = plasmon.LAYER_CELLS / resolution
    simulation = meep.Simulation(
        cell_size=meep.Vector3(*[2 * (mie.HALF_WIDTH + layer)] * 2), resolution=resolution,
        geometry=[meep.Cylinder(1, material=meep_medium([(plasmon.PLASMA, 0, plasmon.DAMPING)]))],
        boundary_layers=[meep.PML(layer)],
        sources=[rival.dipole(mie.signal, "Hz", [-mie.DISTANCE, 0])])
    simulation.init_sim()
    dt, values = simulation.fields.dt, []
    for _ in range(round(mie.END / dt)):
        simulation.fields.step()
        values.append([rival.field_at(simulation, "Hz", at) for at in plasmon.WIRE.probes])
    return plasmon.errors(dt * (np.arange(len(values)) + 0.5), np.transpose(values))


def our_plasmon(resolution: int, smoothing: bool) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        solver.run_into(Path(folder), "devices/cylinder", {
            **plasmon.settings(resolution), "scheme.order": 2, "grid.smoothing": smoothing})
        return plasmon.errors_of_probes(solver.read_table(Path(folder) / "probes.csv"))


def plasmon_errors(options: Options) -> str:
    rows = []
    for resolution in (10, 20) if options.small else (10, 15, 20, 30, 40):
        found = [our_plasmon(resolution, True), our_plasmon(resolution, False),
                 meep_plasmon(resolution)]
        rows.append([resolution, *(f"{100 * a:.2f}%, {100 * b:.2f}%" for a, b in found)])
    return table(["cells a radius", "resonance, signal", "without smoothing", "Meep"], rows)
