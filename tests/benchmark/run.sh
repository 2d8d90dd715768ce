#!/usr/bin/env bash
# Builds shtc, installs Meep and openEMS if missing, and measures them: run.sh [OPTION]... [PART]...
set -euo pipefail

here=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
root=$(realpath "$here/../..")
export SHTC_BUILD_DIR=${SHTC_BUILD_DIR:-$root/build}
source "$root/jobscripts/packages.sh"

"$root/jobscripts/local.sh" build
need_extras && need_module meep && need_module scipy
need_command openEMS openems
need_command tc iproute2
install_missing
cmake --build "$SHTC_BUILD_DIR" --target triad slow_network >/dev/null

python=python3
if [[ -x /usr/bin/python3 ]]; then python=/usr/bin/python3; fi
export PYTHONPATH=$SHTC_BUILD_DIR/python:$root/tests/system
# Meep flushes subnormal numbers to zero, which NumPy remarks on.
OMP_NUM_THREADS=1 exec "$python" -W "ignore:The value of the smallest subnormal" \
    "$here/benchmark.py" "$@"
