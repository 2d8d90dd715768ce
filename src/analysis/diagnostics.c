#include "analysis/diagnostics.h"

#include <math.h>
#include <string.h>

#include "base/vector.h"

shtc_energy_balance shtc_measure_energy(const shtc_state *state) {
    const double energy = shtc_state_energy(state), start = state->initial_energy;
    const double defect = (energy - start) - (state->source_work - state->layer_loss);
    const double scale = fabs(start) >= state->largest_work ? start : state->largest_work;
    return (shtc_energy_balance){energy, scale != 0 ? defect / scale : defect};
}

/* The span's mask, less the points whose stencil reaches into an absorbing layer. */
static const double *mask_outside_layers(const shtc_state *state, const shtc_span *span,
                                         shtc_place place, double *room) {
    const shtc_grid *grid = state->grid;
    if (!shtc_domain_has(&grid->domain, SHTC_PML))
        return span->mask[place];
    const int *corner = grid->owned[place].start, reach = state->stencil.reach;
    for (int line = 0, point = 0; line < span->lines; line++) {
        const double across = fmax(
            shtc_domain_layer_depth(&grid->domain, place, 1, corner[1] + span->start[1] + line),
            shtc_domain_layer_depth(&grid->domain, place, 2, corner[2] + span->start[2]));
        for (int i = 0; i < span->pitch; i++, point++) {
            const double along =
                shtc_domain_layer_depth(&grid->domain, place, 0, corner[0] + span->start[0] + i);
            room[point] = across + reach > 0 || along + reach > 0 ? 0 : span->mask[place][point];
        }
    }
    return room;
}

/* This rank's maxima of the involution and of the field. */
static void measure_involution(const shtc_state *state, const shtc_system_field *field,
                               double maxima[2]) {
    const int block = shtc_state_block_of(state, field->first);
    const shtc_field *copy = &state->scratch[block];
    const shtc_place place = state->block[shtc_state_partner(state, block)]->place;
    const bool curl_free = field->potential == SHTC_GRAD_OF;
    shtc_field_copy(&state->q[block], field->first - state->block[block]->first, copy, 0, 3);
    shtc_halo_exchange(&(shtc_halo_part){copy, 0, 3, &state->odd[field->first]});
    SHTC_SPAN_ROWS(rows, 2);
    SHTC_FOR_SPANS(span, state->grid) {
        const double *mask = mask_outside_layers(state, span, place, shtc_row(rows, 1));
        for (int c = 0; c < (curl_free ? 3 : 1); c++) {
            shtc_stencil_apply(&state->stencil,
                               curl_free ? &shtc_curl_rows[c] : shtc_divergence_rows, copy, 0, 1,
                               span, rows.base);
            maxima[0] = fmax(maxima[0], shtc_vector_max(span->count, mask, rows.base));
        }
        for (int c = 0; c < 3; c++)
            maxima[1] = fmax(maxima[1], shtc_vector_max(span->count, span->mask[copy->place],
                                                        shtc_row(shtc_field_rows(copy, span), c)));
    }
}

int shtc_measure_involutions(const shtc_state *state,
                             shtc_involution involutions[SHTC_MAX_INVOLUTIONS]) {
    const shtc_system *system = state->system;
    double maxima[2 * SHTC_MAX_INVOLUTIONS] = {0};
    int count = 0;
    for (const shtc_system_field *field = system->fields;
         field < system->fields + system->field_count; field++)
        if (field->involution) {
            measure_involution(state, field, &maxima[2 * count]);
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
        shtc_span_evaluate(state->grid, span, place, exact, state->time, error);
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
