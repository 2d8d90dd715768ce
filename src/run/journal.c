#include "run/journal.h"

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
static shtc_energy_balance measure_energy(const shtc_problem *problem, const shtc_state *state,
                                          double dt, shtc_yardsticks *yardsticks) {
    const shtc_energy_balance balance = shtc_measure_energy(state, yardsticks->coming_work);
    const double work = state->largest_work;
    const bool is_setting_in = work > 2 * yardsticks->work_then || work == 0;
    if (!is_setting_in || work < fabs(state->initial_energy) || fabs(balance.error) < 1e-14)
        return balance;
    yardsticks->work_then = work;
    yardsticks->coming_work = shtc_measure_coming_work(state, problem->sources, dt);
    return shtc_measure_energy(state, yardsticks->coming_work);
}

void shtc_diagnostics_measure(const shtc_case *the_case, shtc_grid_scale *gauge,
                              const shtc_journal *journal, shtc_diagnostics *row) {
    const shtc_state *state = gauge->state;
    row->yardsticks = journal->yardsticks;
    row->count = 0;
    add(row, "time", "", state->time, false);
    add(row, "dt", "", journal->dt, false);
    const shtc_energy_balance balance =
        measure_energy(&the_case->problem, state, journal->dt, &row->yardsticks);
    add(row, "energy", "", balance.energy, false);
    add(row, "energy_error", "", balance.error, true);
    shtc_involution involutions[SHTC_MAX_INVOLUTIONS];
    const int involution_count = shtc_measure_involutions(state, involutions);
    for (int i = 0; i < involution_count; i++)
        add(row, involutions[i].name, "", involutions[i].norm, true);
    add(row, "picard_iterations", "", journal->picard_iterations, false);
    add(row, "linear_iterations", "", journal->linear_iterations, false);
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
    row->short_waves = shtc_grid_scale_measure(gauge, row->yardsticks.wave_energy);
    const double share = row->short_waves.share, least = row->yardsticks.least_grid_scale;
    if (share > 0 && (share < least || least == 0))
        row->yardsticks.least_grid_scale = share;
    add(row, "grid_scale", "", share, false);
}

const double *shtc_diagnostics_find(const shtc_diagnostics *row, const char *name) {
    for (int i = 0; i < row->count; i++)
        if (strcmp(row->columns[i].name, name) == 0)
            return &row->columns[i].value;
    return NULL;
}

void shtc_journal_forget_output(shtc_journal *journal) {
    journal->snapshot_count = 0;
    journal->snapshot_step = journal->row_step = -1;
    journal->lacks_probes = true;
    memset(journal->largest, 0, sizeof journal->largest);
}

void shtc_journal_enter_row(shtc_journal *journal, int64_t step, bool regular,
                            const shtc_diagnostics *row) {
    if (regular)
        journal->yardsticks = row->yardsticks;
    journal->row_step = (double)step;
    journal->energy_error = *shtc_diagnostics_find(row, "energy_error");
    for (int i = 0; i < row->count; i++) {
        const double magnitude = fabs(row->columns[i].value);
        if (isnan(magnitude) || magnitude > journal->largest[i])
            journal->largest[i] = magnitude;
    }
}

typedef struct {
    const char *prefix, *name; /* part of the checkpoint format */
    double *value;
} entry;

static int list_entries(shtc_journal *journal, const shtc_diagnostics *row,
                        entry entries[SHTC_MAX_JOURNAL_NUMBERS]) {
    int count = 0;
    entries[count++] = (entry){"", "snapshot_count", &journal->snapshot_count};
    entries[count++] = (entry){"", "snapshot_step", &journal->snapshot_step};
    entries[count++] = (entry){"", "row_step", &journal->row_step};
    entries[count++] = (entry){"", "dt", &journal->dt};
    entries[count++] = (entry){"", "picard_iterations", &journal->picard_iterations};
    entries[count++] = (entry){"", "linear_iterations", &journal->linear_iterations};
    entries[count++] = (entry){"", "case_dt", &journal->case_dt};
    entries[count++] = (entry){"", "energy_error", &journal->energy_error};
    entries[count++] = (entry){"", "lacks_probes", &journal->lacks_probes};
    entries[count++] = (entry){"", "coming_work", &journal->yardsticks.coming_work};
    entries[count++] = (entry){"", "work_then", &journal->yardsticks.work_then};
    entries[count++] = (entry){"wave_energy_", "cells", &journal->yardsticks.wave_energy[0]};
    entries[count++] = (entry){"wave_energy_", "vertices", &journal->yardsticks.wave_energy[1]};
    entries[count++] = (entry){"", "least_grid_scale", &journal->yardsticks.least_grid_scale};
    entries[count++] = (entry){"warned_of_", "sources", &journal->warned_of_sources};
    entries[count++] = (entry){"warned_of_", "signals", &journal->warned_of_signals};
    entries[count++] = (entry){"warned_of_", "grid_scale", &journal->warned_of_grid_scale};
    for (int i = 0; i < row->count; i++)
        if (row->columns[i].is_error)
            entries[count++] = (entry){"largest_", row->columns[i].name, &journal->largest[i]};
    return count;
}

static shtc_number number_of(const entry *source) {
    shtc_number number = {.value = *source->value};
    snprintf(number.name, sizeof number.name, "%s%s", source->prefix, source->name);
    return number;
}

shtc_numbers shtc_journal_store(shtc_journal *journal, const shtc_diagnostics *row,
                                shtc_number items[SHTC_MAX_JOURNAL_NUMBERS]) {
    entry entries[SHTC_MAX_JOURNAL_NUMBERS];
    const int count = list_entries(journal, row, entries);
    for (int i = 0; i < count; i++)
        items[i] = number_of(&entries[i]);
    return (shtc_numbers){items, count};
}

void shtc_journal_load(shtc_journal *journal, const shtc_diagnostics *row,
                       const shtc_numbers *numbers) {
    /* The first release wrote probes at every step, and what it let pass draws no warning now. */
    journal->lacks_probes = false;
    journal->warned_of_sources = journal->warned_of_signals = true;
    journal->warned_of_grid_scale = row->short_waves.share > SHTC_GRID_SCALE_LEVEL;
    entry entries[SHTC_MAX_JOURNAL_NUMBERS];
    const int count = list_entries(journal, row, entries);
    for (int i = 0; i < count; i++) {
        const shtc_number number = number_of(&entries[i]);
        const double *stored = shtc_numbers_find(numbers, number.name);
        if (stored)
            *entries[i].value = *stored;
    }
}
