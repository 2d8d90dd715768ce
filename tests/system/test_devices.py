"""The shipped device cases against theory."""

import numpy as np
import pytest

from harness import assert_close, assert_small
from waves import SCHEMES, shipped

pytestmark = pytest.mark.parametrize("scheme", SCHEMES)


def run(shtc, name, scheme):
    return shtc.run(shipped(f"devices/{name}", {"scheme.name": scheme}))


def test_fresnel_coefficients(shtc, scheme):
    result = run(shtc, "fresnel", scheme)
    probes, table, n = result.probes(), result.diagnostics(), 1.5
    assert_close(probes["air.E3"].max(), 1, 1e-3)
    assert_close(probes["air.E3"].min(), (1 - n) / (1 + n), 1e-3)
    assert_close(probes["glass.E3"].max(), 2 / (1 + n), 1e-3)
    assert_close(table["layer_loss"][-1] / table["energy"][0], 1, 1e-5)


def test_cavity_frequencies(shtc, scheme):
    probes = run(shtc, "cavity", scheme).probes()
    ringing = probes["corner.E3"][probes["time"] > 4]
    spectrum = np.abs(np.fft.rfft(ringing * np.blackman(len(ringing)), 1 << 19))
    frequency = np.fft.rfftfreq(1 << 19, 0.01)
    is_peak = (spectrum[1:-1] > np.maximum(spectrum[:-2], spectrum[2:]))
    peaks = frequency[1:-1][is_peak & (spectrum[1:-1] > 0.02 * spectrum.max())]
    modes = sorted(np.hypot(m, n / 0.7) / 2 for m in range(1, 5) for n in range(1, 5))
    assert_close(peaks[:4] / modes[:4], 1, 2e-3)


def test_third_harmonic_grows_with_distance(shtc, scheme):
    probes = run(shtc, "third-harmonic", scheme).probes()
    time = probes["time"][-320:]  # four whole periods

    def amplitude(x, harmonic):
        return 2 * abs(np.mean(probes[f"x{x}.E3"][-320:] * np.exp(2j * np.pi * harmonic * time)))

    for x in (2, 4, 8):
        theory = 3 / 8 * 0.001 * amplitude(x, 1)**3 * 2 * np.pi * x
        # The midpoint rule's dispersion lets the harmonic slip a little out of phase.
        assert_close(amplitude(x, 3) / theory, 1, 0.01 if scheme == "htc" else 0.04)


def test_focusing_pulse_follows_poissons_formula(shtc, scheme):
    case = shipped("devices/focusing", {"scheme.name": scheme, "time.end": 0.8,
                                        "time.cfl": 1 if scheme == "htc" else 0.25})
    probes = shtc.run(case).probes()
    # u(0, t) = d/dt integral_0^(pi/2) t f(t sin a) sin a da
    angle = (np.arange(2000) + 0.5) * np.pi / 4000
    r = np.outer(probes["time"], np.sin(angle))
    ring = np.exp(-((r - 0.5) / 0.07)**2)
    slope = -2 * (r - 0.5) / 0.07**2 * ring
    theory = np.pi / 2 * np.mean((ring + r * slope) * np.sin(angle), axis=1)
    assert theory.max() > 2.9
    assert_small((probes["focus.rho"] - 1) / 0.001 - theory, 0.01 * theory.max())
