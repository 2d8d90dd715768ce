"""The ring of cases/devices/ring.yaml: its exact resonances, and those in a probe's signal.

A resonance is a complex frequency f, whose field goes as exp(-2 pi i f t).
"""

from typing import Any

import numpy as np
from scipy.optimize import newton
from scipy.special import h1vp, hankel1, jv, jvp, yv, yvp

INDEX, INNER, OUTER = 3.4, 1.0, 2.0
HALF_WIDTH, END = 4.0, 200.0  # the layers lie outside this
SOURCE, PROBE = [1.3, 0.0], [-1.6, 0.0]
FREQUENCY, DURATION, DELAY = 0.15, 6.0, 30.0
GUESSES = {3: 0.118, 4: 0.147, 5: 0.176}  # by the number of waves around the ring


def signal(t: Any) -> Any:
    return np.exp(-(t - DELAY)**2 / (2 * DURATION**2)) * np.sin(2 * np.pi * FREQUENCY * (t - DELAY))


def determinant(frequency: complex, m: int) -> complex:
    """Ez is J inside, J and Y in the ring, and H outside; it and its slope are continuous."""
    a, b, n = 2 * np.pi * frequency * INNER, 2 * np.pi * frequency * OUTER, INDEX
    return np.linalg.det([[jv(m, a), jv(m, n * a), yv(m, n * a), 0],
                          [jvp(m, a), n * jvp(m, n * a), n * yvp(m, n * a), 0],
                          [0, jv(m, n * b), yv(m, n * b), hankel1(m, b)],
                          [0, n * jvp(m, n * b), n * yvp(m, n * b), h1vp(m, b)]])


def exact() -> Any:
    return np.array([newton(determinant, complex(guess), x1=guess - 1e-4j, args=(m,), tol=1e-13)
                     for m, guess in GUESSES.items()])


def quality(frequencies: Any) -> Any:
    return -frequencies.real / (2 * frequencies.imag)


def found_in(times: Any, values: Any) -> Any:
    """Of those that ring once the source has ended, the nearest to the guesses."""
    import shtc  # not into the rivals' processes, whose memory is measured
    lines = shtc.resonances(times, values, start=2.5 * DELAY)
    frequencies = np.array([line.frequency - 1j * line.decay / (2 * np.pi) for line in lines])
    return np.array([frequencies[np.argmin(abs(frequencies - f))] for f in GUESSES.values()])


def errors(times: Any, values: Any) -> tuple[float, float]:
    """The largest relative ones: of the frequencies, and of Q."""
    found, expected = found_in(times, values), exact()
    return (float(np.max(np.abs(found.real / expected.real - 1))),
            float(np.max(np.abs(quality(found) / quality(expected) - 1))))
