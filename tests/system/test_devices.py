"""The shipped device cases against theory."""

import sys

import numpy as np
import pytest

from harness import SOURCE_DIR, assert_close, assert_small
from waves import SCHEMES, shipped

sys.path += [str(SOURCE_DIR / "tests" / "benchmark"), str(SOURCE_DIR / "src" / "tools")]
import mie  # noqa: E402
import resonances  # noqa: E402

each_scheme = pytest.mark.parametrize("scheme", SCHEMES)


def run(shtc, name, scheme):
    return shtc.run(shipped(f"devices/{name}", {"scheme.name": scheme}))


@each_scheme
def test_fresnel_coefficients(shtc, scheme):
    result = run(shtc, "fresnel", scheme)
    probes, table, n = result.probes(), result.diagnostics(), 1.5
    assert_close(probes["air.E3"].max(), 1, 1e-3)
    assert_close(probes["air.E3"].min(), (1 - n) / (1 + n), 1e-3)
    assert_close(probes["glass.E3"].max(), 2 / (1 + n), 1e-3)
    assert_close(table["layer_loss"][-1] / table["energy"][0], 1, 1e-5)


@each_scheme
def test_cavity_frequencies(shtc, scheme):
    probes = run(shtc, "cavity", scheme).probes()
    ringing = probes["corner.E3"][probes["time"] > 4]
    spectrum = np.abs(np.fft.rfft(ringing * np.blackman(len(ringing)), 1 << 19))
    frequency = np.fft.rfftfreq(1 << 19, 0.01)
    is_peak = (spectrum[1:-1] > np.maximum(spectrum[:-2], spectrum[2:]))
    peaks = frequency[1:-1][is_peak & (spectrum[1:-1] > 0.02 * spectrum.max())]
    modes = sorted(np.hypot(m, n / 0.7) / 2 for m in range(1, 5) for n in range(1, 5))
    assert_close(peaks[:4] / modes[:4], 1, 2e-3)


@each_scheme
def test_third_harmonic_grows_with_distance(shtc, scheme):
    probes = run(shtc, "third-harmonic", scheme).probes()
    time = probes["time"][-320:]  # four whole periods

    def amplitude(x, harmonic):
        return 2 * abs(np.mean(probes[f"x{x}.E3"][-320:] * np.exp(2j * np.pi * harmonic * time)))

    for x in (2, 4, 8):
        theory = 3 / 8 * 0.001 * amplitude(x, 1)**3 * 2 * np.pi * x
        # The midpoint rule's dispersion lets the harmonic slip a little out of phase.
        assert_close(amplitude(x, 3) / theory, 1, 0.01 if scheme == "htc" else 0.04)


@each_scheme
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


def probes_at(points):
    return {f"p{i}": {"at": [float(x) for x in at]} for i, at in enumerate(points)}


def signals(probes, dual):
    return np.array([column for name, column in probes.items() if name.endswith(f".{dual}")])


@pytest.mark.parametrize("name, dimension, field, tolerance", [
    ("cylinder", 2, "Ez", 0.01), ("cylinder", 2, "Hz", 0.01),
    pytest.param("sphere", 3, "Ez", 0.02, marks=pytest.mark.slow)])
def test_scattering_follows_mies_series(shtc, name, dimension, field, tolerance):
    theory = mie.Scatterer(dimension, 2, field)
    case = shipped(f"devices/{name}", {"probes": probes_at(theory.probes)})
    if field == "Hz":
        case["sources"] = {"B3": case["sources"]["D3"]}
    probes = shtc.run(case).probes()
    assert_small(theory.error(probes["time"], signals(probes, f"{field[0]}3")), tolerance)


def test_ring_resonances(shtc):
    exact = resonances.exact()
    assert_close(exact.real, [0.118192, 0.147431, 0.175779], 1e-6)  # as the case says
    probes = shtc.run(shipped("devices/ring", {"output.probes_every": 10})).probes()
    found = resonances.found_in(probes["time"], probes["inside.E3"])
    assert_close(found.real / exact.real, 1, 1e-3)
    assert_close(resonances.quality(found) / resonances.quality(exact), 1, 0.02)


def test_bend_guides_its_mode_and_loses_what_meep_finds(shtc):
    kappa, gamma = 3.2, 3.2 * np.tan(0.8)
    omega = np.hypot(kappa, gamma) / np.sqrt(3.4**2 - 1)
    beta = np.hypot(gamma, omega)
    across = np.linspace(-2, 2, 41)
    mode = np.where(abs(across) < 0.25, np.cos(kappa * across),
                    np.cos(0.8) * np.exp(-gamma * (abs(across) - 0.25)))
    points = [(x, s - 1) for x in (-3.4, -3, -2.6) for s in across] + [(1 + s, 4) for s in across]
    probes = shtc.run(shipped("devices/bend", {"probes": probes_at(points),
                                               "output.probes_every": 10})).probes()
    late = probes["time"] > 90
    phase = omega * probes["time"][late]
    in_mode = mode @ signals(probes, "E3")[:, late].reshape(4, len(across), -1) / (mode @ mode)
    fit = np.linalg.lstsq(np.c_[np.cos(phase), np.sin(phase)], in_mode.T, rcond=None)[0]
    first, middle, last, beyond = fit[0] + 1j * fit[1]
    # This holds for waves in both directions, and so despite the bend's echo.
    assert_close(np.arccos(((first + last) / (2 * middle)).real) / 0.4 / beta, 1, 2e-3)
    forward = abs(last - middle * np.exp(-0.4j * beta)) / (2 * np.sin(0.4 * beta))
    assert_close(forward, 1, 0.01)
    # Meep 1.25 finds 0.9254, 0.9218 and 0.9192 at 24, 32 and 48 cells a unit of length.
    assert_close(abs(beyond / forward)**2, 0.917, 0.005)
