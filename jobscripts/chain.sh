# shellcheck shell=bash
# One link of a job chain, for any scheduler. It lies beside the program as shtc-chain.sh.
# A job script collects the names of early signals in `heard`, sets `program`, `launcher`, `margin`
# and `stripes`, defines the two functions below, and ends with `run_link CASE DIR [OPTION]...`.
#
#   seconds_left   prints the time to this job's limit, or nothing where it has none; fails if the
#                  scheduler did not say
#   submit_next    arranges the next job; fails if it could not
#
# Users keep copies of the job scripts, so `heard` and `stripes` may be unset.
#
# Backquotes, because bash 5.2 loses a signal that arrives as it expands $(...).
# shellcheck disable=SC2006

: "${program:?}" "${launcher:?}" "${margin:?}" "${heard:=}" "${stripes:=}"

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
    [[ $margin =~ ^(0|[1-9][0-9]*)$ ]] || refuse "the margin is in whole seconds, not '$margin'"
    [[ $stripes =~ ^(0|[1-9][0-9]*)?$ ]] || refuse "the stripes are a count, not '$stripes'"
}

# ---- The output folder -------------------------------------------------------------------------

# Sets `state`, `reason`, `first_step` and `checkpoint`, with no process that a signal could end.
read_summary() {
    local key value
    state='' reason='' first_step=0 checkpoint=''
    [[ -r $directory/summary.json ]] || return 0
    while IFS=' ":,' read -r _ key value; do
        value=${value//[^a-z0-9-]/}
        case $key in
        status) state=$value ;;
        stop_reason) reason=$value ;;
        first_step) first_step=$value ;;
        checkpoint_step) checkpoint=${value#null} ;;
        esac
    done <"$directory/summary.json"
}

# If the checkpoint is the one that we found, the summary may be an earlier job's.
made_progress() {
    read_summary
    [[ -n $checkpoint && $checkpoint != "$checkpoint_found" ]] && ((checkpoint > first_step))
}

# leave NAME [TEXT] writes a file in the folder.
leave() {
    [[ -d $directory ]] || mkdir -p "$directory"
    echo "${2:-}" >"$directory/$1"
}

# Lustre fixes a file's stripes when it is created. A layout that the site or the user has chosen
# stays.
stripe_folder() {
    local nearest=$directory layout part plain='^[[:space:]]*stripe_count: +1[[:space:]]'
    ((stripes > 1)) || return 0
    until [[ -e $nearest ]]; do nearest=`dirname "$nearest"` || return 0; done
    layout=`lfs getstripe -d "$nearest" 2>/dev/null` && [[ $layout =~ $plain ]] || return 0
    for part in "$directory"/{snapshots,checkpoints}; do
        [[ -e $part || -L $part ]] && continue
        mkdir -p "$part" || return 0
        lfs setstripe -c $((stripes < 160 ? stripes : 160)) -S 4M "$part" ||
            say "warning: could not stripe $part, so one rank may do all the writing"
    done
}

# A network file system holds the lock of a failed node until it has given that node up.
await_lock() {
    [[ -e $directory/.lock ]] || return 0
    flock --shared --nonblock --conflict-exit-code 99 "$directory/.lock" true 2>/dev/null
    (($? == 99)) || return 0
    say "$directory is locked; waiting up to five minutes, in case its holder's node has failed"
    flock --shared --wait 300 "$directory/.lock" true
}

# ---- The scheduler -----------------------------------------------------------------------------

# persist PAUSES COMMAND... tries again after each pause, unless the job is cancelled. In a trap,
# a bare `return` would give the status of the interrupted command.
persist() {
    local pause
    "${@:2}" && return 0
    for pause in $1; do
        [[ $heard == *TERM* ]] || sleep "$pause"
        [[ $heard == *TERM* ]] && return 1
        "${@:2}" && return 0
    done
    return 1
}

# Sets `deadline` on the clock of SECONDS, if there is a limit.
ask_deadline() {
    local left
    left=`seconds_left` || return 1
    if [[ -n $left ]]; then deadline=$((SECONDS + left)); fi
}

# In the background of a run that had to start without --wall-time. Nobody has timed a checkpoint,
# so it gets a second margin.
keep_asking() {
    trap '' USR1 USR2
    trap 'kill $! 2>/dev/null; exit' TERM
    until [[ -n $deadline ]] && ((SECONDS + 2 * margin >= deadline)); do
        sleep 10 &
        wait $!
        [[ -n $deadline ]] || { ask_deadline 2>/dev/null && [[ -z $deadline ]] && return 0; }
    done
    leave YIELD
}

go_on() {
    trap 'heard+=" TERM"' TERM INT # a requeue sends it too
    say "$1; asking for the next job"
    persist '1 5 15 30 60' submit_next && exit 0
    say "the scheduler refused; submit the same command again to go on"
    exit 75
}

# ---- The run -----------------------------------------------------------------------------------

wall_time() {
    local seconds=$(($1 > 2 * margin ? $1 - margin : $1 > 0 ? ($1 + 1) / 2 : 1))
    printf -v wall_time '%d-%02d:%02d:%02d' $((seconds / 86400)) $((seconds / 3600 % 24)) \
        $((seconds / 60 % 60)) $((seconds % 60))
}

