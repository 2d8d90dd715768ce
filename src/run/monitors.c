#include "run/monitors.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/monitor_file.h"
#include "run/input.h"
#include "run/listener.h"
#include "run/observer.h"
#include "run/summary.h"
#include "scheme/inventory.h"

#define FOR_MONITORS(monitor, monitors)                                                            \
    for (shtc_monitor *monitor = (monitors)->each;                                                 \
         monitor && monitor < (monitors)->each + (monitors)->count; monitor++)

shtc_monitor_bytes shtc_monitors_forecast(const shtc_case *the_case,
                                          const shtc_partition *partition) {
    shtc_monitor_bytes all = {0};
    for (int m = 0; m < the_case->monitor_count; m++) {
        const shtc_monitor_bytes one =
            shtc_monitor_forecast(&the_case->problem, &the_case->monitors[m], partition);
        all = (shtc_monitor_bytes){all.memory + one.memory, all.record + one.record,
                                   all.file + one.file};
    }
    return all;
}

shtc_status shtc_monitors_create(const shtc_case *the_case, const shtc_state *state,
                                 shtc_monitors *monitors, shtc_error *error) {
    MPI_Comm comm = state->grid->team.comm;
    monitors->each = calloc((size_t)the_case->monitor_count + 1, sizeof *monitors->each);
    SHTC_TRY(shtc_agree(comm, monitors->each ? SHTC_OK : shtc_fail_memory(error), error));
    size_t records = SHTC_MAX_INVENTORY;
    if (the_case->monitor_count > 0)
        MPI_Comm_dup(comm, &monitors->comm);
    for (int m = 0; monitors->each && m < the_case->monitor_count; m++) {
        monitors->count++;
        SHTC_TRY(shtc_monitor_create(&the_case->problem, &the_case->monitors[m], state,
                                     monitors->comm, &monitors->each[m], error));
        records += (size_t)shtc_monitor_records(&monitors->each[m], NULL);
    }
    monitors->records = calloc(records, sizeof *monitors->records);
    return shtc_agree(comm, monitors->records ? SHTC_OK : shtc_fail_memory(error), error);
}

void shtc_monitors_destroy(shtc_monitors *monitors) {
    FOR_MONITORS(monitor, monitors) {
        shtc_monitor_destroy(monitor);
    }
    if (monitors->count > 0)
        MPI_Comm_free(&monitors->comm);
    free(monitors->each);
    free(monitors->records);
}

const shtc_record *shtc_monitors_records(shtc_monitors *monitors, const shtc_solver *solver,
                                         int *count) {
    const shtc_record *own = shtc_solver_records(solver, count);
    memcpy(monitors->records, own, (size_t)*count * sizeof *own);
    FOR_MONITORS(monitor, monitors) {
        *count += shtc_monitor_records(monitor, monitors->records + *count);
    }
    return monitors->records;
}

static shtc_status subtract(shtc_simulation *simulation, shtc_monitor *monitor, shtc_error *error) {
    const char *folder = monitor->spec->reference;
    const int64_t last = shtc_summary_recall(simulation->comm, folder).finished_step;
    int64_t step = -1;
    if (last < 0)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "%s holds no finished run; run the reference there first, to its end",
                         folder);
    SHTC_TRY(shtc_monitor_subtract(monitor, &step, error));
    return step == last ? SHTC_OK
                        : shtc_fail(error, SHTC_BAD_INPUT,
                                    "the last run in %s did not write this monitor; run the "
                                    "reference again with it",
                                    folder);
}

shtc_status shtc_monitors_begin(shtc_simulation *simulation, shtc_error *error) {
    const double time = simulation->state->time;
    FOR_MONITORS(monitor, &simulation->monitors) {
        const shtc_monitor_spec *spec = monitor->spec;
        char key[SHTC_NAME_SIZE + 32];
        if (monitor->tally.clock.is_begun != 0)
            continue;
        monitor->tally.clock.is_begun = true;
        if (simulation->state->yee) /* where a look costs a sweep */
            shtc_tally_thin(&monitor->tally, shtc_solver_highest_frequency(simulation->solver));
        (void)snprintf(key, sizeof key, "monitors.%s.subtract", spec->name);
        if (spec->reference)
            SHTC_TRY(shtc_input_blame(simulation->the_case, key,
                                      subtract(simulation, monitor, error), error));
        if (time > spec->tally.start)
            shtc_tell(simulation->listener, SHTC_WARNING,
                      "the checkpoint has no sums for the monitor %s as it is here, so its window "
                      "opens at time %.6g",
                      spec->name, time);
    }
    return SHTC_OK;
}

static bool wants_sample(const shtc_simulation *simulation, const shtc_monitor *monitor) {
    return shtc_tally_is_due(&monitor->tally, simulation->state->time,
                             shtc_solver_step_size(simulation->solver));
}

static bool is_any_due(const shtc_simulation *simulation, shtc_occasion occasion) {
    (void)occasion;
    FOR_MONITORS(monitor, &simulation->monitors) {
        if (wants_sample(simulation, monitor))
            return true;
    }
    return false;
}

static shtc_status sample(shtc_simulation *simulation, shtc_error *error) {
    (void)error;
    FOR_MONITORS(monitor, &simulation->monitors) {
        if (wants_sample(simulation, monitor))
            shtc_monitor_sample(monitor);
    }
    return SHTC_OK;
}

static shtc_status publish(shtc_simulation *simulation, shtc_error *error) {
    const shtc_case *the_case = simulation->the_case;
    FOR_MONITORS(monitor, &simulation->monitors) {
        SHTC_TRY(shtc_monitor_write(monitor, the_case->output.directory, the_case->text, error));
    }
    return SHTC_OK;
}

const shtc_observer shtc_monitor_observer = {SHTC_DIAGNOSTICS_PHASE, SHTC_TO_SAMPLE, is_any_due,
                                             sample, publish};
