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


def undefined_symbols(*arguments):
    """Pairs of a file's name and a symbol that it needs."""
    table = subprocess.run(["nm", "--undefined-only", "--print-file-name", *arguments], check=True,
                           capture_output=True, text=True).stdout
    return set(re.findall(r"([^:/\n]+): +U (\w+)", table))


def test_library_leaves_output_exit_and_signals_to_its_caller():
    """But for ranks that would hang: after a failed write inside MPI-IO, a failed halo message or
    a rank that ends alone, it says why and aborts the job."""
    used = {name for _, name in undefined_symbols("--dynamic", BUILD_DIR / "libshtc.so")}
    assert "MPI_Allreduce" in used
    assert not used & {
        "exit", "_exit", "_Exit", "quick_exit", "abort", "__assert_fail", "err", "errx", "error",
        "printf", "__printf_chk", "vprintf", "__vprintf_chk", "puts", "putchar", "perror", "warn",
        "warnx", "stdout", "PetscPrintf", "signal", "__sysv_signal", "sigaction", "raise"}

    by_file = undefined_symbols(*BUILD_DIR.glob("src/*/libshtc_*.a"))
    assert {file for file, name in by_file if name == "stderr"} == {"h5.c.o", "roll.c.o"}
    assert {file for file, name in by_file if "fprintf" in name} == {"h5.c.o", "roll.c.o"}
    assert {file for file, name in by_file if name == "MPI_Abort"} == {
        "h5.c.o", "messages.c.o", "roll.c.o"}
