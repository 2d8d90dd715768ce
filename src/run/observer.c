/* Probes, diagnostics and snapshots as observers. */
#include "run/observer.h"

#include "run/vigil.h"

static bool is_nth_step(const shtc_simulation *simulation, int every, shtc_occasion occasion) {
    return occasion.is_boundary || simulation->state->step % every == 0;
}

static bool are_probes_due(const shtc_simulation *simulation, shtc_occasion occasion) {
    const shtc_recorder *recorder = &simulation->recorder;
    return recorder->probes && recorder->output_state.lacks_probes != 0 &&
           is_nth_step(simulation, simulation->the_case->output.probes_every, occasion);
}

static shtc_status add_probes(shtc_simulation *simulation, shtc_error *error) {
    (void)error;
    shtc_recorder_add_probes(&simulation->recorder);
    return SHTC_OK;
}

static bool is_row_due(const shtc_simulation *simulation, shtc_occasion occasion) {
    return simulation->recorder.output_state.row_step != (double)simulation->state->step &&
           is_nth_step(simulation, simulation->the_case->output.diagnostics_every, occasion);
}

static shtc_status add_row(shtc_simulation *simulation, shtc_error *error) {
    (void)error;
    shtc_recorder_add_diagnostics(&simulation->recorder);
    shtc_vigil_warn_of_grid_scale(simulation);
    simulation->progress.energy_error = simulation->recorder.output_state.energy_error;
    return SHTC_OK;
}

static bool is_snapshot_due(const shtc_simulation *simulation, shtc_occasion occasion) {
    return simulation->recorder.output_state.snapshot_step != (double)simulation->state->step &&
           (occasion.is_boundary || occasion.has_landed);
}

static shtc_status add_snapshot(shtc_simulation *simulation, shtc_error *error) {
    return shtc_recorder_add_snapshot(&simulation->recorder, error);
}

static const shtc_observer probes = {SHTC_DIAGNOSTICS_PHASE, SHTC_TO_SAMPLE, are_probes_due,
                                     add_probes, NULL};
static const shtc_observer diagnostics = {SHTC_DIAGNOSTICS_PHASE, SHTC_TO_EXAMINE, is_row_due,
                                          add_row, NULL};
static const shtc_observer snapshots = {SHTC_OUTPUT_PHASE, SHTC_TO_EXAMINE, is_snapshot_due,
                                        add_snapshot, NULL};

const shtc_observer *const shtc_observers[] = {&probes, &shtc_monitor_observer, &diagnostics,
                                               &snapshots, NULL};
