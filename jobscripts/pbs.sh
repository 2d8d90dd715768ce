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

# ---- Your site: the job ------------------------------------------------------------------------
#PBS -N shtc
#PBS -l select=1:ncpus=2:mpiprocs=2
#PBS -l place=scatter
#PBS -l walltime=24:00:00
##PBS -A ACCOUNT -q QUEUE
# ------------------------------------------------------------------------------------------------

# Before any other command, or an early signal would end the chain.
trap 'heard+=" USR1"' USR1
trap 'heard+=" USR2"' USR2
trap 'heard+=" TERM"' TERM INT

# ---- Your site: the software -------------------------------------------------------------------
# module load openmpi petsc hdf5
program=${SHTC_PROGRAM:-shtc}
launcher=${SHTC_LAUNCHER:-mpirun}
margin=${SHTC_MARGIN:-120} # seconds to leave unused at the end of a job
stripes=${SHTC_STRIPES:-}  # of large files on Lustre: one a node if empty; 0 leaves it alone
# ------------------------------------------------------------------------------------------------

# PBS passes no arguments and splits variables at commas, so the request travels in base64.
submit() {
    local request
    request=$(printf '%s\0' "$script" "$program" "$launcher" "$margin" "$stripes" \
        "${arguments[@]}" | base64 --wrap=0) || return 1
    timeout --foreground 60 qsub "$@" -v "SHTC_REQUEST=${request//=/_}" "$script"
}

# shellcheck disable=SC2006,SC2030,SC2031 # see `locate`; lastpipe keeps the loop in this shell
receive() {
    local word words=()
    shopt -s lastpipe
    base64 --decode <<<"${SHTC_REQUEST//_/=}" | while IFS= read -r -d '' word; do
        words+=("$word")
    done
    ((${#words[@]})) || return 1
    script=${words[0]} program=${words[1]} launcher=${words[2]} margin=${words[3]}
    stripes=${words[4]} arguments=("${words[@]:5}")
    [[ -n $stripes || ! -r ${PBS_NODEFILE:-} ]] || stripes=`sort -u "$PBS_NODEFILE" | wc -l`
}

seconds_left() {
    local pattern='Resource_List\.walltime = ([0-9]+):([0-9]+):([0-9]+)' answer part
    answer=$(timeout 30 qstat -f "$PBS_JOBID") && [[ -n $answer ]] || return 1
    [[ $answer =~ $pattern ]] || return 0
    part=("${BASH_REMATCH[@]}")
    echo $(((10#${part[1]} * 60 + 10#${part[2]}) * 60 + 10#${part[3]} - SECONDS))
}

submit_next() {
    submit -W "depend=afterany:$PBS_JOBID"
}

if (($# == 0)) && [[ -n ${SHTC_REQUEST:-} ]]; then
    in_job=1
    receive || receive || exit 2
    cd "$PBS_O_WORKDIR" || exit 4
else
    trap - TERM INT
    in_job=0 script=$(realpath "$0") arguments=("$@")
fi

# Backquotes, because bash 5.2 loses a signal that arrives as it expands $(...).
# shellcheck disable=SC2006
locate() {
    local found
    [[ $program != shtc ]] || hash shtc 2>/dev/null || program=build/shtc
    found=`command -v "$program"` && real=`realpath "$found"` && program=$found
}

# Twice, since a signal to the whole job ends the command that is running.
locate || locate || { echo "pbs.sh: no shtc; set SHTC_PROGRAM" >&2 && exit 2; }
# shellcheck source=chain.sh
source "${real%/*}/shtc-chain.sh" || exit 2

if ((in_job)); then
    run_link "${arguments[@]}"
else
    check_arguments "$@"
    submit
fi