# Sets `ranks`. Only a plain srun is bound to start all of the job's tasks, and the -n of another
# command, such as nice, is no count.
expect_ranks() {
    local plain='^([^ ]*/)?srun( +--mpi=[^ ]+)? *$'
    local counted='^([^ ]*/)?(srun|aprun|mpirun|mpiexec)[^ ]*( +-[^ ]+( +[0-9]+)?)*'
    counted+=' +(-n *|--?np +|--ntasks[= ]+)([1-9][0-9]*)( |$)'
    ranks=launched
    if [[ $launcher =~ $plain ]]; then ranks=${SLURM_NTASKS:-launched}; fi
    if [[ $launcher =~ $counted ]]; then ranks=${BASH_REMATCH[6]}; fi
}

# Sets `options`. --from holds only until the branch has a checkpoint of its own.
choose_options() {
    local start=(--resume) rest=() file ranks wall_time
    while (($#)); do
        case $1 in
        --resume) ;;
        --from) start=("${@:1:2}") && shift ;;
        --from=*) start=("$1") ;;
        *) rest+=("$1") ;;
        esac
        shift
    done
    for file in "$directory"/checkpoints/step_*.h5; do
        if [[ -e $file ]]; then start=(--resume); fi
    done
    expect_ranks
    options=(--output "$directory" "${start[@]}" --ranks "$ranks")
    if [[ -n $deadline ]]; then
        wall_time $((deadline - SECONDS))
        options+=(--wall-time "$wall_time")
    fi
    options+=("${rest[@]}")
}

# TERM means a cancelled job, a preempted one (which the scheduler requeues), or the limit.
terminate() {
    leave YIELD
    if [[ -z $deadline ]] || ((SECONDS + 2 < deadline)); then
        heard+=' TERM'
    elif made_progress; then
        go_on "the time is up at step $checkpoint"
    fi
}

# Signals go on as files, which wait for a run that is still starting, and need nothing of the
# launcher: srun turns TERM into KILL, mpirun into one second's grace, and MPICH's dies of USR2.
relay_signals() {
    rm -f "$directory/YIELD" # of a job that was killed
    trap 'rm -f "$directory"/{YIELD,CHECKPOINT}' EXIT
    trap 'signalled=1; leave YIELD' USR1
    trap 'signalled=1; leave CHECKPOINT' USR2
    trap 'signalled=1; terminate' TERM INT
    if [[ $heard == *USR1* ]]; then leave YIELD; fi
    if [[ $heard == *USR2* ]]; then leave CHECKPOINT; fi
}

# Runs its arguments under the launcher, and returns their exit code. The launcher starts deaf to
# USR1 and USR2, since a scheduler may send them to every process of the job.
launch() {
    local words code launched
    read -ra words <<<"$launcher"
    (trap '' USR1 USR2 && TERM=dumb exec "${words[@]}" "$@") </dev/null &
    launched=$! signalled=1
    while ((signalled)); do # a signal ends `wait` early
        signalled=0
        wait "$launched"
        code=$?
    done
    return "$code"
}

# A failed node often ends the launcher before the scheduler knows of it. But a second loss at one
# checkpoint is more likely the run's own, as from too little memory.
may_try_again() {
    local mark="after step ${checkpoint:-0}" earlier=''
    [[ ! -r $directory/.lost ]] || read -r earlier <"$directory/.lost"
    [[ $earlier != "$mark" ]] && leave .lost "$mark"
}

conclude() {
    local status=$1
    # Not every launcher hands on the exit code of its ranks.
    if made_progress && [[ $state == stopped ]]; then status=75; fi
    if [[ ! $status =~ ^(0|2|3|4|75|126|127)$ && $heard != *TERM* ]]; then
        sleep 5 # a cancellation may have reached another node first
        if [[ $heard != *TERM* ]] && may_try_again; then
            go_on "the run was lost with exit code $status"
        fi
    fi
    rm -f "$directory/.lost"
    if ((status == 0)); then
        exit 0
    elif [[ $heard == *TERM* ]]; then
        say "cancelled or preempted; unless the job is requeued, submit the same command to go on"
    elif ((status != 75)); then
        say "failed with exit code $status; the chain ends here"
    elif [[ $reason == stop-file ]]; then
        say "stopped on request; submit the same command again to go on"
    elif made_progress; then
        go_on "stopped at step $checkpoint"
    else
        say "no progress in this job; the chain ends here. Give each job more time."
    fi
    exit "$status"
}

run_link() {
    local status=75 asker=''
    trap 'heard+=" USR1"' USR1
    trap 'heard+=" USR2"' USR2
    trap 'heard+=" TERM"' TERM INT
    check_arguments "$@"
    directory=$2 deadline=''
    await_lock
    stripe_folder
    read_summary
    checkpoint_found=$checkpoint
    relay_signals
    if ! persist '1 3 10' ask_deadline && [[ $heard != *TERM* ]]; then
        say "warning: the scheduler does not tell the time limit; asking again during the run"
        keep_asking &
        asker=$!
    fi
    choose_options "${@:3}"
    if [[ $heard != *TERM* ]]; then
        launch "$program" run "$1" "${options[@]}"
        status=$?
    fi
    trap '' USR1 USR2
    if [[ -n $asker ]]; then kill "$asker" 2>/dev/null; fi
    conclude "$status"
}
