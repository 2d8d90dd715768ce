"""A pulsed point source beside a dielectric cylinder or sphere of radius 1, by Mie's series.

These are cases/devices/cylinder.yaml and sphere.yaml. The source drives D3, or B3 for the
cylinder's other polarisation, and the probes read the dual of that component.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import h1vp, hankel1, jv, jvp

HALF_WIDTH, END = 2.0, 24.0  # the layers lie outside this
DISTANCE = 1.5  # from the centre to the source, which is on the negative x axis, and to the probes
FREQUENCY, DURATION, DELAY = 0.4, 1.25, 6.25
ANGLES = np.radians([0, 25, 50, 75, 100, 125])  # of the probes, from the x axis
TURNS = np.radians([0, 90, 30, 60, 0, 45])  # about it, for the sphere
TERMS = 40


def signal(t: Any) -> Any:
    return np.exp(-(t - DELAY)**2 / (2 * DURATION**2)) * np.sin(2 * np.pi * FREQUENCY * (t - DELAY))


def coefficient(order: float, shift: float, contrast: float, index: float, k: Any) -> Any:
    """Of the outgoing wave, over the incident one. At r = 1 the function u = r^shift Z(k r) is
    continuous, and its slope outside is `contrast` times that inside."""
    inside = jv(order, index * k)
    slope = contrast * (index * k * jvp(order, index * k) + shift * inside) - shift * inside
    return ((slope * jv(order, k) - inside * k * jvp(order, k))
            / (inside * k * h1vp(order, k) - slope * hankel1(order, k)))


def cylinder_response(index: Any, field: str, k: Any) -> Any:
    """At each probe, for the signal exp(-i k t)."""
    angle = np.pi - ANGLES[:, None]  # from the source
    total = hankel1(0, 2 * k * DISTANCE * np.sin(angle / 2))
    for n in range(TERMS):
        scattered = coefficient(n, 0, 1 if field == "Ez" else index**-2, index, k)
        total += (2 if n else 1) * scattered * hankel1(n, k * DISTANCE)**2 * np.cos(n * angle)
    return k / 4 * total


def cross_section(index: float, field: str, k: Any) -> Any:
    """Of the cylinder, for scattering a plane wave."""
    contrast = 1 if field == "Ez" else index**-2
    return 4 / k * sum((2 if n else 1) * abs(coefficient(n, 0, contrast, index, k))**2
                       for n in range(TERMS))


def free_dipole(k: Any, along: Any, distance: Any) -> Any:
    """The zz part of the dyadic Green's function. `along` is the cosine from the z axis."""
    near = 1j / (k * distance) - 1 / (k * distance)**2
    return (np.exp(1j * k * distance) / (4 * np.pi * distance)
            * (1 + near - along**2 * (1 + 3 * near)))


def sphere_response(index: float, k: Any) -> Any:
    """In vector harmonics about the source's axis, with phi measured from the dipole."""
    theta, phi = np.pi - ANGLES[:, None], np.pi / 2 - TURNS[:, None]
    cos, sin, rho = np.cos(theta), np.sin(theta), k * DISTANCE
    distance = 2 * DISTANCE * np.sin(theta / 2)
    total = free_dipole(k, DISTANCE * sin * np.cos(phi) / distance, distance)
    before, pi = np.zeros_like(cos), np.ones_like(cos)
    for n in range(1, TERMS):
        tau = n * cos * pi - (n + 1) * before
        h = np.sqrt(np.pi / (2 * rho)) * hankel1(n + 0.5, rho)
        slope = np.sqrt(np.pi / (2 * rho)) * h1vp(n + 0.5, rho) + h / (2 * rho)  # (rho h)'/rho
        magnetic = h * (np.cos(phi)**2 * cos * pi + np.sin(phi)**2 * tau)
        electric = (np.cos(phi)**2 * (n * (n + 1) * sin**2 * pi * h / rho + cos * tau * slope)
                    + np.sin(phi)**2 * pi * slope)
        total += 1j * k / (4 * np.pi) * (2 * n + 1) / (n * (n + 1)) * (
            coefficient(n + 0.5, 0.5, 1, index, k) * h * magnetic
            + coefficient(n + 0.5, 0.5, index**-2, index, k) * slope * electric)
        before, pi = pi, ((2 * n + 1) * cos * pi - (n + 1) * before) / n
    return -1j * k * total


@dataclass(frozen=True)
class Scatterer:
    dimension: int
    index: float
    field: str = "Ez"  # or, for a cylinder, Hz

    @property
    def probes(self) -> list[list[float]]:
        turns = TURNS if self.dimension == 3 else 0 * TURNS
        return [[DISTANCE * math.cos(a), DISTANCE * math.sin(a) * math.cos(b),
                 DISTANCE * math.sin(a) * math.sin(b)][:self.dimension]
                for a, b in zip(ANGLES, turns)]

    def response(self, k: Any) -> Any:
        return (sphere_response(self.index, k) if self.dimension == 3
                else cylinder_response(self.index, self.field, k))

    @cached_property
    def spectrum(self) -> tuple[Any, Any]:
        """Above the real axis, the ringing that wraps around the period is damped away."""
        period, dt = 4 * END, 0.02
        k = 2 * np.pi / period * (np.arange(160) + 0.5) + 14j / period
        t = np.arange(0, END, dt)
        return k, 2 / period * self.response(k) * (dt * np.exp(1j * np.outer(k, t)) @ signal(t))

    def exact(self, times: Any) -> Any:
        """By probe and time."""
        k, amplitudes = self.spectrum
        return np.real(amplitudes @ np.exp(-1j * np.outer(k, times)))

    def error(self, times: Any, values: Any) -> float:
        """Relative, in L2 over all probes and times."""
        expected = self.exact(times)
        return float(np.linalg.norm(values - expected) / np.linalg.norm(expected))
