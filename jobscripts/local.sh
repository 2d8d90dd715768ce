#!/usr/bin/env bash
# Builds, runs and tests shtc on this machine. `local.sh --help` says how.
set -euo pipefail

usage() {
    cat <<'END'
usage: local.sh build                  install what is missing and leave build/shtc
       local.sh run CASE [OPTION]...   the same, then `shtc run` on this machine's cores
       local.sh test [--slow]          the same, then the tests; --slow adds the long ones

Environment:
  SHTC_RANKS         ranks for `run` (default: one a core, or as many as the grid allows)
  SHTC_BUILD_DIR     where to build (default: build, in the checkout)
  SHTC_CMAKE_FLAGS   more options for cmake
  SHTC_PROGRAM       an shtc that `run` uses instead of building one
END
}

here=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
root=$(dirname "$here")
build=${SHTC_BUILD_DIR:-$root/build}
source "$here/packages.sh"

refuse() {
    echo "local.sh: $1" >&2
    exit 2
}

# Extras alone are not worth asking for a password, or failing.
install_for_solver() {
    need_solver
    local essential=${#missing_names[@]}
    need_extras
    if ((essential)); then
        install_missing
    elif is_root; then
        install_missing || echo "Going on without them." >&2
    elif ((${#missing_names[@]})); then
        echo "Going on without: $(missing_text) (Debian: ${missing_packages[*]})." >&2
    fi
}

configure() {
    local flags log
    [[ -f $root/CMakeLists.txt ]] || refuse "an installed copy can only run; use a checkout"
    read -ra flags <<<"${SHTC_CMAKE_FLAGS:-}"
    if [[ ! -f $build/CMakeCache.txt ]] && command -v ninja >/dev/null; then
        flags+=(-G Ninja)
    fi
    log=$(cmake -S "$root" -B "$build" "${flags[@]}" 2>&1) || { echo "$log" >&2 && return 1; }
}

compile() {
    local log
    echo "Building in $build ..." >&2
    configure
    log=$(cmake --build "$build" --parallel "$(threads)" --target "$1" 2>&1) ||
        { echo "$log" >&2 && return 1; }
}

# nproc would obey the OpenMP variables, which say nothing about ranks.
threads() {
    env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc
}

# Physical cores, within this process's affinity and its container's quota.
cores() {
    local count physical quota period
    count=$(threads)
    physical=$(lscpu --parse=core,socket 2>/dev/null | grep -v '^#' | sort -u | wc -l) || true
    if ((physical > 0 && physical < count)); then count=$physical; fi
    if read -r quota period 2>/dev/null </sys/fs/cgroup/cpu.max && [[ $quota != max ]]; then
        quota=$(((quota + period - 1) / period))
        if ((quota < count)); then count=$quota; fi
    fi
    echo "$count"
}

# ranks_for ARGUMENT... prints the most ranks, up to one a core, that `shtc check` accepts.
ranks_for() {
    local check=("$program" check) ranks
    while (($#)) && [[ $1 != -- ]]; do
        case $1 in
        --set) check+=("${@:1:2}") && shift ;;
        --output | --from | --wall-time | --ranks) shift ;;
        --set=* | [!-]*) check+=("$1") ;;
        esac
        shift || break
    done
    ranks=$(cores)
    # What fails on one rank too is no matter of the partition, and the run will report it.
    if ! "${check[@]}" --ranks "$ranks" &>/dev/null && "${check[@]}" --ranks 1 &>/dev/null; then
        while ((--ranks > 1)) && ! "${check[@]}" --ranks "$ranks" &>/dev/null; do :; done
    fi
    echo "$ranks"
}

# The first Ctrl-C asks for a checkpoint. One that comes seconds later ends the run at once.
interrupt() {
    : "${first_interrupt:=$SECONDS}"
    if ((SECONDS - first_interrupt < 2)); then request USR1; else forward TERM; fi
}

# Prints a process below the given one that runs the program and catches USR2, its bit 11.
listening_rank() {
    local child caught
    # shellcheck disable=SC2013 # they are words
    for child in $(cat /proc/"$1"/task/*/children); do
        caught=$(awk '/^SigCgt/ { print $2 }' "/proc/$child/status") || continue
        if [[ /proc/$child/exe -ef $(command -v "$program") ]] && ((16#0$caught >> 11 & 1)); then
            echo "$child" && return 0
        fi
        listening_rank "$child" && return 0
    done
    return 1
} 2>/dev/null

forward() {
    signalled=1
    kill -s "$1" "$launcher" 2>/dev/null || true
}

# Straight to a rank, once one listens: a signal kills those that are starting, and USR2 kills
# MPICH's launcher.
request() {
    local rank tries=100
    signalled=1
    until rank=$(listening_rank "$launcher"); do
        if ((--tries == 0)) || [[ ! -e /proc/$launcher ]]; then forward "$1" && return 0; fi
        sleep 0.05 || true
    done
    kill -s "$1" "$rank" 2>/dev/null || true
}

# On INT or TERM, mpirun leaves its ranks one second: too little for a checkpoint. So it gets a
# process group of its own, out of reach of the terminal, and a rank hears USR1 instead.
supervise() {
    local status=0 guard=()
    if setpriv --pdeathsig TERM true 2>/dev/null; then guard=(setpriv --pdeathsig TERM); fi
    set -m
    "${guard[@]}" "$@" </dev/null &
    launcher=$!
    set +m
    trap interrupt INT
    trap 'request USR1' TERM HUP USR1
    trap 'request USR2' USR2
    signalled=1
    while ((signalled)); do # a signal ends `wait` early
        signalled=0 status=0
        wait "$launcher" || status=$?
    done
    if ((status > 128)); then echo "shtc was killed by signal $((status - 128))." >&2; fi
    return "$status"
}

find_program() {
    if [[ -n ${SHTC_PROGRAM:-} ]]; then
        program=$SHTC_PROGRAM
    elif [[ -f $root/CMakeLists.txt ]]; then
        install_for_solver
        compile shtc_cli
        program=$build/shtc
    else
        program=$root/../../bin/shtc
    fi
}

run() {
    local ranks
    (($#)) || refuse "run needs a case, such as $root/cases/paper/maxwell-simm.yaml"
    [[ ${SHTC_RANKS:-1} =~ ^[1-9][0-9]*$ ]] || refuse "SHTC_RANKS must be a positive whole number"
    find_program
    ranks=${SHTC_RANKS:-$(ranks_for "$@")}
    if ((ranks == 1)); then exec "$program" run "$@"; fi
    [[ -t 1 ]] || export TERM=dumb # mpirun shows its ranks a terminal even when it has none
    export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    export OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_orte_execute_quiet=1
    # Bound, two runs at once would both take the first cores.
    export OMPI_MCA_hwloc_base_binding_policy=${OMPI_MCA_hwloc_base_binding_policy:-none}
    supervise mpirun -n "$ranks" "$program" run --ranks "$ranks" "$@"
}

run_tests() {
    local status=0 options=(--parallel "$(threads)" --timeout 900)
    if [[ $* == --slow ]]; then
        export PYTEST_ADDOPTS="${PYTEST_ADDOPTS:-} --slow" SHTC_SLOW=1
        need_command ip iproute2
        options=(--timeout 14400) # one at a time: some need much of the memory or disk
    elif (($#)); then
        refuse "test takes only --slow"
    fi
    need_solver && need_extras && need_tests
    install_missing
    SHTC_CMAKE_FLAGS="-DSHTC_BUILD_TESTS=ON ${SHTC_CMAKE_FLAGS:-}" compile all
    (cd "$build" && ctest --output-on-failure --no-tests=error "${options[@]}") || status=$?
    awk -f "$root/tests/count.awk" "$build/Testing/Temporary/LastTest.log"
    return "$status"
}

case ${1:-} in
build)
    (($# == 1)) || refuse "build takes no arguments"
    install_for_solver
    compile shtc_cli
    echo "$build/shtc is ready."
    ;;
run) run "${@:2}" ;;
test) run_tests "${@:2}" ;;
-h | --help) usage ;;
*) usage >&2 && exit 2 ;;
esac
