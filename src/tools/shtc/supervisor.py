"""Follows a run in a child process, and stops it with a checkpoint if Python is interrupted."""

import contextlib
import ctypes
import os
import re
import select
import signal
import subprocess
import sys
import time
from typing import Optional, Sequence

from shtc import errors
from shtc.process import decoded, environment, failure, pass_on_warnings, standard_input
from shtc.progress import Display

PR_SET_PDEATHSIG = 1


class Supervisor:
    def __init__(self, display: Display) -> None:
        self.display, self.complaints, self.stop_message = display, "", ""
        self.pending: dict[int, bytes] = {}  # by open stream, the start of its next line

    def start(self, command: Sequence[str], text: Optional[str]) -> None:
        """In a session of its own, since mpirun kills its ranks a second after a Ctrl-C."""
        out, err = os.openpty() if self.display.is_live else os.pipe(), os.pipe()
        self.out, self.pending = out[0], {out[0]: b"", err[0]: b""}
        prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None
        try:
            with standard_input(text) as stdin:
                self.child = subprocess.Popen(
                    command, stdin=stdin, stdout=out[1], stderr=err[1], start_new_session=True,
                    env=environment(self.display.is_live),  # if Python dies, the run stops
                    preexec_fn=prctl and (lambda: prctl(PR_SET_PDEATHSIG, int(signal.SIGUSR1))))
        except OSError as error:
            self.close()
            raise errors.FileError(f"cannot start {command[0]}: {error.strerror}") from error
        finally:
            os.close(out[1])
            os.close(err[1])

    def close(self) -> None:
        while self.pending:
            os.close(self.pending.popitem()[0])
        self.display.end_line()

    def take_reports(self, data: bytes) -> bytes:
        """Returns the start of a line that has yet to end. ESC [ ? 7 h ends a progress line."""
        *lines, rest = re.split(rb"[\r\n]|\x1b\[\?7h", data)
        for line in filter(None, (decoded(re.sub(rb"\x1b\[(\?7l|K)", b"", raw)) for raw in lines)):
            if line.startswith("Stopped "):
                self.stop_message = line
            else:
                self.display.show(line)
        return rest

    def take_complaints(self, data: bytes) -> bytes:
        lines, newline, rest = data.rpartition(b"\n")
        if b"shtc: warning: " in lines:
            self.display.end_line()
        self.complaints += pass_on_warnings(decoded(lines + newline))
        return rest

    def relay(self, seconds: Optional[float]) -> None:
        for stream in select.select(list(self.pending), [], [], seconds)[0]:
            data = b""
            with contextlib.suppress(OSError):  # which is how a terminal ends
                data = os.read(stream, 1 << 16)
            whole, self.pending[stream] = self.pending[stream] + (data or b"\n"), b""
            if not data:
                del self.pending[stream]
                os.close(stream)
            rest = self.take_reports(whole) if stream == self.out else self.take_complaints(whole)
            if data:
                self.pending[stream] = rest

    def stop(self) -> None:
        """The signal is repeated, as a launcher drops one that comes before its ranks."""
        self.display.end_line()
        self.display = Display(False)
        try:
            while self.pending:
                self.child.send_signal(signal.SIGUSR1)
                deadline = time.monotonic() + 1
                while self.pending and (self.stop_message or time.monotonic() < deadline):
                    self.relay(0.2)
        except BaseException:  # a second Ctrl-C
            self.child.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.child.wait(3)
            self.child.kill()
            raise

    def run(self, command: Sequence[str], text: Optional[str]) -> None:
        with errors.holding_interrupts() as interrupts:  # or nobody would stop the child
            self.start(command, text)
        try:
            if interrupts:
                raise KeyboardInterrupt
            while self.pending:
                self.relay(None)
        except BaseException as cause:
            self.stop()
            if isinstance(cause, KeyboardInterrupt) and self.stop_message:
                raise errors.Interrupted(self.stop_message) from None
            raise
        finally:
            self.close()
            code = self.child.wait()
        if self.stop_message:
            raise errors.Stopped(self.stop_message)
        if code != 0:
            raise failure(code, self.complaints)
        if self.complaints.strip():  # of MPI or PETSc
            print(self.complaints.strip(), file=sys.stderr)
