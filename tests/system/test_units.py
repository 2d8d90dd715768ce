"""Nothing depends on the units: rescaling length, time and each field rescales the result."""

import re

import numpy as np
import pytest

from harness import assert_close, assert_small, changed
from waves import lumpy_case

# By system: the two halves, whose amplitudes are free, and an energy with a material in each.
HALVES = {
    "acoustics": (["v"], ["rho"], "v^2/(2*m1) + m2*rho^2.4/3"),
    "maxwell": (["B"], ["D"], "B^2/(2*m1) + kerr_energy(D^2, m2, 0.3)"),
    "maxwell-glm": (["B", "psi"], ["D", "phi"],
                    "B^2/(2*m1) + 2*psi^2 + phi^2 + m2*D^2/2 + D^4/8"),
}
FEATURES = {
    "plain": {},
    "walls": {"grid.boundary": "wall", "scheme.order": 4},
    "layers": {"grid.boundary": [["pml", "wall"], "pml"], "grid.pml_cells": 3},
    "relaxation": {"scheme.name": "htc", "scheme.relaxation": True, "scheme.time_order": 3},
    "abgrall": {"scheme.name": "htc", "scheme.flux": "abgrall"},
    "mixing": {"scheme.name": "htc"},
    "composed": {"scheme.name": "simm", "scheme.time_order": 4},
    "fft": {"scheme.name": "simm", "scheme.preconditioner": "fft", "time.cfl": 4},
    "assembled": {"scheme.name": "simm", "scheme.preconditioner": "assembled", "time.cfl": 2},
}
SETTINGS = [(feature, scheme) for feature, changes in FEATURES.items()
            for scheme in ("simm", "htc", "fdtd") if changes.get("scheme.name", scheme) == scheme]


def field_of(name):
    return name.rstrip("123")


def rescaled(case, length, time, amplitudes, energy):
    """The same problem where lengths are `length` times larger, and so on."""
    def in_old_units(text):
        scales = {"x": length, "y": length, "z": length, "t": time}
        return re.sub(r"\b[xyzt]\b", lambda m: f"({m[0]}/{scales[m[0]]!r})", str(text))

    def data(value, factor):
        if isinstance(value, dict):
            return {key: data(inner, factor * length) for key, inner in value.items()}
        if isinstance(value, list):
            return [data(inner, factor) for inner in value]
        return f"{factor!r}*({in_old_units(value)})"

    def state(match):
        amplitude, power = amplitudes[field_of(match[1])], match[2] or ""
        return f"({match[0]}/{amplitude!r}{power})"

    names = "|".join(f"{name}[123]?" for name in sorted(amplitudes, key=len, reverse=True))
    formula = re.sub(rf"\b({names})\b(\^[\d.]+)?", state, case["energy"])
    return changed(case, {
        "energy": f"{energy!r}*({formula})",
        "materials": {name: in_old_units(text) for name, text in case["materials"].items()},
        "grid.upper": [length * end for end in case["grid"]["upper"]],
        "initial": {name: data(value, amplitudes[field_of(name)])
                    for name, value in case["initial"].items()},
        "sources": {name: data(value, amplitudes[field_of(name)] / time)
                    for name, value in case["sources"].items()},
        "probes.p.at": [length * x for x in case["probes"]["p"]["at"]],
        "time.end": time * case["time"]["end"],
        "output.every": time * case["output"]["every"]})


def assert_scales(shtc, case, length, time, amplitudes, energy):
    plain = shtc.run(case, output="plain")
    other = shtc.run(rescaled(case, length, time, amplitudes, energy), output="scaled")
    assert other.summary()["steps"] == plain.summary()["steps"] > 1
    assert other.stderr.count("warning") == plain.stderr.count("warning")
    for name, amplitude in amplitudes.items():
        assert np.ptp(plain.snapshot()[name] - plain.snapshot(0)[name]) > 1e-4
        assert_close(other.snapshot()[name] / amplitude, plain.snapshot()[name], 1e-11)
    first = next(iter(amplitudes))
    column = next(name for name in plain.probes() if name.startswith(f"p.{first}"))
    assert_close(other.probes()[column] / amplitudes[first], plain.probes()[column], 1e-11)
    table, expected = other.diagnostics(), plain.diagnostics()
    assert_close(table["energy"] / (energy * length**2), expected["energy"], 1e-11)
    assert_close(table["energy_error"], expected["energy_error"], 1e-12)


