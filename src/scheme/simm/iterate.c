#include "scheme/simm/iterate.h"

#include <math.h>

#include "base/vector.h"

/* dp~/dd is the integral of s * Hessian(q + s d), for which one point at 2/3 is exact to second
 * order. The iteration is then Newton's method for all practical purposes. */
static const double HESSIAN_POINT = 2.0 / 3;

enum { RESIDUAL_SQUARED, STATE_SQUARED, SUM_COUNT };

shtc_status shtc_iterate_declare(shtc_iterate *iterate, shtc_dynamics *dynamics,
                                 shtc_inventory *inventory, shtc_error *error) {
    shtc_state *state = &dynamics->state;
    iterate->dynamics = dynamics;
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
        const int size = state->block[place]->size;
        shtc_inventory_field(inventory, &state->scratch[place], place, SHTC_HALOED, size);
        shtc_inventory_field(inventory, &iterate->increment[place], place, SHTC_PLAIN, size);
        shtc_inventory_field(inventory, &iterate->next_memory[place], place, SHTC_PLAIN,
                             dynamics->absorber.term_count[place]);
        shtc_quadrature_declare(&iterate->quadrature[place], state, place, inventory);
    }
    shtc_predictor_declare(&iterate->predictor, state, inventory);
    return shtc_linear_declare(&iterate->linear, dynamics, inventory, error);
}

/* d_c -= dt/2 C dp,  d_v += Ev^-1 dp */
static void correct(const shtc_iterate *iterate, shtc_place place, const shtc_span *span,
                    shtc_rows increment) {
    const shtc_schur *schur = &iterate->linear.schur;
    const shtc_block *block = iterate->dynamics->state.block[place];
    SHTC_SPAN_ROWS(change, SHTC_MAX_COMPONENTS / 2);
    if (place == SHTC_VERTICES)
        shtc_block_solve(block, span->count, shtc_field_rows(&schur->hessian[place], span),
                         shtc_field_rows(&iterate->linear.solution, span), change);
    for (int c = 0; c < block->size; c++) {
        if (place == SHTC_CELLS)
            shtc_schur_couple(schur, place, c, -schur->dt / 2, span, change.base);
        shtc_vector_add(span->count, 1, shtc_row(change, place == SHTC_CELLS ? 0 : c),
                        shtc_row(increment, c));
    }
}

/* Rounding perturbs the state by about eps |q|, and the duals by about eps |p|. In the energy norm
 * the squares of these sizes are about |p q| and p^2 / stiffness. */
SHTC_KERNEL static double size_squared(int count, const double *mask, const double *q,
                                       const double *p, double compliance) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < (count & -SHTC_LANES); i++) {
        const double by_state = fabs(q[i]), by_dual = compliance * fabs(p[i]);
        sum += mask[i] * fabs(p[i]) * (by_state > by_dual ? by_state : by_dual);
    }
    return sum;
}

static void average_duals(const shtc_iterate *iterate, shtc_place place, shtc_move move,
                          bool renew_hessians, double sums[SUM_COUNT]) {
    const shtc_state *state = &iterate->dynamics->state;
    const shtc_block *block = state->block[place];
    const double compliance =
        1 /
        iterate->dynamics->survey.bound[place == SHTC_CELLS ? SHTC_BOUND_CELL : SHTC_BOUND_VERTEX];
    SHTC_FOR_SPANS(span, state->grid) {
        const shtc_path path =
            shtc_quadrature_path(&iterate->quadrature[place], &iterate->increment[place], span);
        const shtc_rows duals = shtc_field_rows(&state->scratch[place], span);
        if (move == SHTC_PREDICT)
            shtc_predictor_guess(&iterate->predictor, place, span, path.increment.base);
        else if (move == SHTC_CORRECT)
            correct(iterate, place, span, path.increment);
        shtc_quadrature_average(&iterate->quadrature[place], span->count, path, duals);
        if (!renew_hessians)
            continue;
        shtc_block_hessian(block, span->count, path, HESSIAN_POINT,
                           shtc_field_rows(&iterate->linear.schur.hessian[place], span));
        for (int c = 0; c < block->size; c++)
            sums[STATE_SQUARED] += size_squared(span->count, span->mask[place], shtc_row(path.q, c),
                                                shtc_row(duals, c), compliance);
    }
}

