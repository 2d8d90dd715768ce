#include "run/diagnostics_row.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "analysis/diagnostics.h"
#include "analysis/impulse.h"

static void add(shtc_diagnostics *row, const char *name, const char *suffix, double value,
                bool is_error) {
    snprintf(row->columns[row->count].name, sizeof row->columns->name, "%s%s", name, suffix);
    row->columns[row->count].value = value;
    row->columns[row->count++].is_error = is_error;
}

static bool is_open_or_driven(const shtc_problem *problem) {
    for (int c = 0; c < problem->system->component_count; c++)
        if (problem->sources[c])
            return true;
    return shtc_domain_has(&problem->domain, SHTC_PML);
}

/* While a source sets in, the work grows many times over in a step, and the error of a step is
 * large against the little that there is. It is measured against the work that is coming. */
static shtc_energy_balance measure_energy(const shtc_state *state, double dt,
                                          shtc_yardsticks *yardsticks) {
    const shtc_energy_balance balance = shtc_measure_energy(state, yardsticks->coming_work);
    const double work = state->largest_work;
    const bool is_setting_in = work > 2 * yardsticks->work_then || work == 0;
    if (!is_setting_in || work < fabs(state->initial_energy) || fabs(balance.error) < 1e-14)
        return balance;
    yardsticks->work_then = work;
    yardsticks->coming_work = shtc_measure_coming_work(state, dt);
    return shtc_measure_energy(state, yardsticks->coming_work);
}

static shtc_short_waves measure_short_waves(shtc_grid_scale *gauge, shtc_yardsticks *yardsticks) {
    const shtc_short_waves waves = shtc_grid_scale_measure(gauge, yardsticks->wave_energy);
    const double work = gauge->state->largest_work;
    if (yardsticks->given_grid_scale == 0 || work > 2 * yardsticks->row_work)
        yardsticks->given_grid_scale = fmax(yardsticks->given_grid_scale, waves.share);
    yardsticks->row_work = work;
    return waves;
}

void shtc_diagnostics_measure(const shtc_case *the_case, shtc_grid_scale *gauge,
                              shtc_latest_step latest, shtc_yardsticks yardsticks,
                              shtc_diagnostics *row) {
    const shtc_state *state = gauge->state;
    row->yardsticks = yardsticks;
    row->count = 0;
    add(row, "time", "", state->time, false);
    add(row, "dt", "", latest.dt, false);
    const shtc_energy_balance balance = measure_energy(state, latest.dt, &row->yardsticks);
    add(row, "energy", "", balance.energy, false);
    add(row, "energy_error", "", balance.error, true);
    shtc_involution involutions[SHTC_MAX_INVOLUTIONS];
    const int involution_count = shtc_measure_involutions(state, involutions);
    for (int i = 0; i < involution_count; i++)
        add(row, involutions[i].name, "", involutions[i].norm, true);
    add(row, "picard_iterations", "", latest.picard_iterations, false);
    add(row, "linear_iterations", "", latest.linear_iterations, false);
    if (is_open_or_driven(&the_case->problem)) {
        add(row, "source_work", "", state->source_work, false);
        add(row, "layer_loss", "", state->layer_loss, false);
    }
    for (int c = 0; c < state->system->component_count; c++) {
        if (!the_case->exact[c])
            continue;
        const shtc_error_norms norms = shtc_measure_error(state, c, the_case->exact[c]);
        add(row, "error_l2_", state->system->components[c].name, norms.l2, true);
        add(row, "error_max_", state->system->components[c].name, norms.max, true);
    }
    row->short_waves = measure_short_waves(gauge, &row->yardsticks);
    add(row, "grid_scale", "", row->short_waves.share, false);
    if (shtc_method_has_heat(&the_case->problem.method, state->system))
        add(row, "heat", "", state->heat, false);
}

const double *shtc_diagnostics_find(const shtc_diagnostics *row, const char *name) {
    for (int i = 0; i < row->count; i++)
        if (strcmp(row->columns[i].name, name) == 0)
            return &row->columns[i].value;
    return NULL;
}
