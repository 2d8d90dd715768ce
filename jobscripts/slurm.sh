#!/usr/bin/env bash
# Runs a case to its end under Slurm, however many time limits that takes:
#
#     sbatch slurm.sh CASE DIR [OPTION OF shtc run]...
#
# The job checkpoints before its limit and requeues itself. The chain ends with the run, on a
# failure, after a job that made no progress, on scancel, or when a file named STOP appears in DIR.

#SBATCH --requeue
#SBATCH --open-mode=append

# ---- Your site ---------------------------------------------------------------------------------
#SBATCH --job-name=shtc
#SBATCH --ntasks=2
#SBATCH --time=24:00:00
##SBATCH --account=ACCOUNT --partition=PARTITION
# module load openmpi petsc hdf5
program=${SHTC_PROGRAM:-$(command -v shtc || echo build/shtc)}
launcher=${SHTC_LAUNCHER:-srun --mpi=pmix} # or mpirun
margin=${SHTC_MARGIN:-120}                 # seconds to leave unused at the end of a job
# ------------------------------------------------------------------------------------------------

# Slurm prints [[D-]HH:]MM:SS, or a word such as UNLIMITED.
seconds_left() {
    local pattern='^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$' part
    [[ $(squeue --noheader --jobs "$job" --format %L) =~ $pattern ]] || return 0
    part=("${BASH_REMATCH[@]}")
    echo $((((10#0${part[2]} * 24 + 10#0${part[4]}) * 60 + 10#${part[5]}) * 60 + 10#${part[6]}))
}

# --requeue alone covers failed nodes and preemption, but not the time limit.
submit_next() {
    scontrol requeue "$job"
}

program=$(command -v "$program") || { echo "slurm.sh: no shtc; set SHTC_PROGRAM" >&2 && exit 2; }
# shellcheck source=chain.sh
source "$(dirname "$(realpath "$program")")/shtc-chain.sh" || exit 2

[[ -n ${SLURM_JOB_ID:-} ]] || refuse "submit this script: sbatch slurm.sh CASE DIR"
# The number of an array's last task would name the whole array.
job=${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}
run_link "$@"
