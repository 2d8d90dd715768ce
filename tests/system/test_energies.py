"""docs/energies.md holds for the real program."""

import re

import numpy as np
import pytest

from harness import SOURCE_DIR, assert_close, assert_small, small_case

PAGE = (SOURCE_DIR / "docs/energies.md").read_text(encoding="utf-8")
NAMED = re.findall(r"^\| `([a-z-]+)` \| `([a-z-]+)` \| `([^`]+)` \|", PAGE, re.MULTILINE)
VALUES = {"c": 1.5, "gamma": 1.3, "epsilon": 2, "mu": 1.25, "a": 0.1, "chi3": -0.2, "ch": 2,
          "cv": 0.7, "lambda": 0.8, "density": 1.4, "beta": 0.9}
WAVE = "0.2*sin(2*pi*(x + y))"
INITIAL = {"acoustics": {"rho": f"1 + {WAVE}"},
           "maxwell": {"B3": WAVE, "D1": WAVE, "D2": f"-{WAVE}", "D3": WAVE},
           "maxwell-glm": {"B1": WAVE, "D3": WAVE, "phi": WAVE},
           "elasticity": {"m1": WAVE, "e12": WAVE},
           "euler": {"rho": f"1 + {WAVE}", "m2": WAVE, "rhoS": WAVE}}


def test_the_page_lists_what_the_program_has(shtc):
    energies = shtc.command("list", "energies").stdout
    assert len(NAMED) == 12 and all(formula in energies for _, _, formula in NAMED)
    functions = re.findall(r"(\w+)\(", shtc.command("list", "functions").stdout)
    assert "atan2" in functions and all(f"`{name}`" in PAGE for name in functions)


@pytest.mark.parametrize("system, name, formula", NAMED, ids=[f"{s}-{n}" for s, n, _ in NAMED])
def test_a_typed_copy_equals_the_named_energy(shtc, system, name, formula):
    parameters = {key: VALUES[key] for key in re.findall(r"\w+", formula) if key in VALUES}
    case = small_case("htc" if system == "euler" else "simm",
                      {"system": system, "initial": INITIAL[system], "parameters": parameters})
    named = shtc.run({**case, "energy": name})
    typed = shtc.run({**case, "energy": formula}, output="typed")
    assert typed.summary()["kernels"] == "compiled" != named.summary()["kernels"]
    assert_close(typed.snapshot().fields, named.snapshot().fields, 1e-13)


def test_the_worked_example_follows_its_law(shtc):
    block = re.search(r"^ *```yaml\n(.*?)^ *```", PAGE, re.MULTILINE | re.DOTALL)[1]
    result = shtc.run(block)
    assert_small(result.diagnostics()["energy_error"], 1e-13)
    D, E = (result.snapshot()[name][201:400, 2] for name in "DE")
    assert D.max() > 0.1
    assert_close(E, D * (1 - 0.6 / np.sqrt(1 + D**2 / 0.5**2)), 1e-15)


@pytest.mark.parametrize("energy, term", [("B^2 + D^2 + abs(D1)", "abs(D1)"),
                                          ("B^2 + D^2 + sqrt(D^2)", "sqrt(D1^2"),
                                          ("B^2 + D^2 + B1*D2", "B1*D2")])
def test_a_refusal_names_the_line_and_the_term(shtc, energy, term):
    result = shtc.run(small_case("simm", {"energy": energy}), expect=2, ranks=2)
    assert result.stderr.count(term) == 1 and ".yaml:2" in result.stderr
    assert not result.directory.exists()
