"""Apart from harness.py, which the benchmark imports without pytest."""

import pytest


def slow(*values):
    """Parameters with which a test runs only under --slow."""
    return pytest.param(*values, marks=pytest.mark.slow)
