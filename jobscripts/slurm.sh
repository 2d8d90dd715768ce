#!/usr/bin/env bash
# Runs a case to its end under Slurm, however many time limits that takes:
#
#     sbatch slurm.sh CASE DIR [OPTION OF shtc run]...
#
# The job checkpoints before its limit and requeues itself. The chain ends with the run, on a
# failure, after a job that made no progress, on scancel, or when a file named STOP appears in DIR.

#SBATCH --requeue
#SBATCH --open-mode=append

# ---- Your site: the job ------------------------------------------------------------------------
#SBATCH --job-name=shtc
#SBATCH --ntasks=2
#SBATCH --time=24:00:00
##SBATCH --account=ACCOUNT --partition=PARTITION
# ------------------------------------------------------------------------------------------------

# Before any other command, or an early signal would end the chain.
trap 'heard+=" USR1"' USR1
trap 'heard+=" USR2"' USR2
trap 'heard+=" TERM"' TERM INT

# ---- Your site: the software -------------------------------------------------------------------
# module load openmpi petsc hdf5
program=${SHTC_PROGRAM:-shtc}
# --mpi=pmix for Open MPI, pmi2 for MPICH and Intel MPI, cray_shasta for Cray MPICH; or mpirun
launcher=${SHTC_LAUNCHER:-srun --mpi=pmix}
margin=${SHTC_MARGIN:-120}                         # seconds to leave unused at the end of a job
stripes=${SHTC_STRIPES:-${SLURM_JOB_NUM_NODES:-0}} # of large files on Lustre; 0 leaves it alone
# ------------------------------------------------------------------------------------------------

# Once a rank has died, srun would let the others wait for it until the time limit.
export SLURM_WAIT=${SLURM_WAIT:-60}

# squeue prints [[D-]HH:]MM:SS or UNLIMITED. Slurm sets the variable from 23.02 on.
seconds_left() {
    local pattern='^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$' answer part
    read -r answer < <(timeout 30 squeue --noheader --jobs "$job" --format %L)
    if [[ $answer =~ $pattern ]]; then
        part=("${BASH_REMATCH[@]}")
        echo $((((10#0${part[2]} * 24 + 10#0${part[4]}) * 60 + 10#${part[5]}) * 60 + 10#${part[6]}))
    elif [[ $answer != UNLIMITED ]]; then
        answer=$((${SLURM_JOB_END_TIME:-0} - $(date +%s)))
        ((answer > 0)) && echo "$answer"
    fi
}

# --requeue alone covers failed nodes and preemption, but not the time limit.
# shellcheck disable=SC2317 # the chain calls it
submit_next() {
    timeout 60 scontrol requeue "$job"
}

# Backquotes, because bash 5.2 loses a signal that arrives as it expands $(...).
# shellcheck disable=SC2006
locate() {
    local found
    [[ $program != shtc ]] || hash shtc 2>/dev/null || program=build/shtc
    found=`command -v "$program"` && real=`realpath "$found"` && program=$found
}

# Twice, since a signal to the whole job ends the command that is running.
locate || locate || { echo "slurm.sh: no shtc; set SHTC_PROGRAM" >&2 && exit 2; }
# shellcheck source=chain.sh
source "${real%/*}/shtc-chain.sh" || exit 2

[[ -n ${SLURM_JOB_ID:-} ]] || refuse "submit this script: sbatch slurm.sh CASE DIR"
# The number of an array's last task would name the whole array.
job=${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}
run_link "$@"
