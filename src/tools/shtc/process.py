"""The program as a child process: its environment and its messages."""

import contextlib
import os
import re
import subprocess
import tempfile
from typing import IO, Callable, Iterator, Optional, Sequence

from shtc import case as cases
from shtc import errors, locations

Warner = Optional[Callable[[str], None]]

# Open MPI's, as jobscripts/local.sh sets them. The user's own values win.
DEFAULTS = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_orte_execute_quiet": "1",
            "OMPI_MCA_hwloc_base_binding_policy": "none"}
LAUNCHERS_OWN = ("PMIX_", "PMI_", "OMPI_COMM_", "OMPI_MCA_orte_", "OMPI_MCA_ess", "OMPI_MCA_pmix")


def command(name: str, case: cases.Case,
            settings: Sequence[str]) -> tuple[list[str], Optional[str]]:
    """Its words, and the text for its standard input."""
    path, text = cases.path_and_text(case)
    return [locations.program(), name, path, *(f"--set={setting}" for setting in settings)], text


def environment(is_live: bool) -> dict[str, str]:
    """Where Python is itself a rank, the child must not pass for it."""
    hidden = LAUNCHERS_OWN if "PMIX_RANK" in os.environ or "PMI_RANK" in os.environ else ()
    own = {name: value for name, value in os.environ.items() if not name.startswith(hidden)}
    return {**DEFAULTS, **own, "TERM": "vt100" if is_live else "dumb"}


@contextlib.contextmanager
def standard_input(text: Optional[str]) -> Iterator[IO[bytes]]:
    """A launcher forwards it to rank 0, which may not see this machine's temporary files."""
    with tempfile.TemporaryFile() as file:
        file.write((text or "").encode(errors="surrogateescape"))
        file.seek(0)
        yield file


def decoded(data: bytes) -> str:
    return data.decode(errors="replace")


def failure(code: int, complaints: str) -> errors.Error:
    """Where the solver has not spoken, the launcher or the system has."""
    _, label, message = complaints.partition("shtc: error: ")
    if label:
        return errors.error_of(code, cases.without_line(message.split("\n-----")[0].strip()))
    how = f"was killed by signal {-code}" if code < 0 else f"ended with code {code}"
    return errors.Error(f"the solver {how}\n{complaints}".strip())


def pass_on_warnings(complaints: str, warn: Warner = errors.warn) -> str:
    """Returns what is left."""
    rest = ""
    for part in re.split(r"^(?=shtc: )", complaints, flags=re.M):
        if not part.startswith("shtc: warning: "):
            rest += part
        elif warn:
            warn(cases.without_line(part.removeprefix("shtc: warning: ").strip()))
    return rest


def output_of(words: Sequence[str], text: Optional[str], warn: Warner = errors.warn) -> str:
    """For a short command."""
    with standard_input(text) as stdin:
        done = subprocess.run(words, stdin=stdin, capture_output=True, env=environment(False),
                              check=False)
    complaints = pass_on_warnings(decoded(done.stderr), warn)
    if done.returncode != 0:
        raise failure(done.returncode, complaints)
    return decoded(done.stdout)