/* Adds dt times the source and the layers' memory to a component's flux increment. */
static void drive(const shtc_iterate *iterate, shtc_place place, int component,
                  const shtc_span *span, double *flux, shtc_power *power) {
    const shtc_dynamics *dynamics = iterate->dynamics;
    const shtc_state *state = &dynamics->state;
    const shtc_absorber *absorber = &dynamics->absorber;
    const double dt = iterate->linear.schur.dt;
    const double *dual = shtc_row(shtc_field_rows(&state->scratch[place], span), component);
    SHTC_SPAN_ROWS(rate, 1);
    if (shtc_sources_evaluate(&dynamics->sources, state->block[place]->first + component, span,
                              rate.base)) {
        shtc_vector_add(span->count, dt, rate.base, flux);
        shtc_power_add(power, SHTC_SOURCE_WORK, dual, rate.base);
    }
    for (int t = 0; t < absorber->term_count[place]; t++) {
        const shtc_absorbed_term *term = &absorber->terms[place][t];
        if (term->component != component || !shtc_absorber_reaches(absorber, term, span))
            continue;
        const double *psi = shtc_row(shtc_field_rows(&absorber->memory[place], span), t);
        shtc_state_couple(state, place, component, &term->row, 1, span, rate.base);
        shtc_absorber_midpoint(absorber, place, t, span, dt, rate.base, psi, rate.base);
        shtc_vector_add(span->count, dt, rate.base, flux);
        shtc_power_add(power, SHTC_LAYER_WORK, dual, rate.base);
        shtc_vector_combine(span->count, 2, (const double[]){2, -1},
                            (const double *const[]){rate.base, psi},
                            shtc_row(shtc_field_rows(&iterate->next_memory[place], span), t));
    }
}

/* flux = dt (S - K p~) */
static void flux_increment(shtc_iterate *iterate, shtc_place place, const shtc_span *span,
                           shtc_rows flux) {
    const shtc_state *state = &iterate->dynamics->state;
    const double dt = iterate->linear.schur.dt;
    shtc_power power;
    shtc_power_begin(&power, span);
    for (int c = 0; c < state->block[place]->size; c++) {
        shtc_state_couple(state, place, c, NULL, -dt, span, shtc_row(flux, c));
        if (iterate->dynamics->driven)
            drive(iterate, place, c, span, shtc_row(flux, c), &power);
    }
    shtc_ledger_book(&iterate->ledger, &power, span->weight[place], dt);
}

/* Leaves -r in the rhs. Returns r . Ev r. */
static double vertex_residual(shtc_iterate *iterate, const shtc_span *span) {
    const shtc_block *block = iterate->dynamics->state.block[SHTC_VERTICES];
    const ptrdiff_t count = (ptrdiff_t)block->size * span->count;
    const shtc_rows shortfall = shtc_field_rows(&iterate->linear.rhs, span);
    SHTC_SPAN_ROWS(room, SHTC_MAX_COMPONENTS / 2);
    flux_increment(iterate, SHTC_VERTICES, span, shortfall);
    shtc_vector_add(count, -1, shtc_field_rows(&iterate->increment[SHTC_VERTICES], span).base,
                    shortfall.base);
    shtc_block_multiply(block, span->count,
                        shtc_field_rows(&iterate->linear.schur.hessian[SHTC_VERTICES], span),
                        shortfall, (shtc_rows){room.base, span->count});
    return shtc_vector_dot(count, shortfall.base, room.base);
}

/* (flux, increment) becomes (flux - increment, flux) */
SHTC_KERNEL static void take_flux(ptrdiff_t count, double *flux, double *increment) {
    SHTC_FOR_LANES(i, count) {
        const double shortfall = flux[i] - increment[i];
        increment[i] = flux[i];
        flux[i] = shortfall;
    }
}

