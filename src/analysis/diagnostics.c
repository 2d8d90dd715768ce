#include "analysis/diagnostics.h"

#include <math.h>

#include "base/vector.h"

shtc_energy_balance shtc_measure_energy(const shtc_state *state, double coming_work) {
    const double energy = shtc_state_energy(state), start = state->initial_energy;
    const double defect = (energy - start) - (state->source_work - state->layer_loss - state->heat);
    const double work = fmax(state->largest_work, coming_work);
    const double scale = fabs(start) >= work ? start : work;
    /* Not far below this, the terms of the sums underflow. */
    return (shtc_energy_balance){energy, fabs(scale) > 1e-250 ? defect / scale : defect};
}

int shtc_measure_involutions(const shtc_state *state,
                             shtc_involution involutions[SHTC_MAX_INVOLUTIONS]) {
    const shtc_system *system = state->system;
    double maxima[2 * SHTC_MAX_INVOLUTIONS] = {0};
    int count = 0;
    for (const shtc_system_field *field = system->fields;
         field < system->fields + system->field_count; field++)
        if (field->involution) {
            shtc_state_involution(state, (int)(field - system->fields), &maxima[2 * count]);
            involutions[count++].name = field->involution;
        }
    if (count > 0)
        shtc_team_max(&state->grid->team, maxima, 2 * count);
    for (int i = 0; i < count; i++) {
        involutions[i].norm = maxima[2 * i];
        involutions[i].scale = maxima[2 * i + 1] * state->stencil.inverse_least_spacing;
    }
    return count;
}

shtc_error_norms shtc_measure_error(const shtc_state *state, int component,
                                    const shtc_formula *exact) {
    const int block = shtc_state_block_of(state, component);
    const shtc_place place = state->block[block]->place;
    shtc_sum squares = {0};
    double largest = 0;
    SHTC_SPAN_ROWS(rows, 1);
    double *error = rows.base;
    SHTC_FOR_SPANS(span, state->grid) {
        shtc_span_evaluate(state->grid, span, shtc_state_offset_of(state, component), exact,
                           state->time, error);
        shtc_vector_add(
            span->count, -1,
            shtc_row(shtc_state_values(state, block, span), component - state->block[block]->first),
            error);
        largest = fmax(largest, shtc_vector_max(span->count, span->mask[place], error));
        shtc_vector_multiply(span->count, error, error, error);
        shtc_vector_multiply(span->count, span->weight[place], error, error);
        shtc_sum_add(&squares, error, span->count);
    }
    shtc_team_merge(&state->grid->team, &squares, 1);
    shtc_team_max(&state->grid->team, &largest, 1);
    const double cells = (double)shtc_domain_cell_count(&state->grid->domain);
    return (shtc_error_norms){sqrt(shtc_sum_value(&squares) / cells), largest};
}
