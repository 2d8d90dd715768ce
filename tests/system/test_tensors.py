"""A symmetric tensor in input and output."""

import h5py
import numpy as np
import pytest

from harness import assert_close, changed
from systems import solid_case

SUFFIXES = [11, 22, 33, 23, 13, 12]


@pytest.mark.parametrize("scheme", ["simm", "htc"])
def test_the_reported_dual_is_the_stress(shtc, scheme):
    at = [0.04, 0.03] if scheme == "simm" else [0.045, 0.035]
    result = shtc.run(solid_case(scheme, {"output.fields": ["e", "stress"], "probes.p.at": at}),
                      ranks=3)
    strain, stress = result.snapshot()["e"], result.snapshot()["stress"]
    trace = strain[..., :3].sum(axis=-1, keepdims=True)
    assert_close(stress, 2 * 7.7e10 * strain + 1.15e11 * trace * [1, 1, 1, 0, 0, 0], 1e-9)
    point = (9, 12) if scheme == "simm" else (10, 13)
    assert_close([result.probes()[f"p.stress{k}"][-1] for k in SUFFIXES], stress[point], 1e-8)
    with h5py.File(result.snapshot_paths()[-1]) as file:
        assert list(file["e"].dims[2][0]) == SUFFIXES
    assert ", 6) on " in shtc.command("info", result.snapshot_paths()[-1]).stdout


def test_a_tensor_is_read_whole_or_by_components(shtc):
    first = shtc.run(solid_case("simm"), output="first")
    dataset = {"file": str(first.snapshot_paths()[-1]), "dataset": "e"}
    case = solid_case("simm", {"time.end": 0, "initial": {"e": dataset}})
    expected = first.snapshot()["e"]
    assert_close(shtc.run(case, ranks=3, output="whole").snapshot()["e"], expected)
    part = shtc.run(changed(case, {"initial": {"e13": dataset}}), output="part")
    assert_close(part.snapshot()["e"], expected * [0, 0, 0, 0, 1, 0])
    wrong = changed(case, {"initial.e.dataset": "m"})
    assert "the grid needs (25, 31, 6)" in shtc.check(wrong, expect=2).stderr


@pytest.mark.parametrize("scheme", ["simm", "htc"])
def test_a_source_off_the_diagonal_works_twice(shtc, scheme):
    result = shtc.run(solid_case(scheme, {"initial": None, "sources.e": [0, 0, 0, 0, 0, 3]}))
    strain = 3 * 2e-6
    assert_close(result.snapshot()["e"] - strain * np.eye(6)[5], 0, 1e-19)
    assert_close(result.diagnostics()["source_work"][-1], 2 * 7.7e10 * strain**2 * 0.008, 1e-14)
