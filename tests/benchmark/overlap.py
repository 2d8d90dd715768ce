"""What a slow network adds to a step on two ranks: measured, modelled, and in another build.

The network is that of slow_network.c, or TCP between two hosts whose links the kernel throttles.
"""

import dataclasses
import importlib
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator, Sequence

import builds
import problems
import solver
from options import Options
from shtc_tools.scaling import model
from shtc_tools.scaling.measure import Measurement
from studies import Job, divided_axis, doubled, fastest, in_3d, large_blocks
from table import grid_name, scheme_name, table

hosts = importlib.import_module("hosts")  # of tests/system, which has no types
SHIM = solver.BUILD.resolve() / "libslow_network.so"
LIGHT, HEAVY = 0.25, 1.25  # the messages' time over the step's; the second cannot be hidden
Builds = Sequence[Measurement]  # this one, and perhaps the other


def network_for(free: Measurement, load: float, latency_share: float) -> model.Network:
    seconds, counts = load * free.step_seconds, free.per_step
    return model.Network(latency_share * seconds / counts["messages"],
                         counts["message_bytes"] / ((1 - latency_share) * seconds))


def ms(seconds: float) -> str:
    return f"{1e3 * seconds:.1f}"


def cost(network: model.Network, free: Measurement, slowed: Measurement) -> list[str]:
    """The time that a step's messages take, and what they add to it."""
    return [ms(network.halo(free.per_step["messages"], free.per_step["message_bytes"])),
            ms(slowed.step_seconds - free.step_seconds)]


def row(label: str, network: model.Network, free: Builds, slowed: Builds) -> list[str]:
    ours = free[0]
    modelled = model.extend(ours, network, ours.block, ours.partition)
    old = cost(network, free[1], slowed[1]) if len(slowed) > 1 else ["", ""]
    return [scheme_name(ours.scheme), grid_name([round(n) for n in ours.block]),
            divided_axis(ours), f"{label}, {network.bandwidth / 1e6:.0f} MB/s",
            ms(ours.step_seconds), *cost(network, ours, slowed[0]),
            ms(modelled.waiting + modelled.reductions), *old]


@dataclasses.dataclass(frozen=True)
class Trial:
    settings: solver.Settings
    programs: Sequence[Path]
    rounds: int
    folder: Path

    def run(self, *launcher: str) -> Builds:
        return fastest([Job(problems.BASE, self.settings, launcher, program)
                        for program in self.programs], self.rounds, self.folder)


def delayed(trial: Trial) -> Iterator[list[str]]:
    free = trial.run(*solver.TWO_RANKS)
    alone = dataclasses.replace(trial, programs=trial.programs[:1])
    for load, slowed in ((LIGHT, trial), (HEAVY, alone)):
        network = network_for(free[0], load, latency_share=0.2)
        yield row(f"{network.latency * 1e6:.0f} µs", network, free, slowed.run(
            *solver.TWO_RANKS, "env", f"LD_PRELOAD={SHIM}", f"NETWORK_LATENCY={network.latency}",
            f"NETWORK_BANDWIDTH={network.bandwidth}"))


def over_tcp(trial: Trial) -> Iterator[list[str]]:
    with hosts.Hosts(2, shared=[trial.folder, *(p.parent for p in trial.programs)]) as machines:
        # Each host would bind its rank to the same core.
        launcher = [*machines.mpirun(dict.fromkeys(machines.names, 1), trial.folder),
                    "--bind-to", "none"]
        free = trial.run(*launcher)
        network = network_for(free[0], LIGHT, latency_share=0)
        throttle = (f"tc qdisc add dev eth0 root tbf rate {8 * network.bandwidth:.0f}bit "
                    "burst 16kb limit 16mb")
        for name in machines.names:
            subprocess.run([*machines.on(name), *throttle.split()], check=True)
        yield row("TCP", network, free, trial.run(*launcher))


def slow_networks(options: Options) -> str:
    if not SHIM.exists():
        raise SystemExit(f"{SHIM} is missing: build the target slow_network")
    if obstacle := hosts.obstacle():
        print(f"warning: leaving out TCP, which {obstacle}", file=sys.stderr)
    programs = [solver.PROGRAM.resolve(), builds.other_program(options.against)]
    cube, rows = [24 if options.small else 64] * 3, []
    with tempfile.TemporaryDirectory() as folder:
        for scheme in ("fdtd", "simm", "htc"):
            is_new = scheme == "fdtd"  # to the first release; and its step is the shortest
            for block, axis in large_blocks(options.small) if is_new else [(cube, 2), (cube, 0)]:
                trial = Trial(in_3d(scheme, doubled(block, axis), block, axis),
                              programs[:1 if is_new else 2], options.rounds, Path(folder))
                rows += [*delayed(trial), *([] if obstacle else over_tcp(trial))]
    return table(["scheme", "block", "divided along", "network", "step, ms", "messages, ms",
                  "added, ms", "model", "old: messages, ms", "old: added, ms"], rows)
