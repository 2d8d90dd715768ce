# shellcheck shell=bash
# One link of a job chain, for any scheduler. It lies beside the program as shtc-chain.sh.
# A job script sets `program`, `launcher` and `margin`, defines the two functions below, and ends
# with `run_link CASE DIR [OPTION]...`.
#
#   seconds_left   prints the time to this job's limit, or nothing where it has none
#   submit_next    arranges the next job; fails if it could not

: "${program:?}" "${launcher:?}" "${margin:?}"

say() {
    echo "shtc job: $*" >&2
}

refuse() {
    say "$@"
    exit 2
}

check_arguments() {
    local option
    if (($# < 2)) || [[ $1 == -* || $2 == -* ]]; then
        refuse "the arguments are CASE DIR [OPTION OF shtc run]..."
    fi
    for option in "${@:3}"; do
        case $option in
        --overwrite) refuse "--overwrite would erase the run in every job; choose another DIR" ;;
        --output | --output=*) refuse "DIR is the output folder; leave out --output" ;;
        esac
    done
}

summary() {
    sed -n "s/.*\"$1\": *\"\{0,1\}\([a-z0-9-]*\).*/\1/p" "$directory/summary.json" 2>/dev/null
}

# If the checkpoint is the one that we found, the summary may be an earlier job's.
made_progress() {
    local now
    now=$(summary checkpoint_step)
    [[ $now =~ ^[0-9]+$ && $now != "$checkpoint_found" ]] && ((now > $(summary first_step)))
}

wall_time() {
    local seconds=$(($1 > 2 * margin ? $1 - margin : ($1 + 1) / 2))
    printf '%d-%02d:%02d:%02d' $((seconds / 86400)) $((seconds / 3600 % 24)) \
        $((seconds / 60 % 60)) $((seconds % 60))
}

# Sets `options`. --from holds only until the branch has a checkpoint of its own.
choose_options() {
    local start=(--resume) rest=()
    while (($#)); do
        case $1 in
        --resume) ;;
        --from) start=("${@:1:2}") && shift ;;
        --from=*) start=("$1") ;;
        *) rest+=("$1") ;;
        esac
        shift
    done
    for checkpoint in "$directory"/checkpoints/step_*.h5; do
        if [[ -e $checkpoint ]]; then start=(--resume); fi
    done
    options=(--output "$directory" "${start[@]}")
    if [[ -n $left ]]; then options+=(--wall-time "$(wall_time "$left")"); fi
    options+=("${rest[@]}")
}

go_on() {
    say "stopped at step $(summary checkpoint_step); asking for the next job"
    for pause in 1 5 15 60; do # a busy scheduler may time out
        submit_next && exit 0
        sleep "$pause"
    done
    say "the scheduler refused; submit the same command again to go on"
    exit 75
}

# srun turns TERM into KILL, and mpirun into one second's grace. So a stop goes on as USR1.
forward() {
    signalled=1
    if [[ -n $launched ]]; then kill -s "$1" "$launched" 2>/dev/null; fi
}

# TERM means a cancelled job, a preempted one (which the scheduler requeues), or the limit.
terminate() {
    cancelled=1
    forward USR1
    if [[ -n $left ]] && ((SECONDS + 2 >= left)) && made_progress; then go_on; fi
}

# Runs its arguments under the launcher, and returns their exit code.
launch() {
    local words code
    read -ra words <<<"$launcher"
    TERM=dumb "${words[@]}" "$@" </dev/null &
    launched=$! signalled=1
    while ((signalled)); do # a signal ends `wait` early
        signalled=0
        wait "$launched"
        code=$?
    done
    launched=''
    return "$code"
}

run_link() {
    local status=75
    check_arguments "$@"
    directory=$2 launched='' left='' cancelled=0
    trap 'forward USR1' USR1
    trap 'forward USR2' USR2
    trap terminate TERM INT
    checkpoint_found=$(summary checkpoint_step)
    left=$(seconds_left) SECONDS=0
    choose_options "${@:3}"
    if ((!cancelled)); then
        launch "$program" run "$1" "${options[@]}"
        status=$?
    fi
    if ((status != 75)); then
        ((status == 0)) || say "failed with exit code $status; the chain ends here"
    elif ((cancelled)) || [[ $(summary stop_reason) == stop-file ]]; then
        say "stopped on request; submit the same command again to go on"
    elif ! made_progress; then
        say "no progress in this job; the chain ends here. Give each job more time."
    else
        go_on
    fi
    exit "$status"
}