def random_scales(seed):
    return [float(scale) for scale in 10 ** np.random.default_rng(seed).uniform(-11, 11, 4)]


def driven(case, source):
    return changed(case, {
        "sources": {source: "0.3*exp(-8*(x - 0.5)^2 - 6*(y - 0.7)^2)*sin(9*t)"},
        "probes": {"p": {"at": [0.43, 0.61]}}, "time": {"end": 0.2, "cfl": 0.5},
        "output.every": 0.1})


@pytest.mark.parametrize("feature, scheme", SETTINGS)
@pytest.mark.parametrize("system", HALVES)
def test_wave_systems(shtc, system, feature, scheme):
    shtc.environment["SHTC_BACK_END"] = "interpreted"  # compiling would take most of the time
    first, second, energy = HALVES[system]
    if feature == "mixing":
        energy += f" + 0.1*{first[0]}1*" + ("rho" if system == "acoustics" else "D2")
    case = driven(lumpy_case(system, 2, scheme, {
        "energy": energy, "parameters": None,
        "materials": {"m1": "1 + (x > 0.5)", "m2": "1.5 + 0.5*sin(2*pi*x)"}}),
        "rho" if system == "acoustics" else "D3")
    length, time, a, b = random_scales(SETTINGS.index((feature, scheme)) + 100 * len(system))
    amplitudes = {**dict.fromkeys(first, a), **dict.fromkeys(second, b)}
    assert_scales(shtc, changed(case, FEATURES[feature]), length, time, amplitudes,
                  a * b * length / time)


@pytest.mark.parametrize("changes", [{}, {"grid.boundary": "wall"}, {"scheme.flux": "central"},
                                     {"scheme.relaxation": True, "scheme.time_order": 3}], ids=str)
def test_euler(shtc, changes):
    shtc.environment["SHTC_BACK_END"] = "interpreted"
    case = driven({
        "system": "euler", "energy": "m^2/(2*rho) + rho^1.4*exp(rhoS/rho)/0.4", "materials": {},
        "grid": {"cells": [13, 12], "upper": [1, 1.5]}, "scheme": {"name": "htc"},
        "initial": {"rho": "1 + 0.2*sin(2*pi*x)", "m2": "0.2*sin(2*pi*y/1.5)",
                    "rhoS": "0.3*cos(2*pi*x)"}}, "m1")
    length, time, density, entropy = random_scales(len(str(changes)))
    speed = length / time
    assert_scales(shtc, changed(case, changes), length, time,
                  {"rho": density, "m": density * speed, "rhoS": entropy}, density * speed**2)


def test_air_in_si_units_is_the_scaled_flow(shtc):
    """Here the entropy is shifted too, by its logarithm of a pressure."""
    case = {"system": "euler", "energy": "ideal-gas",
            "parameters": {"cv": 718, "r0": 1.2, "p0": 101325, "c": "sqrt(1.4*p0/r0)"},
            "materials": {"d": "r0*(1 + 0.2*exp(-(x/0.2)^2))"},
            "grid": {"cells": [200], "lower": -1, "upper": 1},
            "initial": {"rho": "d", "rhoS": "d*cv*log(p0/r0^1.4)"},
            "scheme": {"name": "htc"}, "time": {"end": "0.4/c", "cfl": 0.5}}
    air = shtc.run(case)
    scaled = shtc.run(changed(case, {f"parameters.{name}": 1 for name in ("cv", "r0", "p0")}),
                      output="scaled")
    assert_close(air.snapshot()["rho"] / 1.2, scaled.snapshot()["rho"], 1e-9)
    assert_small(air.diagnostics()["energy_error"], 1e-13)
