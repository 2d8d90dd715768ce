"""A pulsed line source beside a dielectric cylinder, and its exact field from Mie's series.

The source drives D3 or B3, and the probes read the dual of that component, u. In both cases
u_tt - laplace(u) = d/dt (shape * signal) outside the cylinder, which has radius 1.
"""

import math
from typing import Any

import numpy as np
from scipy.special import h1vp, hankel1, jv, jvp

INDEX = 2.0
HALF_WIDTH, LAYER, END = 3.0, 0.75, 24.0  # the layers lie within the box
SOURCE_X, SOURCE_WIDTH = -1.65, 0.11
FREQUENCY, DURATION, DELAY = 0.4, 1.25, 6.25
PROBES = [(1.5 * math.cos(angle), 1.5 * math.sin(angle))
          for angle in np.radians([0, 25, 50, 75, 100, 125])]


def shape(x: float, y: float) -> float:
    return math.exp(-((x - SOURCE_X)**2 + y**2) / (2 * SOURCE_WIDTH**2))


def signal(t: Any) -> Any:
    return np.exp(-(t - DELAY)**2 / (2 * DURATION**2)) * np.sin(2 * np.pi * FREQUENCY * (t - DELAY))


SOURCE_FORMULA = (f"exp(-((x - ({SOURCE_X}))^2 + y^2)/(2*{SOURCE_WIDTH}^2))"
                  f"*exp(-(t - {DELAY})^2/(2*{DURATION}^2))*sin(2*pi*{FREQUENCY}*(t - {DELAY}))")


def response(polarisation: str, k: Any) -> Any:
    """u at each probe for the signal exp(-i k t). From outside, a Gaussian is a line source."""
    x, y = np.transpose(PROBES)[:, :, None]
    total = hankel1(0, k * np.hypot(x - SOURCE_X, y))
    # u is continuous, and so is its normal slope; for Hz, that slope over epsilon.
    contrast = INDEX if polarisation == "Ez" else 1 / INDEX
    for n in range(30):
        inside, slope = jv(n, INDEX * k), contrast * jvp(n, INDEX * k)
        scattered = ((slope * jv(n, k) - inside * jvp(n, k))
                     / (inside * h1vp(n, k) - slope * hankel1(n, k)))
        total += ((2 if n else 1) * scattered * hankel1(n, -k * SOURCE_X)
                  * hankel1(n, k * np.hypot(x, y)) * np.cos(n * np.arctan2(y, -x)))
    return k / 4 * total * 2 * np.pi * SOURCE_WIDTH**2 * np.exp(-(k * SOURCE_WIDTH)**2 / 2)


def exact(polarisation: str, times: Any) -> Any:
    """u by probe and time. Above the real axis, the ringing that wraps around is damped away."""
    period, dt = 4 * END, 0.02
    k = 2 * np.pi / period * (np.arange(160) + 0.5) + 14j / period
    t = np.arange(0, END, dt)
    spectrum = dt * np.exp(1j * np.outer(k, t)) @ signal(t)
    return 2 / period * np.real(response(polarisation, k) * spectrum
                                @ np.exp(-1j * np.outer(k, times)))


def error(polarisation: str, times: Any, values: Any) -> float:
    """Relative, in L2 over all probes and times."""
    expected = exact(polarisation, times)
    return float(np.linalg.norm(values - expected) / np.linalg.norm(expected))
