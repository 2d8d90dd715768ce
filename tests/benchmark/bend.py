"""The spectrum of cases/devices/bend.yaml against Meep's, and what its monitors cost."""

import math
import tempfile
from pathlib import Path
from typing import Any, Optional

import meep
import numpy as np
import yaml

import solver
import theory
from options import Options
from table import median_ratio, table

CASE = "devices/bend"
INDEX, WIDTH, RADIUS, KAPPA, END = 3.4, 0.5, 1.0, 3.2, 100
GAMMA = KAPPA * math.tan(KAPPA * WIDTH / 2)
OMEGA = math.hypot(KAPPA, GAMMA) / math.sqrt(INDEX**2 - 1)
BETA = math.hypot(GAMMA, OMEGA)


def mode(y: Any) -> Any:
    outside = abs(y) - WIDTH / 2
    return np.where(outside < 0, np.cos(KAPPA * y),
                    np.cos(KAPPA * WIDTH / 2) * np.exp(-GAMMA * outside))


def signal(t: Any) -> Any:
    return 2 * BETA / OMEGA * np.sin(OMEGA * (t - 16)) * np.exp(-((t - 16) / 4)**2)


def meeps_flux(resolution: int, is_bent: bool) -> Any:
    """After the bend, or in the straight guide. Ez needs only the mean of epsilon over a cell, and
    this takes it more exactly than Meep does where several shapes meet."""
    def epsilon(at: Any) -> float:
        off_axis = math.hypot(max(at.x, 0), min(at.y, 0)) - RADIUS if is_bent else at.y + RADIUS
        inside = (WIDTH / 2 - abs(off_axis)) * resolution + 0.5
        return 1 + (INDEX**2 - 1) * min(max(inside, 0), 1)

    simulation = meep.Simulation(
        cell_size=meep.Vector3(12, 12), geometry_center=meep.Vector3(-1, 1), resolution=resolution,
        Courant=0.7, epsilon_func=epsilon, eps_averaging=False, boundary_layers=[meep.PML(1.6)],
        sources=[meep.Source(meep.CustomSource(lambda t: -float(signal(t))), meep.Ez,
                             center=meep.Vector3(-5, -RADIUS), size=meep.Vector3(0, 6),
                             amp_func=lambda at: float(mode(at.y)))])
    centre, size = ((RADIUS, 4), (3, 0)) if is_bent else ((-3, -RADIUS), (0, 3))
    flux = simulation.add_flux(theory.BEND_FREQUENCIES, meep.FluxRegion(
        center=meep.Vector3(*centre), size=meep.Vector3(*size)))
    simulation.run(until=END)
    return 2 * np.pi * np.array(meep.get_fluxes(flux))  # its transform has a factor 1/sqrt(2 pi)


def our_flux(resolution: int, is_bent: bool) -> Any:
    name = "after" if is_bent else "before"
    with tempfile.TemporaryDirectory() as folder:
        solver.run_into(Path(folder), CASE, {"parameters.bent": int(is_bent),
                                             "grid.cells": [12 * resolution] * 2})
        columns = solver.read_table(Path(folder, "monitors", f"{name}.csv"))
    return np.interp(theory.BEND_FREQUENCIES, columns["frequency"], columns["flux"])


def spectra(options: Options) -> str:
    rows = []
    for name, flux, resolutions in (("Meep", meeps_flux, (24, 48)), ("shtc", our_flux, (10, 20))):
        for resolution in resolutions[:1 if options.small else 2]:
            incident = flux(resolution, False)
            rows.append([name, resolution, f"{incident[5]:.4g}",
                         ", ".join(f"{t:.4f}" for t in flux(resolution, True) / incident)])
    return table(["solver", "cells a unit", "incident flux at 0.22",
                  "transmittance at 0.17, 0.18, ..., 0.28"], rows)


def cost(options: Options) -> str:
    """Of whole runs, set-up and files included."""
    shipped = yaml.safe_load((solver.ROOT / f"cases/{CASE}.yaml").read_text("utf-8"))["monitors"]

    def seconds(*names: str) -> float:
        monitors: Optional[solver.Settings] = {name: shipped[name] for name in names} or None
        return solver.run(CASE, {"monitors": monitors}).whole_seconds

    choices = {"one flux": ["after"], "two fluxes": ["before", "after"], "all three": list(shipped)}
    bare, *others = zip(*([seconds(*names) for names in [[], *choices.values()]]
                          for _ in range(options.rounds)))
    return table(["monitors", "time over that without"],
                 [[name, median_ratio(times, bare)] for name, times in zip(choices, others)])


def against_meep(options: Options) -> str:
    return spectra(options) + "\n" + cost(options)
