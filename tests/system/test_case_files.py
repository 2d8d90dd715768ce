"""Case files as people save them, through the real program."""

import re

import h5py
import numpy as np
import pytest
import yaml

from harness import assert_close, assert_small, small_case

CLEAN = """\
# A pulse
system: maxwell
energy: cubic
parameters:
  sigma: 0.2
grid:
  cells: [20, 12]
  lower: [-1, -1]
initial:
  B: {curl_of: [0, 0, "0.01*max(0, 1 - x^2)^4"]}
  D3: 0.01*exp(-(x^2 + y^2)/(2*sigma^2))
scheme:
  name: simm
time:
  end: 0.004
  dt: 0.001
"""


def edited(*replacements):
    text = CLEAN
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    return text


def test_saved_forms_give_the_clean_result(shtc):
    clean = shtc.run(CLEAN).snapshot()
    assert np.abs(clean["D"]).max() > 1e-3
    forms = [
        CLEAN.replace("\n", "  \r\n").encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        edited(("A pulse", "Une onde \xe9troite, 5 \xb5m")).encode("latin-1"),
        edited(("grid", "Grid"), ("simm", "SIMM"), ("cubic", "Cubic"), ("D3", "d3")),
        edited(("[20,", "[2e1,"), ("0.001", "1.d-3"), ("^", "**"), ("0.004", '"0.004"')),
    ]
    for i, form in enumerate(forms):
        assert_close(shtc.run(form, output=f"form{i}").snapshot().fields, clean.fields)


@pytest.mark.parametrize("old, new, line, cause", [
    ("  lower", "\tlower", 8, "tab"),
    ("0.001", "0,001", 16, "decimal comma"),
    ("[20,", "[20.5,", 7, "whole number"),
    ("[-1,", "[\u22121,", 8, "typographic minus"),
    ('"', "", 10, "split at its comma"),
    ("lower", "lowr", 8, "did you mean 'lower'"),
    ("2*sigma", "2*sigam", 11, "did you mean 'sigma'"),
    ("  sigma:", "  B1:", 5, "shadows a component"),
    ("  dt:", "  end:", 16, "duplicate key"),
])
def test_slips_are_refused_with_line_and_cause(shtc, old, new, line, cause):
    result = shtc.run(edited((old, new)), expect=2)
    assert re.search(rf"case1\.yaml:{line}: .*{cause}", result.stderr)
    assert not result.directory.exists()


def test_messages_appear_once_on_several_ranks(shtc):
    unused = edited(("  sigma: 0.2", "  sigma: 0.2\n  spare: 1"))
    assert shtc.run(unused, ranks=2).stderr.count(":6: parameters.spare: nothing uses") == 1
    result = shtc.run(CLEAN, "--set", "parameters.sigam=1", output="other", ranks=2, expect=2)
    assert result.stderr.count("--set parameters.sigam=1: parameters.sigam: unknown") == 1


def test_case_as_run_runs_again_from_its_folder(shtc, tmp_path):
    folder = tmp_path / "mes donn\xe9es: #1"
    folder.mkdir()
    with h5py.File(folder / '"\xe9ps" 1.h5', "w") as file:
        file["eps"] = 2 + np.random.default_rng(1).random((14, 18))
    case = small_case("htc", {"energy": "linear", "time.dt": "1e-2/3", "output.every": "1/30",
                              "materials.epsilon": {"file": '"\xe9ps" 1.h5', "dataset": "/eps"}})
    path = folder / "caf\xe9 noir.yaml"
    path.write_text(yaml.safe_dump(case, allow_unicode=True), encoding="utf-8")
    shtc.run(path.relative_to(tmp_path), "--set", "parameters.mu=2", output=None)

    stored = tmp_path / "out" / "caf\xe9 noir" / "case.yaml"
    as_run = yaml.safe_load(stored.read_text(encoding="utf-8"))
    assert as_run["time"]["dt"] == 1e-2 / 3 and as_run["parameters"] == {"mu": 2}
    again = shtc.run(stored, output="again")
    assert ((again.directory / "diagnostics.csv").read_bytes()
            == stored.with_name("diagnostics.csv").read_bytes())


def test_small_numbers_stay_numbers_for_other_readers(shtc):
    result = shtc.run(small_case("htc", {"time": {"end": "2e-5", "dt": "1e-5"}}))
    as_run = yaml.safe_load((result.directory / "case.yaml").read_text(encoding="utf-8"))
    assert as_run["time"] == {"end": 2e-5, "dt": 1e-5}


@pytest.mark.parametrize("flux", ["central", "abgrall"])
def test_a_fluid_moves_with_either_flux(shtc, flux):
    wave = "(1 + 0.01*sin(2*pi*(x - t)))"
    start = wave.replace("- t", "")
    result = shtc.run({
        "system": "euler", "energy": "ideal-gas", "grid": {"cells": [64]},
        "initial": {"rho": start, "m1": start, "rhoS": f"-gamma*{start}*log({start})"},
        "exact": {"rho": wave},
        "scheme": {"name": "htc", "flux": flux}, "time": {"end": 0.25, "cfl": 0.5}})
    assert_small(result.diagnostics()["error_max_rho"], 1e-4)


@pytest.mark.parametrize("scheme", ["simm", "htc"])
def test_a_step_that_would_never_reach_the_end_is_refused(shtc, scheme):
    case = small_case(scheme, {"time": {"end": 1e6, "cfl": 1e-9}})
    for result in shtc.check(case, expect=2), shtc.run(case, expect=2):
        assert "time.cfl: this gives a step of" in result.stderr and "1e+15 steps" in result.stderr
    assert not result.directory.exists()
