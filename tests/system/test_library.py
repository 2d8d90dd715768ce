"""The shared library's surface. Its calls are tested in tests/unit/run."""

import re
import subprocess

from harness import BUILD_DIR, SOURCE_DIR

HEADER = SOURCE_DIR / "include" / "shtc.h"


def test_only_the_header_is_exported():
    declared = set(re.findall(r"^SHTC_API [^(]*?(shtc_\w+)\(", HEADER.read_text(), re.M))
    table = subprocess.run(["nm", "-D", "--defined-only", BUILD_DIR / "libshtc.so"], check=True,
                           capture_output=True, text=True).stdout
    assert "shtc_simulation_create" in declared
    assert {line.split()[-1] for line in table.splitlines()} == declared


def test_library_leaves_output_exit_and_signals_to_its_caller():
    table = subprocess.run(["nm", "-D", "--undefined-only", BUILD_DIR / "libshtc.so"], check=True,
                           capture_output=True, text=True).stdout
    used = {line.split()[-1].split("@")[0] for line in table.splitlines()}
    assert "MPI_Allreduce" in used
    assert not used & {"exit", "abort", "printf", "puts", "perror", "stdout", "signal", "sigaction"}
