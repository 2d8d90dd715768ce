"""A conducting box [-1, 1]^3 in which a brief current leaves a static dipole, at c dt/h = 0.5.

shtc, Meep and openEMS can all state it. The dipole points along z, from four cells outside the
glass sphere of problems.py, and the probe lies as far inside. Both are points of Ez on Yee's grid.
"""

import math
from dataclasses import dataclass
from typing import Any

import problems
from solver import Settings

STEPS, DELAY, DURATION = 60, 15, 6  # all in steps
CHI3 = 0.01


@dataclass(frozen=True)
class Outcome:
    stepping: float  # seconds, as is the next
    whole: float
    field: float  # Ez at the probe, at the end


@dataclass(frozen=True)
class Box:
    cells: int
    is_kerr: bool = False  # a uniform Kerr medium takes the place of the sphere
    is_smoothed: bool = False

    @property
    def spacing(self) -> float:
        return 2 / self.cells

    @property
    def dt(self) -> float:
        return self.spacing / 2

    @property
    def source(self) -> list[float]:
        return [-problems.SPHERE_RADIUS - 4 * self.spacing, 0, self.spacing / 2]

    @property
    def probe(self) -> list[float]:
        return [-problems.SPHERE_RADIUS + 4 * self.spacing, 0, self.spacing / 2]

    @property
    def strength(self) -> float:
        """At its peak, the source adds 1 to D3 of its cell in one step."""
        return self.spacing**3 / self.dt

    def signal(self, t: float) -> float:
        return self.strength * math.exp(-((t / self.dt - DELAY) / DURATION)**2)

    def settings(self, scheme: str) -> Settings:
        """Changes to problems.BASE."""
        point = "*".join(f"delta({axis} - ({at}))" for axis, at in zip("xyz", self.source))
        medium: dict[str, Any] = (
            {"energy": "kerr", "parameters": {"chi3": CHI3}} if self.is_kerr else
            {"energy": "linear", "parameters": None, "materials.epsilon": problems.SPHERE_GLASS})
        return {**medium, "scheme": {"name": scheme, "order": 2}, "initial": None,
                "grid.cells": [self.cells] * 3, "grid.boundary": "wall",
                "grid.smoothing": self.is_smoothed, "probes.p.at": self.probe,
                "sources.D3": f"{self.strength}*{point}"
                              f"*exp(-((t/{self.dt} - {DELAY})/{DURATION})^2)",
                "time": {"end": STEPS * self.dt, "dt": self.dt},
                "output": {**problems.LITTLE_OUTPUT, "probes_every": STEPS,
                           "diagnostics_every": STEPS}}
