#include "analysis/wave_energy.h"

#include <math.h>

/* Sums of w, w d and w d^2, where d is the departure from the value at the grid's first point. */
typedef struct {
    double weight, first, second;
} moments;

SHTC_KERNEL static void add_moments(int count, const double *weights, const double *values,
                                    double origin, moments *total) {
    double weight = 0, first = 0, second = 0;
#pragma omp simd reduction(+ : weight, first, second) simdlen(16)
    for (int i = 0; i < count; i++) {
        const double departure = values[i] - origin;
        weight += weights[i];
        first += weights[i] * departure;
        second += weights[i] * departure * departure;
    }
    *total = (moments){total->weight + weight, total->first + first, total->second + second};
}

static double scatter(moments sums) {
    return fmax(0, sums.second - sums.first * (sums.first / sums.weight));
}

SHTC_KERNEL static void divide(int count, const double *above, const double *below, double *out) {
    SHTC_FOR_LANES(i, count) {
        out[i] = above[i] / below[i];
    }
}

SHTC_KERNEL static void scale(int count, double factor, const double *x, double *out) {
    SHTC_FOR_LANES(i, count) {
        out[i] = factor * x[i];
    }
}

/* A field's stiffness stands for its Hessian. A fluid has no such bound. */
void shtc_wave_energy_weigh(const shtc_state *state, int block, const shtc_span *span,
                            shtc_rows weights) {
    const shtc_block *own = state->block[block];
    const bool is_fluid = state->system->is_fluid;
    const bool is_constant = is_fluid || (own->degree == 2 && own->material_count == 0);
    shtc_block_bounds(own, is_constant ? SHTC_LANES : span->count,
                      shtc_state_values(state, block, span),
                      shtc_state_materials(state, block, span), weights);
    for (int f = 0; f < own->field_count; f++) {
        double *row = shtc_row(weights, SHTC_STIFFNESS + f);
        if (is_constant)
            scale(span->count, is_fluid ? 1 : 1 / *row, span->weight[own->place], row);
        else
            divide(span->count, span->weight[own->place], row, row);
    }
}

/* The scratch gets them too, but for those that are confined. `room` has a row for each. */
static shtc_rows evaluate_duals(const shtc_state *state, int block, const shtc_span *span,
                                shtc_rows room) {
    const shtc_rows duals = state->confined ? room : shtc_field_rows(&state->scratch[block], span);
    shtc_block_dual(state->block[block], span->count, shtc_state_values(state, block, span),
                    shtc_state_materials(state, block, span), duals);
    const int first = state->block[block]->first;
    const shtc_set spread = shtc_state_block_set(state, block) & state->live & ~state->confined;
    SHTC_FOR_SET(c, state->confined ? spread : 0) {
        shtc_field_set_row(&state->scratch[block], c - first, span, shtc_row(duals, c - first));
    }
    return duals;
}

enum { DUAL, STATE, KINDS };

static void share_origins(const shtc_state *state, double origins[][KINDS]) {
    const shtc_span *span = state->grid->spans.first;
    SHTC_SPAN_ROWS(room, SHTC_MAX_COMPONENTS);
    const bool leads = state->grid->team.rank == 0;
    for (int b = 0; b < state->block_count; b++) {
        const shtc_rows p = evaluate_duals(state, b, span, room),
                        q = shtc_state_values(state, b, span);
        for (int c = 0; c < state->block[b]->size; c++) {
            origins[state->block[b]->first + c][DUAL] = leads ? *shtc_row(p, c) : 0;
            origins[state->block[b]->first + c][STATE] = leads ? *shtc_row(q, c) : 0;
        }
    }
    shtc_team_add(&state->grid->team, origins[0], KINDS * state->system->component_count);
}

static void add_block(const shtc_state *state, int b, double origins[][KINDS],
                      moments sums[][KINDS]) {
    const shtc_block *block = state->block[b];
    SHTC_SPAN_ROWS(weights, SHTC_WEIGHT_ROWS);
    SHTC_SPAN_ROWS(room, SHTC_MAX_COMPONENTS);
    SHTC_FOR_SPANS(span, state->grid) {
        const shtc_rows rows[KINDS] = {evaluate_duals(state, b, span, room),
                                       shtc_state_values(state, b, span)};
        shtc_wave_energy_weigh(state, b, span, weights);
        for (int c = block->first; c < block->first + block->size; c++)
            for (int kind = DUAL; kind <= (state->system->is_fluid ? STATE : DUAL); kind++)
                add_moments(span->count, shtc_wave_energy_row(state, weights, c),
                            shtc_row(rows[kind], c - block->first), origins[c][kind],
                            &sums[c][kind]);
    }
}

shtc_wave_energy shtc_wave_energy_measure(const shtc_state *state) {
    const int n = state->system->component_count;
    double origins[SHTC_MAX_COMPONENTS][KINDS] = {{0}};
    moments sums[SHTC_MAX_COMPONENTS][KINDS] = {{{0}}};
    share_origins(state, origins);
    for (int b = 0; b < state->block_count; b++)
        add_block(state, b, origins, sums);
    shtc_team_add(&state->grid->team, (double *)sums, n * KINDS * 3);
    shtc_wave_energy energy = {0};
    for (int c = 0; c < n; c++) {
        const moments dual = sums[c][DUAL];
        const double mean = origins[c][DUAL] + dual.first / dual.weight;
        const bool varies = scatter(dual) > 0;
        double factor = state->system->components[c].multiplicity *
                        shtc_domain_cell_volume(&state->grid->domain) / 2;
        if (state->system->is_fluid) /* the Hessian is how much the dual varies with the state */
            factor *= varies ? sqrt(scatter(sums[c][STATE])) / sqrt(scatter(dual)) : 0;
        energy.half[shtc_half_of(state->system, c)] += factor * scatter(dual);
        energy.background += factor * dual.weight * mean * mean;
        energy.factor[c] = varies && !(state->confined >> c & 1U) ? factor : 0;
    }
    return energy;
}
