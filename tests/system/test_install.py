"""An installed or unpacked copy works on its own, wherever it is put."""

import shutil
import subprocess
import sys

import pytest
from harness import BUILD_DIR, SOURCE_DIR, Result, assert_small

IMPORT = """
import shtc.locations
assert shtc.load("out").summary["status"] == "finished"
print(shtc.locations.program(), shtc.locations.library(), sep="\\n")"""


def call(*command, cwd=None):
    done = subprocess.run([str(word) for word in command], cwd=cwd, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode == 0, done.stdout
    return done.stdout


def try_as_a_user(shtc, prefix):
    share, program = prefix / "share" / "shtc", prefix / "bin" / "shtc"
    libraries = [line for line in call("ldd", program).splitlines() if "libshtc" in line]
    assert len(libraries) == 1 and str(prefix) in libraries[0]
    shtc.command("run", share / "cases/paper/maxwell-simm.yaml", "--set", "grid.cells=[16,16]",
                 "--set", "time.end=0.01", "--output", "out",
                 program=share / "jobscripts/local.sh")
    assert_small(Result(0, "", "", shtc.cwd / "out").diagnostics()["energy_error"], 1e-13)

    link = shtc.cwd / "plot"
    link.symlink_to(prefix / "bin" / "shtc-plot")
    shtc.command("out", "--only", "history", program=link)
    assert (shtc.cwd / "out/plots/history.png").stat().st_size > 0
    assert "weak" in shtc.command("--help", program=prefix / "bin" / "shtc-scaling").stdout
    for folder in (share / "python", prefix / "lib/python3/dist-packages"):
        found = shtc.command("-c", IMPORT, program=sys.executable, env={"PYTHONPATH": str(folder)})
        assert [line.startswith(str(prefix)) for line in found.stdout.splitlines()] == [True] * 2
    for pattern in ("share/shtc/python/shtc/py.typed", "bin/shtc-chain.sh",
                    "include/shtc.h", "share/doc/shtc/docs/cluster.md",
                    "**/pkgconfig/shtc.pc", "**/cmake/shtc/shtc-config.cmake"):
        assert any(prefix.glob(pattern)), pattern
    for path in (*prefix.glob("**/*.pc"), *prefix.glob("**/*.cmake"), *prefix.glob("bin/shtc-*")):
        assert str(SOURCE_DIR) not in path.read_text() and str(BUILD_DIR) not in path.read_text()


def unpack_package(build, folder):
    call("cpack", "--config", build / "CPackConfig.cmake", "-B", folder / "package")
    (archive,) = (folder / "package").glob("*.tar.gz")
    shutil.unpack_archive(archive, folder / "unpacked")
    (prefix,) = (folder / "unpacked").iterdir()
    return prefix


def test_an_installed_copy_can_be_moved(shtc, tmp_path):
    call("cmake", "--install", BUILD_DIR, "--prefix", tmp_path / "first")
    try_as_a_user(shtc, (tmp_path / "first").rename(tmp_path / "moved é"))


@pytest.mark.parametrize("tool", ["cmake", "pkg-config"])
def test_the_example_builds_against_a_moved_copy(shtc, tmp_path, tool):
    call("cmake", "--install", BUILD_DIR, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved")
    example = prefix / "share/shtc/examples/library"
    if tool == "cmake":
        call("cmake", "-S", example, "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
        call("cmake", "--build", tmp_path)
    else:
        flags = call("pkg-config", "--cflags", "--libs", *prefix.glob("**/shtc.pc")).split()
        call("mpicc", example / "pulse.c", "-o", tmp_path / "pulse", *flags, "-lm")
    assert "energy error" in shtc.command(program=tmp_path / "pulse", ranks=2).stdout


def test_the_archive(shtc, tmp_path):
    try_as_a_user(shtc, unpack_package(BUILD_DIR, tmp_path))


@pytest.mark.slow
def test_a_clone_without_fftw_and_tests(shtc, tmp_path):
    if not (SOURCE_DIR / ".git").exists():
        pytest.skip("not a git checkout")
    clone = tmp_path / "a clone"
    call("git", "clone", SOURCE_DIR.as_uri(), clone)
    call("cmake", "-B", "build", "-DSHTC_WITH_FFTW=OFF", "-DSHTC_BUILD_TESTS=OFF", cwd=clone)
    call("cmake", "--build", "build", "--parallel", 2, cwd=clone)
    prefix = unpack_package(clone / "build", tmp_path)
    shutil.rmtree(clone)
    try_as_a_user(shtc, prefix)
