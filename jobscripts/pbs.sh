#!/usr/bin/env bash
# Runs a case to its end under PBS, however many time limits that takes:
#
#     ./pbs.sh CASE DIR [OPTION OF shtc run]...
#
# This submits the script itself. Each job checkpoints before its limit and submits the next. The
# chain ends with the run, on a failure, after a job that made no progress, on qdel, or when a file
# named STOP appears in DIR.

#PBS -r y
#PBS -j oe
#PBS -S /bin/bash

# ---- Your site ---------------------------------------------------------------------------------
#PBS -N shtc
#PBS -l select=1:ncpus=2:mpiprocs=2
#PBS -l walltime=24:00:00
##PBS -A ACCOUNT -q QUEUE
# module load openmpi petsc hdf5
program=${SHTC_PROGRAM:-$(command -v shtc || echo build/shtc)}
launcher=${SHTC_LAUNCHER:-mpirun} # it must forward USR1
margin=${SHTC_MARGIN:-120}        # seconds to leave unused at the end of a job
# ------------------------------------------------------------------------------------------------

# PBS passes no arguments and splits variables at commas, so the request travels in base64.
submit() {
    local request
    request=$(printf '%s\0' "$script" "$program" "$launcher" "$margin" "${arguments[@]}" |
        base64 --wrap=0)
    qsub "$@" -v "SHTC_REQUEST=${request//=/_}" "$script"
}

receive() {
    local word words=()
    while IFS= read -r -d '' word; do
        words+=("$word")
    done < <(base64 --decode <<<"${SHTC_REQUEST//_/=}")
    script=${words[0]} program=${words[1]} launcher=${words[2]} margin=${words[3]}
    arguments=("${words[@]:4}")
}

seconds_left() {
    local pattern='Resource_List\.walltime = ([0-9]+):([0-9]+):([0-9]+)' part
    [[ $(qstat -f "$PBS_JOBID") =~ $pattern ]] || return 0
    part=("${BASH_REMATCH[@]}")
    echo $(((10#${part[1]} * 60 + 10#${part[2]}) * 60 + 10#${part[3]} - SECONDS))
}

submit_next() {
    submit -W "depend=afterany:$PBS_JOBID"
}

if (($# == 0)) && [[ -n ${SHTC_REQUEST:-} ]]; then
    in_job=1
    receive
    cd "$PBS_O_WORKDIR" || exit 4
else
    in_job=0 script=$(realpath "$0") arguments=("$@")
fi

program=$(command -v "$program") || { echo "pbs.sh: no shtc; set SHTC_PROGRAM" >&2 && exit 2; }
# shellcheck source=chain.sh
source "$(dirname "$(realpath "$program")")/shtc-chain.sh" || exit 2

if ((in_job)); then
    run_link "${arguments[@]}"
else
    check_arguments "$@"
    submit
fi
