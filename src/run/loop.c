/* The time loop. A step is followed by its output, the callbacks and its checkpoint, in that
 * order, so that a checkpoint vouches for all that was written before it. */
#include <inttypes.h>
#include <stdlib.h>

#include "io/checkpoint.h"
#include "run/environment.h"
#include "run/initial.h"
#include "run/listener.h"
#include "run/observer.h"
#include "run/restart.h"
#include "run/roll.h"
#include "run/summary.h"
#include "run/vigil.h"

static bool is_at_end(const shtc_simulation *simulation) {
    return shtc_time_reaches(simulation->state->time, simulation->schedule.end);
}

static shtc_status observe(shtc_simulation *simulation, shtc_occasion occasion, shtc_error *error) {
    for (const shtc_observer *const *observer = shtc_observers; *observer; observer++) {
        if (!(*observer)->is_due(simulation, occasion))
            continue;
        SHTC_TRY(shtc_simulation_complete(simulation, (*observer)->purpose, error));
        simulation->saved = false;
        shtc_meter_enter(&simulation->meter, (*observer)->phase);
        const shtc_status status = (*observer)->observe(simulation, error);
        shtc_meter_leave(&simulation->meter, (*observer)->phase);
        SHTC_TRY(status);
    }
    return SHTC_OK;
}

static shtc_status publish(shtc_simulation *simulation, shtc_error *error) {
    shtc_status status = SHTC_OK;
    shtc_meter_enter(&simulation->meter, SHTC_OUTPUT_PHASE);
    for (const shtc_observer *const *observer = shtc_observers; *observer && status == SHTC_OK;
         observer++)
        status = (*observer)->publish ? (*observer)->publish(simulation, error) : SHTC_OK;
    shtc_meter_leave(&simulation->meter, SHTC_OUTPUT_PHASE);
    return status;
}

static void deliver_probes(shtc_simulation *simulation) {
    if (!simulation->recorder.probes)
        return;
    shtc_meter_enter(&simulation->meter, SHTC_DIAGNOSTICS_PHASE);
    shtc_recorder_deliver_probes(&simulation->recorder);
    shtc_meter_leave(&simulation->meter, SHTC_DIAGNOSTICS_PHASE);
}

static shtc_status save(shtc_simulation *simulation, const char *stop_reason, shtc_error *error) {
    SHTC_TRY(shtc_simulation_complete(simulation, SHTC_TO_EXAMINE, error));
    deliver_probes(simulation);
    SHTC_TRY(shtc_restart_save(simulation, error));
    SHTC_TRY(publish(simulation, error));
    return shtc_summary_write(simulation, stop_reason, error);
}

/* The summary of a resumed run changes first: it must never say "finished" of output cut back. */
static shtc_status open_output(shtc_simulation *simulation, shtc_error *error) {
    if (simulation->origin == SHTC_RESUMED) {
        SHTC_TRY(shtc_summary_write(simulation, NULL, error));
        SHTC_TRY(shtc_checkpoint_set_aside_later(simulation->comm,
                                                 simulation->the_case->output.directory,
                                                 simulation->state->step, error));
    } else {
        SHTC_TRY(shtc_folder_clear(simulation->folder, error));
    }
    return shtc_recorder_open(&simulation->recorder, error);
}

static shtc_status get_under_way(shtc_simulation *simulation, shtc_error *error) {
    simulation->stage = SHTC_UNDER_WAY;
    shtc_watch_start(&simulation->watch, shtc_now());
    shtc_meter_enter(&simulation->meter, SHTC_SETUP_PHASE);
    if (simulation->origin == SHTC_FROM_INITIAL_DATA)
        shtc_initial_warn_of_involutions(simulation->the_case, simulation->state,
                                         simulation->listener);
    shtc_vigil_warn_of_input(simulation);
    const shtc_status status = open_output(simulation, error);
    shtc_meter_leave(&simulation->meter, SHTC_SETUP_PHASE);
    SHTC_TRY(status);
    if (simulation->origin != SHTC_RESUMED)
        SHTC_TRY(observe(simulation, (shtc_occasion){.is_boundary = true}, error));
    /* Without a checkpoint of its own, a branch would be resumed from the initial data. */
    return simulation->origin == SHTC_BRANCHED ? save(simulation, NULL, error) : SHTC_OK;
}

