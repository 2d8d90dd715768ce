"""Short runs through most of the program. Every build of .ci/variant runs these."""

import pytest
from harness import assert_close, assert_small, changed, small_case

SCHEMES = ["simm", "htc"]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_resumed_run_on_two_ranks_conserves_energy(shtc, scheme):
    case = small_case(scheme, {"output.every": 0.05, "probes.a.at": [0.3, 0.5]})
    shtc.run(changed(case, {"time.end": 0.05}), ranks=2)
    result = shtc.run(case, "--resume", ranks=2)
    assert_close([s.time for s in result.snapshots()], [0, 0.05, 0.1], 1e-15)
    assert_small(result.diagnostics()["energy_error"], 1e-11)
    assert_small(result.diagnostics()["div_B"], 1e-12)
    assert list(result.probes()["step"]) == list(range(21))
    shtc.command("info", result.checkpoint_paths()[-1])
    shtc.command("compare", *[result.snapshot_paths()[-1]] * 2, "--tolerance", 0)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_driven_volume_with_walls_layers_and_a_typed_energy(shtc, scheme):
    result = shtc.run({
        "system": "acoustics",
        "energy": "(v1^2 + v2^2 + v3^2)/2 + k*rho^2/2 + rho^4/4",
        "materials": {"k": "1 + x/2"},
        "grid": {"cells": [13, 9, 6], "lower": [0, 0, 0], "upper": [1, 1, 1], "pml_cells": 3,
                 "boundary": [["wall", "pml"], "wall", "periodic"]},
        "initial": {"rho": "0.1*exp(-20*((x - 0.4)^2 + (y - 0.5)^2))"},
        "sources": {"rho": "sin(20*t)*exp(-40*((x - 0.3)^2 + (y - 0.5)^2))"},
        "scheme": {"name": scheme, "order": 4},
        "time": {"end": 0.04, "dt": 0.01},
        "output": {"fields": ["rho", "energy_density"], "plane": {"z": 0.5}, "precision": "single"},
    }, ranks=2)
    assert result.snapshot()["rho"].shape[0] == 1
    assert result.diagnostics()["source_work"][-1] > 0
    assert_small(result.diagnostics()["energy_error"], 1e-8)


BALL = "((x - 0.6)^2 + (y - 0.5)^2 + (z - 0.5)^2 < 0.07)"
LIGHT = {"system": "maxwell", "energy": "kerr", "parameters": {"chi3": 1},
         "materials": {"ball": BALL, "epsilon": "1 + ball"},
         "medium": {"conductivity": "ball", "poles": [{"plasma": "3*ball", "resonance": 2}]},
         "sources": {"D3": "delta(x - 0.4)*delta(y - 0.5)*delta(z - 0.5)*t"}}
SOUND = {"system": "acoustics", "energy": "liquid", "parameters": {"c": 1},
         "materials": {"ball": BALL, "density": "1 + ball"},
         "medium": {"absorption": {"coefficient": "ball/3", "at": 1, "power": 1.3, "band": [1, 2]}},
         "sources": {"rho": "delta(hypot(x - 0.5, y - 0.5) - 0.1)*t"},
         "scheme": {"dissipation": "shocks"}}


@pytest.mark.parametrize("scheme, waves, dual", [("fdtd", LIGHT, "E"), ("fdtd", SOUND, "u"),
                                                 ("htc", LIGHT, "E"), ("simm", SOUND, "u")])
def test_a_device_with_deltas_interfaces_a_medium_and_monitors(shtc, scheme, waves, dual):
    shtc.environment["SHTC_BACK_END"] = "interpreted"  # compiled kernels are not sanitized
    case = changed(waves, {
        "grid": {"cells": [12, 8, 7], "pml_cells": 3, "smoothing": True,
                 "boundary": ["pml", "wall", "periodic"]},
        "scheme.name": scheme, "time": {"end": 0.04, "dt": 0.01}, "output.every": 0.02,
        "monitors": {"gate": {"flux": {"x": 0.5}, "frequencies": [1, 2]},
                     "mode": {"fourier": [dual], "frequencies": [1], "plane": {"z": 0.5}},
                     "peak": {"maximum": [dual]}}})
    whole = shtc.run(case, output="whole")
    shtc.run(changed(case, {"time.end": 0.02}), ranks=2)
    resumed = shtc.run(case, "--resume")
    assert whole.diagnostics()["heat"][-1] > 0 and whole.map("peak")[dual].max() > 1e-5
    assert_close(resumed.snapshot().fields, whole.snapshot().fields, 1e-12)
    assert_close(resumed.map("mode").fields, whole.map("mode").fields, 1e-12)
    assert '"points"' in shtc.command("sketch", shtc.case_file(case)).stdout


def test_large_steps(shtc):
    result = shtc.run(small_case("simm", {"time.dt": 0.25, "time.end": 0.5}), ranks=2)
    assert_small(result.diagnostics()["energy_error"], 1e-13)


def test_bad_input_ends_cleanly(shtc):
    result = shtc.run(small_case("simm", {"initial.B": None, "initial.B1": "1/0*x"}), ranks=2,
                      expect=2)
    assert "B1" in result.stderr and "Sanitizer" not in result.stderr