/* Leaves -Ec r in the cells' scratch, in place of p~. Returns r . Ec r. */
static double cell_residual(shtc_iterate *iterate, const shtc_span *span) {
    const shtc_state *state = &iterate->dynamics->state;
    const shtc_block *block = state->block[SHTC_CELLS];
    const shtc_rows weighted = shtc_field_rows(&state->scratch[SHTC_CELLS], span);
    SHTC_SPAN_ROWS(room, SHTC_MAX_COMPONENTS / 2);
    const shtc_rows shortfall = {room.base, span->count};
    flux_increment(iterate, SHTC_CELLS, span, shortfall);
    take_flux((ptrdiff_t)block->size * span->count, shortfall.base,
              shtc_field_rows(&iterate->increment[SHTC_CELLS], span).base);
    shtc_block_multiply(block, span->count,
                        shtc_field_rows(&iterate->linear.schur.hessian[SHTC_CELLS], span),
                        shortfall, weighted);
    double sum = 0;
    for (int c = 0; c < block->size; c++)
        sum += shtc_vector_dot(span->count, shtc_row(shortfall, c), shtc_row(weighted, c));
    return sum;
}

/* The order of the places matters: each sweep overwrites scratch that the one before it reads. */
void shtc_iterate_evaluate(shtc_iterate *iterate, shtc_move move, bool renew_hessians,
                           shtc_norms *norms) {
    const shtc_state *state = &iterate->dynamics->state;
    double sums[SUM_COUNT] = {0};
    if (move == SHTC_CORRECT)
        shtc_schur_spread(&iterate->linear.schur, &iterate->linear.solution);
    average_duals(iterate, SHTC_CELLS, move, renew_hessians, sums);
    average_duals(iterate, SHTC_VERTICES, move, renew_hessians, sums);
    iterate->linear.stale = iterate->linear.stale || renew_hessians;
    const shtc_halo_part duals[2] = {shtc_state_scratch_duals(state, SHTC_CELLS),
                                     shtc_state_scratch_duals(state, SHTC_VERTICES)};
    shtc_halo_exchange(duals, 2);
    iterate->ledger = (shtc_ledger){0};
    SHTC_FOR_SPANS(span, state->grid) {
        sums[RESIDUAL_SQUARED] += vertex_residual(iterate, span);
    }
    SHTC_FOR_SPANS(span, state->grid) {
        sums[RESIDUAL_SQUARED] += cell_residual(iterate, span);
    }
    shtc_team_add(&state->grid->team, sums, SUM_COUNT);
    norms->residual = sqrt(sums[RESIDUAL_SQUARED]);
    if (renew_hessians)
        norms->state = sqrt(sums[STATE_SQUARED]);
}

/* S dp = W (-r_v - dt/2 C^T Ec r_c), and K from cells to vertices is -C^T. */
shtc_status shtc_iterate_solve(shtc_iterate *iterate, double tolerance, int *iterations,
                               shtc_error *error) {
    shtc_linear *linear = &iterate->linear;
    shtc_schur_gather(&linear->schur, -linear->schur.dt / 2, NULL, &linear->rhs);
    return shtc_linear_solve(linear, tolerance, iterations, error);
}

void shtc_iterate_accept(shtc_iterate *iterate, shtc_survey *survey) {
    const shtc_state *state = &iterate->dynamics->state;
    shtc_predictor_push(&iterate->predictor, iterate->linear.schur.dt);
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
        shtc_field_swap(&iterate->dynamics->absorber.memory[place], &iterate->next_memory[place]);
        SHTC_FOR_SPANS(span, state->grid) {
            const ptrdiff_t count = (ptrdiff_t)state->block[place]->size * span->count;
            double *increment = shtc_field_rows(&iterate->increment[place], span).base;
            if (place == SHTC_VERTICES)
                shtc_vector_add(count, 1, shtc_field_rows(&iterate->linear.rhs, span).base,
                                increment);
            shtc_vector_add(count, 1, increment, shtc_state_values(state, place, span).base);
            shtc_predictor_store(&iterate->predictor, place, span, increment);
            if (survey)
                shtc_survey_span(survey, state, place, span);
        }
    }
}