/* The first few, and then the 8th, the 16th and so on. */
static void pass_on_warning(shtc_simulation *simulation, const char *warning) {
    const int64_t count = ++simulation->step_warnings;
    if (count <= 3)
        shtc_tell(simulation->listener, SHTC_WARNING, "%s", warning);
    else if ((count & (count - 1)) == 0)
        shtc_tell(simulation->listener, SHTC_WARNING,
                  "%s (warning %" PRId64 " about a step; the next shown is number %" PRId64 ")",
                  warning, count, 2 * count);
}

static shtc_status advance(shtc_simulation *simulation, shtc_error *error) {
    const shtc_state *state = simulation->state;
    shtc_step_report report;
    SHTC_TRY(shtc_meter_step(&simulation->meter, simulation->solver, simulation->next_snapshot,
                             &report, error));
    simulation->saved = false;
    simulation->progress.step = state->step;
    simulation->progress.time = state->time;
    shtc_output_state *output_state = &simulation->recorder.output_state;
    output_state->lacks_probes = true;
    output_state->latest.dt = report.dt;
    output_state->latest.picard_iterations = report.picard_iterations;
    output_state->latest.linear_iterations = report.linear_iterations;
    if (report.warning[0])
        pass_on_warning(simulation, report.warning);
    if (simulation->meter.steps == 1)
        shtc_environment_warn_of_unused_options(simulation->listener);

    const bool landed = report.landed || shtc_time_reaches(state->time, simulation->next_snapshot);
    if (landed)
        simulation->next_snapshot = shtc_schedule_next(&simulation->schedule, state->time);
    return observe(simulation, (shtc_occasion){is_at_end(simulation), landed}, error);
}

static shtc_status call_hooks(shtc_simulation *simulation, shtc_error *error) {
    simulation->in_hook = true;
    for (int i = 0; i < simulation->hook_count; i++)
        simulation->hooks[i].call(simulation, simulation->hooks[i].context);
    simulation->in_hook = false;
    if (simulation->stage == SHTC_FAILED) {
        *error = simulation->failure;
        return error->status;
    }
    const shtc_status status = shtc_simulation_settle(simulation, error);
    return status == SHTC_BAD_INPUT ? error->status = SHTC_SOLUTION_FAILED : status;
}

/* A run that is resumed with its end moved back to the checkpoint still lacks its last output. */
static shtc_status finish(shtc_simulation *simulation, shtc_error *error) {
    SHTC_TRY(observe(simulation, (shtc_occasion){.is_boundary = true}, error));
    simulation->stage = SHTC_FINISHED;
    simulation->progress.finished = true;
    return save(simulation, NULL, error);
}

static shtc_status stop(shtc_simulation *simulation, shtc_alarm alarm, shtc_error *error) {
    static const struct {
        const char *name, *cause;
    } reasons[] = {[SHTC_WALL_TIME_ALARM] = {"wall-time", "before the wall time ran out"},
                   [SHTC_REQUEST_ALARM] = {"request", "on request"},
                   [SHTC_STOP_FILE_ALARM] = {"stop-file", "for the file " SHTC_STOP_FILE}};
    SHTC_TRY(save(simulation, reasons[alarm].name, error));
    const shtc_state *state = simulation->state;
    return shtc_fail(
        error, SHTC_STOPPED, "Stopped %s at step %" PRId64 ", time %.6g, with the checkpoint %s",
        reasons[alarm].cause, state->step, state->time,
        shtc_checkpoint_path(simulation->the_case->output.directory, state->step).text);
}

static shtc_status heed_alarms(shtc_simulation *simulation, shtc_error *error) {
    const int64_t step = simulation->state->step;
    if (simulation->recorder.write_failed)
        shtc_watch_raise(&simulation->watch, SHTC_WRITE_ALARM);
    /* Writing may have taken far longer than the steps between two conferences. */
    const bool wrote = simulation->recorder.output_state.snapshot_step == (double)step;
    const int every = simulation->the_case->checkpoint.every_steps;
    const bool due = every > 0 && step % every == 0;
    const shtc_alarm alarm = shtc_watch_poll(&simulation->watch, simulation->folder, wrote || due);
    /* The ranks have just conferred, as they do by the clock: rows appear however slow a run is. */
    if (simulation->watch.countdown == simulation->watch.stride)
        deliver_probes(simulation);
    if (alarm == SHTC_WRITE_ALARM)
        return shtc_recorder_sync(&simulation->recorder, error);
    if (alarm > SHTC_CHECKPOINT_ALARM)
        return stop(simulation, alarm, error);
    return due || alarm == SHTC_CHECKPOINT_ALARM ? save(simulation, NULL, error) : SHTC_OK;
}

