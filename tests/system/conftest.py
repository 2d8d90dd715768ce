"""Fixtures of the system tests. SHTC_BUILD_DIR names the build to test; the default is build/."""

import pytest

pytest.register_assert_rewrite("harness")

import harness  # noqa: E402

ALL_SKIPPED = 77  # the exit code that tests/CMakeLists.txt gives CTest as SKIP_RETURN_CODE


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the tests marked slow")
    parser.addoption("--tell-skipped", action="store_true",
                     help=f"exit with {ALL_SKIPPED} if every test was skipped")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: runs only with --slow")


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not item.config.getoption("--slow"):
        pytest.skip("needs --slow")


def pytest_sessionfinish(session, exitstatus):
    if exitstatus == pytest.ExitCode.OK and session.config.getoption("--tell-skipped"):
        if not session.config.pluginmanager.get_plugin("terminalreporter").stats.get("passed"):
            session.exitstatus = ALL_SKIPPED


@pytest.fixture(scope="session")
def kernel_cache(tmp_path_factory):
    """Compiled energies are shared among the tests, and never with the user's own cache."""
    return tmp_path_factory.mktemp("cache")


@pytest.fixture
def shtc(tmp_path, tmp_path_factory, kernel_cache):
    """The program, working in `tmp_path`. Jobs that a test leaves running are ended."""
    if not harness.PROGRAM.exists():
        pytest.fail(f"{harness.PROGRAM} is missing: build it, or set SHTC_BUILD_DIR")
    program = harness.Shtc(tmp_path, kernel_cache, tmp_path_factory.mktemp("logs"))
    yield program
    program.close()
