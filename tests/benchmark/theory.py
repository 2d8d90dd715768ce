"""What the cases of cases/devices should give, for their tests and for the gallery.

Scatterers are in mie.py, and the ring in resonances.py.
"""

from typing import Any

import numpy as np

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
