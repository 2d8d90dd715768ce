"""Every case that we ship or print is valid, and the reference names every key."""

import re

import numpy as np
import pytest
import yaml

from harness import SOURCE_DIR, assert_close, assert_small, small_case

REQUIRED = {"system", "energy", "grid", "scheme", "time"}
FENCE = re.compile(r"^ *```ya?ml\n(.*?)^ *```", re.MULTILINE | re.DOTALL)


def fenced_blocks():
    for page in [*SOURCE_DIR.glob("README.md"), *sorted(SOURCE_DIR.glob("docs/**/*.md"))]:
        text = page.read_text(encoding="utf-8")
        for match in FENCE.finditer(text):
            line = text.count("\n", 0, match.start()) + 1
            yield pytest.param(match[1], id=f"{page.name}:{line}")


def is_complete(block):
    return REQUIRED <= set(re.findall(r"^ *(\w+):", block, re.MULTILINE))


BLOCKS = list(fenced_blocks())
PRINTED = [block for block in BLOCKS if is_complete(block.values[0])]
SHIPPED = [pytest.param(path, id=str(path.relative_to(SOURCE_DIR)))
           for path in sorted(SOURCE_DIR.glob("cases/**/*.yaml"))]


def test_cases_are_found():
    assert PRINTED and SHIPPED


@pytest.mark.parametrize("case", PRINTED + SHIPPED)
def test_case_is_valid_resolved_and_has_no_unused_name(shtc, case):
    said = shtc.check(case).stderr
    assert "nothing uses" not in said and "does not resolve" not in said


@pytest.mark.parametrize("block", BLOCKS)
def test_block_is_yaml(block):
    assert isinstance(yaml.safe_load(block), dict)


def test_reference_has_the_keys_of_the_program(shtc):
    listed = re.findall(r"^ *([a-z_.]+)(?: \*)?  ", shtc.command("list", "keys").stdout,
                        re.MULTILINE)
    page = (SOURCE_DIR / "docs/case-file.md").read_text(encoding="utf-8")
    tables = re.findall(r"^\| key \|.*?\n\n", page, re.MULTILINE | re.DOTALL)
    documented = re.findall(r"^\| `([a-z_.]+)` \|", "".join(tables), re.MULTILINE)
    assert "grid.cells" in listed
    assert sorted(documented) == sorted(listed)


def test_div_d_is_the_charge_that_a_source_deposits(shtc):
    cells = 16
    case = small_case("simm", {"grid": {"cells": [cells]}, "initial": None,
                               "sources.D1": "t*sin(2*pi*(x - 1/32))"})
    rows = shtc.run(case).diagnostics()
    assert_close(rows["div_D"], rows["time"]**2 / 2 * 2 * cells * np.sin(np.pi / cells), 1e-14)


def test_a_wall_ignores_the_source_of_what_it_holds_at_zero(shtc):
    case = small_case("simm", {"grid": {"cells": [16], "boundary": "wall"}, "initial": None,
                               "sources.D3": 1})
    tangential = shtc.run(case).snapshot()["D"][:, 2]
    assert_small(tangential[[0, -1]], 0)
    assert_close(tangential[8], 0.1, 1e-6)