static shtc_status take_step(shtc_simulation *simulation, shtc_error *error) {
    if (!is_at_end(simulation)) {
        SHTC_TRY(advance(simulation, error));
        simulation->progress.finished = is_at_end(simulation);
        SHTC_TRY(call_hooks(simulation, error));
    }
    return is_at_end(simulation) ? finish(simulation, error) : heed_alarms(simulation, error);
}

/* A failure ends the simulation. What was written stays, and the summary says what happened. */
static shtc_status conclude(shtc_simulation *simulation, shtc_status status,
                            const shtc_error *error) {
    if (status == SHTC_OK || status == SHTC_STOPPED || simulation->stage == SHTC_FAILED)
        return status;
    simulation->stage = SHTC_FAILED;
    simulation->failure = *error;
    simulation->progress.finished = false;
    shtc_error second; /* the first failure is the one to report */
    (void)shtc_recorder_sync(&simulation->recorder, &second);
    (void)shtc_summary_write(simulation, NULL, &second);
    return status;
}

shtc_status shtc_simulation_complete(shtc_simulation *simulation, shtc_purpose purpose,
                                     shtc_error *error) {
    if (simulation->stage == SHTC_FAILED)
        return SHTC_OK;
    return conclude(simulation,
                    shtc_meter_complete(&simulation->meter, simulation->solver, purpose, error),
                    error);
}

static shtc_status prepare(shtc_simulation *simulation, shtc_error *error) {
    SHTC_TRY(shtc_simulation_settle(simulation, error));
    if (simulation->stage != SHTC_READY)
        return SHTC_OK;
    return conclude(simulation, get_under_way(simulation, error), error);
}

static shtc_status step_once(shtc_simulation *simulation, shtc_error *error) {
    if (simulation->in_hook)
        return shtc_fail(error, SHTC_BAD_INPUT, "a callback cannot step its own simulation");
    SHTC_TRY(prepare(simulation, error));
    if (simulation->stage == SHTC_FINISHED)
        return SHTC_OK;
    return conclude(simulation, take_step(simulation, error), error);
}

shtc_status shtc_simulation_step(shtc_simulation *simulation, shtc_error *error) {
    shtc_roll_call(simulation->comm, SHTC_GOING_ON);
    return step_once(simulation, error);
}

shtc_status shtc_simulation_run(shtc_simulation *simulation, shtc_error *error) {
    shtc_roll_call(simulation->comm, SHTC_GOING_ON);
    do
        SHTC_TRY(step_once(simulation, error));
    while (simulation->stage != SHTC_FINISHED);
    return SHTC_OK;
}

shtc_status shtc_simulation_checkpoint(shtc_simulation *simulation, shtc_error *error) {
    shtc_roll_call(simulation->comm, SHTC_GOING_ON);
    SHTC_TRY(prepare(simulation, error));
    return simulation->saved ? SHTC_OK : conclude(simulation, save(simulation, NULL, error), error);
}

void shtc_simulation_request(shtc_simulation *simulation, shtc_request request) {
    shtc_watch_raise(&simulation->watch,
                     request == SHTC_REQUEST_STOP ? SHTC_REQUEST_ALARM : SHTC_CHECKPOINT_ALARM);
}

shtc_status shtc_simulation_add_callback(shtc_simulation *simulation, shtc_callback *callback,
                                         void *context, shtc_error *error) {
    if (!callback)
        return shtc_fail(error, SHTC_BAD_INPUT, "the callback is NULL");
    shtc_roll_call(simulation->comm, SHTC_GOING_ON);
    shtc_hook *hooks = realloc(simulation->hooks, (simulation->hook_count + 1) * sizeof *hooks);
    if (hooks)
        simulation->hooks = hooks;
    SHTC_TRY(shtc_agree(simulation->comm, hooks ? SHTC_OK : shtc_fail_memory(error), error));
    simulation->hooks[simulation->hook_count++] = (shtc_hook){callback, context};
    return SHTC_OK;
}

const shtc_progress *shtc_simulation_progress(const shtc_simulation *simulation) {
    return &simulation->progress;
}
