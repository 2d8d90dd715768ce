"""Compiled and interpreted sweeps as a user meets them. Random systems are in tests/unit/scheme."""

import json
import re
import shutil

import pytest

from harness import assert_close, changed, small_case

INTERPRETED = {"SHTC_BACK_END": "interpreted"}
NO_COMPILER = {"SHTC_CC": "./no-such-compiler"}

# Every name and number is one that emitted C would not hold by chance.
TYPED = {
    "system": {
        "Zq": {"kind": "scalar", "dual": "Zp", "rate": "-speedy*dx(Yp) - leaky*Zp"},
        "Yq": {"kind": "scalar", "dual": "Yp", "rate": "-speedy*dx(Zp)"},
    },
    "energy": "Zq^2/(2*glassy) + stiffy*Yq^2/2 + Yq^4",
    "parameters": {"speedy": 1.171875, "leaky": 0.296875, "stiffy": 1.421875},
    "materials": {"glassy": "2 + sin(2*pi*x)"},
    "grid": {"cells": [40], "boundary": "pml", "pml_cells": 6},
    "initial": {"Zq": "exp(-90*(x - 0.5)^2)"},
    "sources": {"Yq": "leaky*exp(-200*(x - 0.4)^2)*sin(t)"},
    "scheme": {"name": "simm"},
    "time": {"end": 0.05, "dt": 0.005},
}
TYPED_HTC = changed(TYPED, {"scheme": {"name": "htc", "time_order": 3}})
BOTH = pytest.mark.parametrize("case", [TYPED, TYPED_HTC], ids=["simm", "htc"])


def assert_same_results(first, second):
    assert_close(first.snapshot().fields, second.snapshot().fields)
    assert_close(first.diagnostics()["energy"], second.diagnostics()["energy"])


@BOTH
def test_new_values_compile_nothing_anew(shtc, case):
    assert shtc.run(case).summary()["back_end"] == "compiled"
    for changes, ranks in [
        ({"parameters": {"speedy": 0.7, "leaky": 2, "stiffy": 1}}, 1),
        ({"materials.glassy": "1 + x", "initial.Zq": "x/9", "sources.Yq": "x*cos(t)"}, 1),
        ({"grid.cells": [3000], "grid.upper": [80], "grid.pml_cells": 20}, 1),
        ({"time": {"end": 0.2, "cfl": 0.4}}, 1),
        ({}, 3),
    ]:
        result = shtc.run(changed(case, changes), "--overwrite", ranks=ranks, env=NO_COMPILER)
        assert result.summary()["back_end"] == "compiled", changes


def test_check_fills_the_cache_for_a_run_without_a_compiler(shtc, tmp_path):
    cache = {"SHTC_CACHE_DIR": str(tmp_path / "cache")}
    without = shtc.run(TYPED_HTC, output="without", env={**cache, **NO_COMPILER})
    assert without.summary()["back_end"] == "interpreted"
    assert without.stderr.count("cannot run the C compiler") == 1

    forecast = json.loads(shtc.check(TYPED_HTC, "--json", env=cache).stdout)
    result = shtc.run(TYPED_HTC, env={**cache, **NO_COMPILER})
    assert forecast["back_end"] == result.summary()["back_end"] == "compiled"
    assert "compiler" not in result.stderr
    assert_same_results(result, without)


def test_a_short_run_of_a_named_energy_needs_no_cache(shtc, tmp_path):
    result = shtc.run(small_case(), env={"SHTC_CACHE_DIR": str(tmp_path / "cache"), **NO_COMPILER})
    assert result.summary()["back_end"] == "interpreted"
    assert "compiler" not in result.stderr
    assert not (tmp_path / "cache").exists()


@BOTH
def test_emitted_code_holds_nothing_of_the_case(shtc, tmp_path, case):
    shtc.run(case, env={"SHTC_DUMP_KERNELS": "kernels.c"})
    source = (tmp_path / "kernels.c").read_text()
    assert "static void kernel_" in source
    assert not re.search("[YZ][pq]|speedy|leaky|stiffy|glassy|case1", source)
    for value in case["parameters"].values():
        assert str(value) not in source
        assert re.sub("0+p", "p", value.hex()) not in source


def test_log_view_shows_the_halo_messages_and_the_sweeps(shtc):
    log = shtc.run(small_case(), "--", "-log_view", ranks=2).stdout
    stepping = re.search("Event Stage .: shtc stepping(.*?)Event Stage", log, re.S)[1]
    rows = {words[0]: words for words in map(str.split, stepping.splitlines()) if words}
    calls, messages = 1, 7
    for event in ("SFBcastBegin", "SFBcastEnd", "SIMMResidualB"):
        assert int(rows[event][calls]) >= 20, event
    assert float(rows["SFBcastBegin"][messages]) >= 40


@pytest.mark.parametrize("scheme", ["simm", "htc", "fdtd"])
def test_dormant_components_change_no_value_across_a_restart(shtc, scheme):
    lean = small_case(scheme, {
        "energy": "quartic", "initial.D": None, "grid.boundary": ["pml", "wall"],
        "grid.pml_cells": 4, "checkpoint": {"every_steps": 10, "keep": 3}})
    full = changed(lean, {"initial.D1": "x > 9"})
    whole = shtc.run(full, output="full")
    assert not whole.snapshot()["D"][..., :2].any() and whole.snapshot()["D"][..., 2].any()
    result = shtc.run(lean)
    rounding = 0 if scheme == "htc" else 1e-15  # the others group their sums otherwise
    assert_close(result.snapshot().fields, whole.snapshot().fields, rounding)
    branch = shtc.run(lean, "--from", result.checkpoint_paths()[-2], output="branch")
    assert_close(branch.snapshot().fields, result.snapshot().fields)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("clang"), reason="needs clang")
@pytest.mark.parametrize("scheme", ["simm", "htc"])
@pytest.mark.parametrize("energy, tolerance", [
    ("B^2/2 + kerr_energy(D^2, 2, 3)", 0), ("(1 + B^2)^1.3 + cosh(D1) + D^2", 1e-14)])
def test_clang_compiles_the_emitted_code(shtc, tmp_path, scheme, energy, tolerance):
    """Only GCC calls the vector variants of the C library's functions, which round differently."""
    case = small_case(scheme, {"energy": energy, "scheme.order": 4, "grid.boundary": "pml",
                               "grid.pml_cells": 4})
    result = shtc.run(case, env={"SHTC_CC": "clang", "SHTC_CACHE_DIR": str(tmp_path / "cache")})
    assert result.summary()["back_end"] == "compiled"
    reference = shtc.run(case, output="interpreted", env=INTERPRETED)
    assert reference.summary()["back_end"] == "interpreted"
    assert_close(result.snapshot().fields, reference.snapshot().fields, tolerance)


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["simm", "htc", "fdtd"])
@pytest.mark.parametrize("cells", [[2100, 36], [44, 40, 42]], ids=["long lines", "3d"])
def test_back_ends_agree_on_grids_that_are_fetched_ahead(shtc, scheme, cells):
    case = small_case(scheme, {
        "energy": "B^2/2 + kerr_energy(D^2, 2 + x, 3)", "scheme.order": 4,
        "grid": {"cells": cells, "boundary": "pml", "pml_cells": 5},
        "sources.D3": "exp(-900*(x - 0.5)^2)*cos(t)", "time": {"end": 3e-4, "dt": 1e-4}})
    compiled = shtc.run(case, ranks=2)
    assert compiled.summary()["back_end"] == "compiled"
    assert_same_results(compiled, shtc.run(case, output="interpreted", ranks=2, env=INTERPRETED))
