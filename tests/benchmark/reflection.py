"""What comes back from 16 cells of absorbing layer: the largest difference, outside the layers,
from a box too large for any echo. The unit pulse has a standard deviation of five cells."""

import tempfile
from pathlib import Path
from typing import Any

import h5py
import numpy as np

import rival
import solver
from options import Options
from table import scheme_name, table


def history(scheme: solver.Settings, half_width: float, boundary: str) -> Any:
    cells = round(100 * half_width)
    inner = slice(cells // 2 - 40, cells // 2 + 40)
    with tempfile.TemporaryDirectory() as folder:
        solver.run_into(Path(folder), "paper/maxwell-simm", {
            "energy": "linear", "parameters": None, "scheme": scheme,
            "grid": {"cells": [cells] * 2, "lower": [-half_width] * 2, "upper": [half_width] * 2,
                     "boundary": boundary},
            "initial": {"D3": "exp(-((x - 0.15)^2 + (y - 0.1)^2)/0.02)"},
            "time": {"end": 3, "dt": 0.01}, "output": {"every": 0.1, "fields": ["D"]}})
        frames = []
        for path in sorted(Path(folder).glob("snapshots/*.h5")):
            with h5py.File(path) as snapshot:
                frames.append(snapshot["D"][inner, inner, 2])
    return np.array(frames)


def layers(_: Options) -> str:
    meep = rival.pulse_history(1.12, 0.32) - rival.pulse_history(2.24, 0)
    echoes = {f"Meep {rival.VERSION}": meep}
    for name in ("fdtd", "simm", "htc"):
        for order in (2, 8):
            scheme = {"name": name, "order": order}
            echoes[f"{scheme_name(name)}, order {order}"] = (
                history(scheme, 1.12, "pml") - history(scheme, 2.24, "periodic"))
    return table(["solver", "echo"], [(name, f"{np.max(np.abs(echo)):.1e}")
                                      for name, echo in echoes.items()])
