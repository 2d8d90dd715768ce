"""Several hosts on this machine, made of namespaces. Needs root, util-linux and iproute2.

    with Hosts(2, shared=[folder]) as hosts:
        subprocess.run([*hosts.mpirun({"host1": 2, "host2": 1}, folder), PROGRAM, "run", ...])

Each has its own name, address, processes, /tmp and /dev/shm. A bridge joins them and a host
`login`, and no route leads anywhere else. All see the checkout, the build and the shared folders,
through one page cache: unlike a network file system, that never shows them stale data.
"""

import contextlib
import os
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from harness import BUILD_DIR, MPIEXEC, PROGRAM, SOURCE_DIR, descendants

LOGIN = "login"

# A host lives until its standard input is closed, so none outlives the process that made it.
BOOT = """\
set -e
name=$1 etc=$2
shift 2
echo "$name" >/proc/sys/kernel/hostname
mount --bind "$etc/hosts" /etc/hosts
if [ -e /etc/resolv.conf ]; then mount --bind /dev/null /etc/resolv.conf; fi
mount -t tmpfs tmpfs /dev/shm
for path; do
    mkdir -p "/dev/shm$path"
    mount --rbind "$path" "/dev/shm$path"
done
chmod 1777 /dev/shm/tmp
mount --rbind /dev/shm/tmp /tmp
mount -t tmpfs tmpfs /dev/shm
ip link set lo up
echo up
read -r _
"""

# What mpirun takes for ssh.
AGENT = """\
#!/bin/sh
while [ "${1#-}" != "$1" ]; do shift; done
read -r init <"${0%/*}/$1.pid"
shift
exec nsenter --target "$init" --net --mount --uts --ipc --pid sh -c "$*"
"""


def obstacle():
    """Why no hosts can be made here, or None."""
    if os.geteuid() != 0 or not all(map(shutil.which, ["ip", "unshare", "nsenter"])):
        return "needs root and the packages iproute2 and util-linux"
    trial = subprocess.run(["unshare", "--net", "--mount", "--pid", "--fork", "--mount-proc", "ip",
                            "link", "add", "trial", "type", "bridge"], capture_output=True,
                           text=True)
    return f"needs namespaces and a bridge: {trial.stderr.strip()}" if trial.returncode else None


class Hosts:
    def __init__(self, count, shared=()):
        self.names = [f"host{i + 1}" for i in range(count)]
        self.addresses = {name: f"10.77.0.{i + 1}" for i, name in enumerate([LOGIN, *self.names])}
        self.folder = Path(tempfile.mkdtemp(prefix="hosts", dir="/tmp"))
        paths = {Path(path).resolve() for path in (self.folder, SOURCE_DIR, BUILD_DIR, *shared)}
        self.hidden_by_tmp = sorted(path for path in paths if path.is_relative_to("/tmp"))
        self.processes, self.inits, self.boots = {}, {}, 0

    def __enter__(self):
        lines = [f"{address} {name}\n" for name, address in self.addresses.items()]
        (self.folder / "hosts").write_text("".join(["127.0.0.1 localhost\n", *lines]))
        (self.folder / "agent").write_text(AGENT)
        (self.folder / "agent").chmod(0o755)
        try:
            self._start(LOGIN)
            self._ip(LOGIN, "link add eth0 type bridge")
            self._bring_up(LOGIN)
            for name in self.names:
                self.boot(name)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for name in list(self.processes):
            self._halt(name)
        shutil.rmtree(self.folder)

    def _start(self, name, *options):
        process = subprocess.Popen(
            ["unshare", "--net", "--mount", "--uts", "--ipc", *options, "bash", "-c", BOOT, "boot",
             name, self.folder, *self.hidden_by_tmp], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.processes[name] = process
        assert process.stdout.readline() == b"up\n", f"{name} did not start"
        self.inits[name] = (descendants(process.pid) or [process.pid])[0]
        (self.folder / f"{name}.pid").write_text(f"{self.inits[name]}\n")

    def _halt(self, name):
        self.processes.pop(name).communicate()

    def _ip(self, name, command):
        subprocess.run([*self.on(name), "ip", *shlex.split(command)], check=True)

    def _bring_up(self, name):
        # The same hardware address after each boot, since the others remember it.
        number = list(self.addresses).index(name)
        self._ip(name, f"link set eth0 address 02:00:00:00:00:{number:02x} addrgenmode none")
        self._ip(name, f"address add {self.addresses[name]}/24 dev eth0")
        self._ip(name, "link set eth0 up")

    def boot(self, name):
        """Starts a host, or one that has failed, with an empty /tmp."""
        self._start(name, "--pid", "--fork", "--mount-proc")
        self.boots += 1
        port = f"port{self.boots}"
        # Jumbo frames, since the kernel handles each packet on the ranks' own cores.
        self._ip(LOGIN, f"link add {port} mtu 16000 type veth "
                        f"peer name eth0 mtu 16000 netns {self.inits[name]}")
        self._ip(LOGIN, f"link set {port} addrgenmode none master eth0 up")
        self._bring_up(name)

    def fail(self, name, silently=False):
        """Kills all that runs there. Its peers see their connections close, unless `silently`."""
        if silently:
            self._ip(name, "link set eth0 down")
        self._halt(name)

    def ranks(self, name):
        """The processes there that run the program, by this process's numbers."""
        own, found = os.readlink(f"/proc/{self.inits[name]}/ns/pid"), []
        for entry in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                if os.readlink(entry / "ns" / "pid") == own and PROGRAM.samefile(entry / "exe"):
                    found.append(int(entry.name))
        return found

    def path(self, name, path):
        """A host's own file, as this process can reach it."""
        return Path(f"/proc/{self.inits[name]}/root{path}")

    def on(self, name, cwd="/"):
        """The words before a command that is to run there."""
        return ["nsenter", "--target", str(self.inits[name]), "--net", "--mount", "--uts", "--ipc",
                *(["--pid"] if name != LOGIN else []), "env", "-C", str(cwd)]

    def mpirun(self, ranks, cwd):
        """The words before a program that is to run with so many ranks on each host."""
        settings = {"plm_rsh_agent": self.folder / "agent", "plm_rsh_no_tree_spawn": 1,
                    "btl": "self,vader,tcp", "routed": "direct"}
        return [*self.on(LOGIN, cwd), "OMPI_MCA_orte_tmpdir_base=/tmp", "SHTC_CACHE_DIR=/tmp/cache",
                MPIEXEC, *(str(word) for item in settings.items() for word in ("--mca", *item)),
                "--host", ",".join(f"{name}:{count}" for name, count in ranks.items()),
                "-n", str(sum(ranks.values()))]
