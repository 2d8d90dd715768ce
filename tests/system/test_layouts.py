"""Large grids are swept in tiles, in pieces of lines and in place. That changes no result."""

import numpy as np
import pytest

from harness import assert_close, changed
from marks import slow
from restarts import assert_same_run
from waves import SCHEMES, lumpy_case

FEW_STEPS = {"time": {"end": 0.003, "dt": 0.001}}


def repeated(case, copies):
    grid = case["grid"]
    return changed(case, {"grid.cells": [n * k for n, k in zip(grid["cells"], copies)],
                          "grid.upper": [x * k for x, k in zip(grid["upper"], copies)]})


@pytest.mark.parametrize("system, order, copies", [
    ("maxwell", 2, [4, 6, 4]), ("acoustics", 8, [3, 5, 5]), ("maxwell-glm", 4, [85, 2, 1]),
    ("maxwell", 6, [9, 100]), ("maxwell-glm", 2, [90, 10]), ("acoustics", 8, [200])])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_copies_of_a_periodic_box_evolve_as_the_box_does(shtc, scheme, system, order, copies):
    case = lumpy_case(system, len(copies), scheme, {"scheme.order": order, **FEW_STEPS})
    small = shtc.run(case, output="small")
    large = shtc.run(repeated(case, copies), output="large").snapshot()
    for name, values in small.snapshot().fields.items():
        assert np.max(np.abs(values - small.snapshot(0)[name])) > 1e-5
        images = [np.arange(points) % cells
                  for points, cells in zip(large[name].shape, case["grid"]["cells"][::-1])]
        # The initial formulas round differently far from the origin.
        assert_close(large[name], values[np.ix_(*images)], 2e-12)


@pytest.mark.parametrize("changes", [
    {"grid.boundary": "wall", "scheme.order": 4},
    {"grid.boundary": ["periodic", "wall", "pml"], "sources": {"D3": "t*(abs(y - 2) < 0.3)"}},
    {"scheme.flux": "abgrall", "scheme.time_order": 4},
    {"scheme.time_order": 8, "scheme.relaxation": True}])
def test_one_large_rank_equals_three_small_ones_bit_for_bit(shtc, changes):
    case = repeated(lumpy_case("maxwell", 3, "htc", {**FEW_STEPS, **changes}), [4, 4, 4])
    one, three = (shtc.run(case, output=f"on{ranks}", ranks=ranks) for ranks in (1, 3))
    assert np.max(np.abs(one.snapshot()["B"] - one.snapshot(0)["B"])) > 1e-4
    assert_close(three.snapshot().fields, one.snapshot().fields)


def scattered_bodies(seed):
    """Small bodies anywhere, across walls and periodic ends too, in a smoothed medium."""
    random = np.random.default_rng(seed)
    dimension = 2 + seed % 2
    bodies = " + ".join(
        "(" + " + ".join(f"({axis} - {random.uniform(0, end):.3f})^2"
                         for axis, end in zip("xyz"[:dimension], (1, 1.5, 2))) + " < 0.25^2)"
        for _ in range(3))
    system, changes = [
        ("maxwell", {"energy": "linear", "materials.epsilon": f"1 + {bodies}"}),
        ("maxwell", {"energy": "kerr", "materials.chi3": f"0.1*({bodies})"}),
        ("acoustics", {"energy": "liquid", "parameters.c": 1, "materials.density": f"1 + {bodies}"})
    ][seed % 3]
    return lumpy_case(system, dimension, "fdtd", {
        "parameters": {}, **changes, **FEW_STEPS, "scheme.order": int(random.choice([2, 4])),
        "grid.cells": random.integers(16, 44, dimension).tolist(),
        "grid.boundary": random.choice(["wall", "periodic"], dimension).tolist()})


@pytest.mark.parametrize("seed", [0, 3, *(slow(seed) for seed in range(4, 28))])
def test_halos_that_are_narrowed_to_bodies_lose_nothing(shtc, seed):
    case = scattered_bodies(seed)
    assert_same_run(shtc.run(case, ranks=(4, 6, 8, 3)[seed // 2 % 4]), shtc.run(case, output="one"))
