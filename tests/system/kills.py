"""Aims a kill at a moment of a run."""

import contextlib
import os
import signal
import time
from pathlib import Path


def send(pids, number):
    for pid in pids:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, number)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] not in "TZ"
    except OSError:
        return False


def freeze_when(job, pids, condition):
    """Stops those processes of a job while the condition holds. False if the job ends first."""
    def freeze():
        send(pids, signal.SIGSTOP)
        while any(map(is_running, pids)):  # a system call may still complete
            time.sleep(0.001)
        if condition():
            return True
        send(pids, signal.SIGCONT)
        return False

    job.wait_until(lambda: job.process.poll() is not None or condition() and freeze())
    return job.process.poll() is None
