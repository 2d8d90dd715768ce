"""A real ParaView finds the right values at the right coordinates."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from harness import assert_close, changed
from ramps import ramp_at, ramp_case
from systems import solid_case

pytestmark = [pytest.mark.slow,
              pytest.mark.skipif(not shutil.which("pvpython"), reason="needs ParaView")]


def read_series(directory, scratch):
    subprocess.run(["pvpython", Path(__file__).with_name("paraview_dump.py"),
                    directory / "snapshots.xdmf3", scratch / "seen.json"], check=True, timeout=300)
    return json.loads((scratch / "seen.json").read_text())


@pytest.mark.parametrize("dimension, scheme, output", [
    (1, "simm", {}),
    (2, "simm", {}),
    (3, "simm", {}),
    (2, "htc", {"precision": "single"}),
    (2, "simm", {"stride": [3, 2]}),
    (3, "simm", {"plane": {"x": 0.3}}),
    (3, "htc", {"plane": {"y": 1.1}, "stride": 2}),
    (3, "simm", {"box": {"lower": [0, 0.5, 3], "upper": [1, 1.5, 5]}}),
    (3, "simm", {"box": {"lower": [0.1, 0.6, 2], "upper": [1.9, 1.4, 4]}}),
    (2, "simm", {"fields": ["rho"], "stride": 2}),
])
def test_values_appear_at_their_coordinates(shtc, tmp_path, dimension, scheme, output):
    result = shtc.run(changed(ramp_case(dimension, scheme), {"output": output}), ranks=2)
    snapshots = result.snapshots()
    readers = read_series(result.directory.rename(tmp_path / "moved"), tmp_path)
    assert len(readers) == len(snapshots) == 2
    for reader, steps in readers.items():
        assert [step["time"] for step in steps] == [0, 0.01], reader
        for step, snapshot in zip(steps, snapshots):
            seen = {name: np.ravel(field["values"]) for name, field in step["fields"].items()}
            assert_close(seen, {name: np.ravel(field) for name, field in snapshot.fields.items()})
        for name, field in steps[0]["fields"].items():
            at = np.transpose(field["at"])
            assert not at[dimension:].any()
            assert_close(field["values"], ramp_at(name, at[:dimension]), 1e-7)


@pytest.mark.parametrize("scheme, output", [("simm", {}), ("htc", {"precision": "single"})])
def test_a_tensor_appears_as_its_components(shtc, tmp_path, scheme, output):
    result = shtc.run(solid_case(scheme, {"output": {"fields": ["e"], **output}}))
    strain = result.snapshot()["e"]
    for steps in read_series(result.directory, tmp_path).values():
        assert_close({name: field["values"] for name, field in steps[-1]["fields"].items()},
                     {f"e{suffix}": np.ravel(strain[..., k])
                      for k, suffix in enumerate([11, 22, 33, 23, 13, 12])})
