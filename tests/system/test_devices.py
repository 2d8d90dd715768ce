"""The shipped device cases against theory."""

import sys

import numpy as np
import pytest

from harness import SOURCE_DIR, assert_close, assert_small
from waves import SCHEMES, shipped

sys.path += [str(SOURCE_DIR / "tests" / "benchmark"), str(SOURCE_DIR / "src" / "tools")]
import mie  # noqa: E402
import resonances  # noqa: E402
import theory  # noqa: E402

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
    assert_close(peaks[:4] / theory.CAVITY_MODES, 1, 2e-3)


@each_scheme
def test_third_harmonic_grows_with_distance(shtc, scheme):
    probes = run(shtc, "third-harmonic", scheme).probes()
    time = probes["time"][-320:]  # four whole periods

    def amplitude(x, harmonic):
        return 2 * abs(np.mean(probes[f"x{x}.E3"][-320:] * np.exp(2j * np.pi * harmonic * time)))

    for x in (2, 4, 8):
        expected = theory.third_harmonic(x, amplitude(x, 1))
        # The midpoint rule's dispersion lets the harmonic slip a little out of phase.
        assert_close(amplitude(x, 3) / expected, 1, 0.01 if scheme == "htc" else 0.04)


@each_scheme
def test_focusing_pulse_follows_poissons_formula(shtc, scheme):
    case = shipped("devices/focusing", {"scheme.name": scheme, "time.end": 0.8,
                                        "time.cfl": 1 if scheme == "htc" else 0.25})
    probes = shtc.run(case).probes()
    expected = theory.poisson(probes["time"])
    assert expected.max() > 2.9
    assert_small((probes["focus.rho"] - 1) / 0.001 - expected, 0.01 * expected.max())


def probes_at(points):
    return {f"p{i}": {"at": [float(x) for x in at]} for i, at in enumerate(points)}


def signals(probes, dual):
    return np.array([column for name, column in probes.items() if name.endswith(f".{dual}")])


@pytest.mark.parametrize("name, dimension, field", [
    ("cylinder", 2, "Ez"), ("cylinder", 2, "Hz"),
    pytest.param("sphere", 3, "Ez", marks=pytest.mark.slow)])
def test_scattering_follows_mies_series(shtc, name, dimension, field):
    series = mie.Scatterer(dimension, 2, field)
    case = shipped(f"devices/{name}", {"probes": probes_at(series.probes)})
    if field == "Hz":
        case["sources"] = {"B3": case["sources"]["D3"]}
    probes = shtc.run(case).probes()
    assert_small(series.error(probes["time"], signals(probes, f"{field[0]}3")), 0.01)


@pytest.mark.parametrize("field, driven", [("Ez", "D3"), ("Hz", "B3")])
def test_cross_section_follows_mies_series(shtc, field, driven):
    case = shipped("devices/cross-section")
    case["sources"] = {driven: case["sources"]["D3"]}
    empty = shtc.run(case, "--set", "parameters.n=1", "--set", "time.end=20", output="empty")
    scattered = shtc.run(case, "--set", "monitors.scattered.subtract=empty").spectrum("scattered")
    exact = mie.cross_section(2, field, 2 * np.pi * scattered["frequency"])
    assert_close(scattered["flux"] / empty.spectrum("incident")["flux"] / exact, 1, 0.01)


def test_ring_resonances(shtc):
    exact = resonances.exact()
    assert_close(exact.real, [0.118192, 0.147431, 0.175779], 1e-6)  # as the case says
    probes = shtc.run(shipped("devices/ring", {"output.probes_every": 10})).probes()
    found = resonances.found_in(probes["time"], probes["inside.E3"])
    assert_close(found.real / exact.real, 1, 1e-3)
    assert_close(resonances.quality(found) / resonances.quality(exact), 1, 0.02)


def test_bend_guides_its_mode_and_transmits_what_meep_finds(shtc):
    straight = shtc.run(shipped("devices/bend", {"parameters.bent": 0, "time.end": 60}),
                        output="straight")
    field = straight.map("field")
    on_axis = (field["E_real_0"] + 1j * field["E_imag_0"])[39, 40:80, 2]
    index = np.diff(np.unwrap(np.angle(on_axis))).mean() / 0.1 / 1.41340
    assert_close(index, 2.5366, 0.005)  # as the case says
    after = shtc.run(shipped("devices/bend", {"monitors.field": None})).spectrum("after")
    transmittance = after["flux"] / straight.spectrum("before")["flux"]
    assert_close(np.interp(theory.BEND_FREQUENCIES, after["frequency"], transmittance),
                 theory.BEND_TRANSMITTANCE, 1e-3)
