#include "run/output_state.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

void shtc_output_state_clear(shtc_output_state *output_state) {
    output_state->snapshot_count = 0;
    output_state->snapshot_step = output_state->row_step = -1;
    output_state->lacks_probes = true;
    memset(output_state->largest, 0, sizeof output_state->largest);
}

void shtc_output_state_enter_row(shtc_output_state *output_state, int64_t step, bool regular,
                                 const shtc_diagnostics *row) {
    if (regular)
        output_state->yardsticks = row->yardsticks;
    output_state->row_step = (double)step;
    output_state->energy_error = *shtc_diagnostics_find(row, "energy_error");
    for (int i = 0; i < row->count; i++) {
        const double magnitude = fabs(row->columns[i].value);
        if (isnan(magnitude) || magnitude > output_state->largest[i])
            output_state->largest[i] = magnitude;
    }
}

typedef struct {
    const char *prefix, *name; /* part of the checkpoint format */
    double *value;
} entry;

static int list_entries(shtc_output_state *output_state, const shtc_diagnostics *row,
                        entry entries[SHTC_MAX_OUTPUT_NUMBERS]) {
    int count = 0;
    entries[count++] = (entry){"", "snapshot_count", &output_state->snapshot_count};
    entries[count++] = (entry){"", "snapshot_step", &output_state->snapshot_step};
    entries[count++] = (entry){"", "row_step", &output_state->row_step};
    entries[count++] = (entry){"", "dt", &output_state->latest.dt};
    entries[count++] = (entry){"", "picard_iterations", &output_state->latest.picard_iterations};
    entries[count++] = (entry){"", "linear_iterations", &output_state->latest.linear_iterations};
    entries[count++] = (entry){"", "case_dt", &output_state->case_dt};
    entries[count++] = (entry){"", "energy_error", &output_state->energy_error};
    entries[count++] = (entry){"", "lacks_probes", &output_state->lacks_probes};
    entries[count++] = (entry){"", "coming_work", &output_state->yardsticks.coming_work};
    entries[count++] = (entry){"", "work_then", &output_state->yardsticks.work_then};
    entries[count++] = (entry){"wave_energy_", "cells", &output_state->yardsticks.wave_energy[0]};
    entries[count++] =
        (entry){"wave_energy_", "vertices", &output_state->yardsticks.wave_energy[1]};
    entries[count++] = (entry){"", "given_grid_scale", &output_state->yardsticks.given_grid_scale};
    entries[count++] = (entry){"", "row_work", &output_state->yardsticks.row_work};
    entries[count++] = (entry){"warned_of_", "sources", &output_state->warned_of_sources};
    entries[count++] = (entry){"warned_of_", "signals", &output_state->warned_of_signals};
    entries[count++] = (entry){"warned_of_", "grid_scale", &output_state->warned_of_grid_scale};
    for (int i = 0; i < row->count; i++)
        if (row->columns[i].is_error)
            entries[count++] = (entry){"largest_", row->columns[i].name, &output_state->largest[i]};
    return count;
}

static shtc_number number_of(const entry *source) {
    shtc_number number = {.value = *source->value};
    snprintf(number.name, sizeof number.name, "%s%s", source->prefix, source->name);
    return number;
}

shtc_numbers shtc_output_state_store(shtc_output_state *output_state, const shtc_diagnostics *row,
                                     shtc_number items[SHTC_MAX_OUTPUT_NUMBERS]) {
    entry entries[SHTC_MAX_OUTPUT_NUMBERS];
    const int count = list_entries(output_state, row, entries);
    for (int i = 0; i < count; i++)
        items[i] = number_of(&entries[i]);
    return (shtc_numbers){items, count};
}

void shtc_output_state_load(shtc_output_state *output_state, const shtc_diagnostics *row,
                            const shtc_numbers *numbers) {
    /* The first release wrote probes at every step, and what it let pass draws no warning now. */
    output_state->lacks_probes = false;
    output_state->warned_of_sources = output_state->warned_of_signals = true;
    output_state->warned_of_grid_scale = row->short_waves.share > SHTC_GRID_SCALE_LEVEL;
    entry entries[SHTC_MAX_OUTPUT_NUMBERS];
    const int count = list_entries(output_state, row, entries);
    for (int i = 0; i < count; i++) {
        const shtc_number number = number_of(&entries[i]);
        const double *stored = shtc_numbers_find(numbers, number.name);
        if (stored)
            *entries[i].value = *stored;
    }
}
