#include "scheme/fdtd/energy.h"

#include "base/vector.h"
#include "grid/centre.h"
#include "grid/resample.h"

/* With a rest that needs no interpolation, if this is its offset. */
static shtc_node own_density(shtc_point at, shtc_offset offset) {
    const shtc_yee_energy *parts = &at.state->block[0]->yee;
    shtc_node sum, rest;
    shtc_express(at, 0, shtc_load_state(at), 1, &parts->own[offset], &sum);
    for (shtc_half h = SHTC_HALF_A; h <= SHTC_HALF_B; h++) {
        const shtc_offset common =
            shtc_offset_within(shtc_offset_of(parts->rests[h].place), at.state->stencil.dimension);
        if (at.state->yee->halves[h].rest.components || common != offset)
            continue;
        shtc_express(at, 0, shtc_load_state(at), 1, &parts->rests[h].density, &rest);
        sum = shtc_graph_add(at.graph, sum, rest);
    }
    return shtc_sweep_owned(at.sweep, SHTC_CELLS, sum);
}

static shtc_node rest_density(shtc_point at, const shtc_yee_rest *rest) {
    shtc_node density;
    shtc_yee_rest_express(at, rest, 1, &rest->energy->density, &density);
    return density;
}

shtc_sweep *shtc_yee_describe_energy(const shtc_state *state, shtc_sum *total) {
    const shtc_point at = shtc_point_of(state, "Energy", SHTC_EVERY_STEP);
    shtc_node sum = SHTC_ZERO;
    for (shtc_offset offset = 0; offset < SHTC_OFFSET_COUNT; offset++)
        sum = shtc_graph_add(at.graph, sum, own_density(at, offset));
    shtc_sweep_sum_exactly(at.sweep, total, sum);
    for (const shtc_yee_half *half = state->yee->halves; half < state->yee->halves + 2; half++)
        if (half->rest.components) {
            const shtc_node density = rest_density(at, &half->rest);
            shtc_sweep_sum_exactly(
                at.sweep, total,
                shtc_graph_multiply(at.graph, shtc_sweep_weight(at.sweep, half->rest.energy->place),
                                    density));
        }
    return at.sweep;
}

/* Each puts its part into the second component of the scratch. */
void shtc_yee_describe_density(shtc_yee *yee) {
    const shtc_state *state = yee->state;
    for (shtc_offset offset = 0; offset < SHTC_OFFSET_COUNT; offset++) {
        const shtc_point at = shtc_point_of(state, "EnergyDensity", SHTC_SELDOM);
        const shtc_node density = own_density(at, offset);
        shtc_sweep_store(at.sweep, state->scratch, 1, density);
        yee->own_densities[offset] = density == SHTC_ZERO ? NULL : at.sweep;
    }
    for (shtc_half h = SHTC_HALF_A; h <= SHTC_HALF_B; h++) {
        yee->rest_densities[h] = NULL;
        if (!yee->halves[h].rest.components)
            continue;
        const shtc_point at = shtc_point_of(state, "EnergyDensity", SHTC_SELDOM);
        shtc_sweep_store(at.sweep, state->scratch, 1, SHTC_ZERO);
        shtc_sweep_store(at.sweep, state->scratch, 1, rest_density(at, &yee->halves[h].rest));
        yee->rest_densities[h] = at.sweep;
    }
}

static void add_part(const shtc_state *state, int component) {
    SHTC_FOR_SPANS(span, state->grid) {
        shtc_vector_add(span->count, 1, shtc_row(shtc_field_rows(state->scratch, span), component),
                        shtc_field_rows(state->scratch, span).base);
    }
}

void shtc_yee_density(const shtc_yee *yee) {
    const shtc_state *state = yee->state;
    shtc_field_clear(state->scratch);
    for (shtc_offset offset = 0; offset < SHTC_OFFSET_COUNT; offset++)
        if (yee->own_densities[offset]) {
            shtc_sweep_run(yee->own_densities[offset], state->grid);
            shtc_centre(state->scratch, 1, offset, 1, true);
            add_part(state, 1);
        }
    for (shtc_half h = SHTC_HALF_A; h <= SHTC_HALF_B; h++) {
        if (!yee->rest_densities[h])
            continue;
        const shtc_field *common = &yee->halves[h].rest.gradient;
        shtc_sweep_run(yee->rest_densities[h], state->grid);
        if (common->place == SHTC_VERTICES)
            shtc_resample(&(shtc_halo_part){common, 1, 1, NULL}, NULL, 0, state->scratch, 2);
        add_part(state, common->place == SHTC_VERTICES ? 2 : 1);
    }
}
