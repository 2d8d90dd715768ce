"""Final states against an independent implementation, tests/data/reference/generate.py."""

import runpy

import pytest
import yaml

from harness import SOURCE_DIR, assert_close, changed, read_table
from waves import component

REFERENCES = SOURCE_DIR / "tests" / "data" / "reference"
NAMES = sorted(path.stem for path in REFERENCES.glob("*.yaml"))


def case_of(name):
    return yaml.safe_load((REFERENCES / f"{name}.yaml").read_text())


def assert_matches(shtc, name, changes=None, ranks=1):
    case = changed(case_of(name), changes or {})
    final = shtc.run(case, ranks=ranks).snapshot()
    expected = read_table(REFERENCES / f"{name}.csv")
    index = [expected.pop(axis).astype(int) for axis in "ijk"][:len(case["grid"]["cells"])]
    assert_close({key: component(final, key)[tuple(index[::-1])] for key in expected}, expected,
                 1e-12)


def test_every_reference_is_present():
    assert len(NAMES) == 15


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_the_generator_reproduces_the_stored_state(name):
    final_state = runpy.run_path(str(REFERENCES / "generate.py"))["final_state"]
    assert_close(final_state(case_of(name)), read_table(REFERENCES / f"{name}.csv"), 5e-14)


@pytest.mark.parametrize("ranks", [1, pytest.param(2, marks=pytest.mark.slow), 3])
@pytest.mark.parametrize("name", NAMES)
def test_final_state(shtc, name, ranks):
    assert_matches(shtc, name, ranks=ranks)


@pytest.mark.parametrize("name", [name for name in NAMES if name.endswith("htc-3d-order2")])
def test_abgrall_flux_is_the_central_flux_for_wave_systems(shtc, name):
    assert_matches(shtc, name, {"scheme.flux": "abgrall"}, ranks=2)


@pytest.mark.parametrize("preconditioner", ["fft", "assembled"])
@pytest.mark.parametrize("name", ["acoustics-simm-3d-order2", "maxwell-glm-simm-2d-order4"])
def test_the_preconditioner_does_not_change_the_answer(shtc, name, preconditioner):
    assert_matches(shtc, name, {"scheme.preconditioner": preconditioner}, ranks=3)
