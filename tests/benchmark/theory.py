"""What the shipped devices should give, for their tests and for the gallery.

Scatterers are in mie.py, and the ring in resonances.py.
"""

from typing import Any

import numpy as np
from scipy.special import roots_legendre

CAVITY_MODES = np.sort([np.hypot(m, n / 0.7) / 2 for m in range(1, 5) for n in range(1, 5)])[:4]

# Meep 1.25 at 48 cells a unit of length, from the benchmark's part `bend`.
BEND_FREQUENCIES = np.linspace(0.17, 0.28, 12)
BEND_TRANSMITTANCE = np.array([0.8449, 0.8649, 0.8822, 0.8940, 0.9035, 0.9123, 0.9210, 0.9285,
                               0.9329, 0.9352, 0.9391, 0.9453])


def fresnel(time: Any) -> tuple[Any, Any]:
    """At the probes in the air and in the glass."""
    def pulse(delay: float) -> Any:
        return np.exp(-((time - delay) / 0.15)**2)

    n = 1.5
    return pulse(0.6) + (1 - n) / (1 + n) * pulse(1.6), 2 / (1 + n) * pulse(1.1 + 0.5 * n)


def third_harmonic(x: Any, fundamental: Any) -> Any:
    return 3 / 8 * 0.001 * fundamental**3 * 2 * np.pi * x


def poisson(time: Any) -> Any:
    """At the centre of a ring f of height 1: d/dt integral_0^(pi/2) t f(t sin a) sin a da."""
    angle = (np.arange(2000) + 0.5) * np.pi / 4000
    r = np.outer(time, np.sin(angle))
    ring = np.exp(-((r - 0.5) / 0.07)**2)
    slope = -2 * (r - 0.5) / 0.07**2 * ring
    return np.pi / 2 * np.mean((ring + r * slope) * np.sin(angle), axis=1)


def gold_transmittance(frequency: Any) -> Any:
    """Airy's, of 0.03 micrometres. A pole is its strength, and its resonance and damping in eV."""
    poles = [(0.760, 0, 0.053), (0.024, 0.415, 0.241), (0.010, 0.830, 0.345),
             (0.071, 2.969, 0.870), (0.601, 4.304, 2.494), (4.384, 13.32, 2.214)]
    energy = 1.23984193 * frequency
    n = np.sqrt(1 + sum(strength * 9.03**2 / (resonance**2 - energy**2 - 1j * damping * energy)
                        for strength, resonance, damping in poles))
    phase = 2 * np.pi * frequency * n * 0.03
    return abs(np.cos(phase) - 0.5j * (n + 1 / n) * np.sin(phase))**-2


def rayleigh(x: Any, off_axis: Any) -> Any:
    """The amplitude of the bowl's pressure where all is tissue: the sum of spherical waves from its
    surface, by Gauss's rule in the cosine of the angle from its axis."""
    radius, omega, depth = 0.03, 2 * np.pi * 500e3, 1 - np.sqrt(3) / 2
    k = omega / 1560 + 6.8032j * 0.5**1.3
    nodes, weights = roots_legendre(60)
    cos, turn = 1 - depth * (nodes[:, None] + 1) / 2, (np.arange(40) + 0.5) * np.pi / 40
    along, across = radius * (1 - cos), radius * np.sqrt(1 - cos**2)
    x, off_axis = (np.asarray(values)[..., None, None] for values in (x, off_axis))
    distance = np.sqrt((x - along)**2 + across**2 + off_axis**2
                       - 2 * across * off_axis * np.cos(turn))
    mean = np.mean(np.exp(1j * k * distance) / distance, axis=-1) @ weights / 2
    return 1040 * omega * 0.04 * radius**2 * depth * abs(mean)
