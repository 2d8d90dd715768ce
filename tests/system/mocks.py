"""Stand-ins for commands such as sbatch, which record how they were called."""

import json
import os
import shlex
import sys


class Mocks:
    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        self.path = f"{folder}{os.pathsep}{os.environ['PATH']}"

    def add(self, name, body=""):
        """`body` is shell code that runs after the call is recorded."""
        record = "import json, sys; print(json.dumps(sys.argv[1:]))"
        script = self.folder / name
        script.write_text(f'#!/bin/bash\n{sys.executable} -S -c "{record}" "$@" '
                          f'>>{shlex.quote(str(script))}.calls\n{body}\n')
        script.chmod(0o755)
        return script

    def calls(self, name):
        log = self.folder / f"{name}.calls"
        return [json.loads(line) for line in log.read_text().splitlines()] if log.exists() else []
