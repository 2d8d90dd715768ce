"""Cases and exact solutions that several tests of the numerics share."""

import numpy as np
import yaml

from harness import SOURCE_DIR, assert_small, changed

SCHEMES = ["simm", "htc"]
COMPONENTS = {
    "acoustics": ["v1", "v2", "v3", "rho"],
    "maxwell": ["B1", "B2", "B3", "D1", "D2", "D3"],
    "maxwell-glm": ["B1", "B2", "B3", "psi", "D1", "D2", "D3", "phi"],
}


def shipped(name, changes=None):
    """A case from cases/, with snapshots only at its start and end."""
    case = yaml.safe_load((SOURCE_DIR / "cases" / f"{name}.yaml").read_text(encoding="utf-8"))
    return changed(case, {"output.every": None, "output.times": None, **(changes or {})})


def component(snapshot, name):
    return snapshot[name[:-1]][..., int(name[-1]) - 1] if name[-1].isdigit() else snapshot[name]


def observed_order(coarse, fine, refinement=2):
    return np.log(coarse / fine) / np.log(refinement)


def assert_order(coarse, fine, order, refinement=2, slack=0.3):
    observed = observed_order(coarse, fine, refinement)
    assert order - slack <= observed <= order + 1, f"order {observed:.2f}: {coarse:.2e} {fine:.2e}"


def assert_involutions_hold(result, tolerance=1e-13):
    """Relative to the field's largest amplitude in a snapshot over the least spacing."""
    snapshots, table = result.snapshots(), result.diagnostics()
    grid = snapshots[0].attrs
    spacing = np.min((grid["upper"] - grid["lower"]) / grid["cells"])
    names = [name for name in table if name.startswith(("div_", "curl_"))]
    assert names or grid["system"] == b"maxwell-glm"
    for name in names:
        amplitude = max(np.max(np.abs(s[name.partition("_")[2]])) for s in snapshots)
        assert amplitude > 0
        assert_small(table[name], tolerance * amplitude / spacing)


def assert_conserves(result, tolerance=1e-13):
    assert_small(result.diagnostics()["energy_error"], tolerance)
    assert_involutions_hold(result)


def lumpy_case(system, dimension, scheme, changes=None):
    """Strongly nonlinear data without symmetry, on an uneven grid, whose involutions hold."""
    def lump(seed, amplitude):
        a, b, c, d = np.random.default_rng(seed).uniform(0, 6, 4).round(2)
        return f"{amplitude}*sin(2*pi*x + {a})*cos(2*pi*y/1.5 + {b})*sin(pi*z + {c} + sin({d}))"

    if system == "acoustics":
        energy = "polytropic"
        initial = {"v": {"grad_of": lump(1, 0.04)}, "rho": "2 + " + lump(2, 0.4)}
    else:
        energy = "cubic" if system == "maxwell" else "quartic"
        initial = {"B": {"curl_of": [lump(seed, 0.02) for seed in (3, 4, 5)]},
                   "D": {"curl_of": [lump(seed, 0.02) for seed in (6, 7, 8)]}}
        if system == "maxwell-glm":
            initial.update(phi=lump(9, 0.2), psi=lump(10, 0.2))
    case = {
        "system": system,
        "energy": energy,
        "parameters": {"a": 0.1} if energy == "cubic" else {},
        "grid": {"cells": [13, 12, 14][:dimension], "upper": [1, 1.5, 2][:dimension]},
        "initial": initial,
        "scheme": {"name": scheme},
        "time": {"end": 0.1, "dt": 0.01 if scheme == "simm" else 0.001},
        "output": {"diagnostics_every": 1},
    }
    return changed(case, changes or {})


def kerr_wave(system, dimension, chi3):
    """The circularly polarised wave along (1, 1, 1), as far as the grid has axes."""
    k = np.array([1.0] * dimension + [0.0] * (3 - dimension))
    unit = k / np.linalg.norm(k)
    e1 = np.cross(unit, [0, 1, 2]) / np.linalg.norm(np.cross(unit, [0, 1, 2]))
    e2, n = np.cross(unit, e1), np.sqrt(1 + chi3)
    space = "2*pi*(" + " + ".join("xyz"[:dimension]) + ")"

    def field(size, first, second, phase, c):
        return f"({size * first[c]:.17g})*cos({phase}) + ({size * second[c]:.17g})*sin({phase})"

    moving = f"{space} - {2 * np.pi * np.linalg.norm(k) / n:.17g}*t"
    return {
        "system": system,
        "energy": "kerr",
        "parameters": {"chi3": chi3},
        "initial": {**{f"D{c + 1}": field(n * n, e1, e2, space, c) for c in range(3)},
                    **{f"B{c + 1}": field(n, e2, -e1, space, c) for c in range(3)}},
        "exact": {"D2": field(n * n, e1, e2, moving, 1)},
    }
