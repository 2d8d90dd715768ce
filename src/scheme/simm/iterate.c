#include "scheme/simm/iterate.h"

#include <math.h>
#include <string.h>

#include "base/vector.h"
#include "scheme/simm/flux.h"

/* dp~/dd is the integral of s * Hessian(q + s d), for which one point at 2/3 is exact to second
 * order. The iteration is then Newton's method for all practical purposes. */
static const double HESSIAN_POINT = 2.0 / 3;

enum { RESIDUAL_SQUARED, STATE_SQUARED, SUM_COUNT };

shtc_status shtc_iterate_declare(shtc_iterate *iterate, shtc_dynamics *dynamics, int history,
                                 shtc_inventory *inventory, shtc_error *error) {
    shtc_state *state = &dynamics->state;
    iterate->dynamics = dynamics;
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
        const int size = state->block[place]->size;
        shtc_inventory_field(inventory, &state->scratch[place], place, SHTC_HALOED, size);
        shtc_inventory_field(inventory, &iterate->next_memory[place], place, SHTC_PLAIN,
                             dynamics->absorber.term_count[place]);
        shtc_quadrature_declare(&iterate->quadrature[place], state, place, inventory);
    }
    shtc_inventory_field(inventory, &iterate->increment[SHTC_CELLS], SHTC_CELLS, SHTC_PLAIN,
                         state->block[SHTC_CELLS]->size);
    shtc_predictor_declare(&iterate->predictor, state, history, inventory);
    return shtc_linear_declare(&iterate->linear, dynamics, inventory, error);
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

/* One sweep's options, and what it sums. */
typedef struct {
    shtc_iterate *iterate;
    const shtc_state *state;
    shtc_move move;
    bool renew_hessians;
    double sums[SUM_COUNT];
} sweep;

static shtc_rows hessian_of(const sweep *work, shtc_place place, const shtc_span *span) {
    return shtc_field_rows(&work->iterate->linear.schur.hessian[place], span);
}

static shtc_rows increment_of(const sweep *work, shtc_place place, const shtc_span *span) {
    return shtc_field_rows(&work->iterate->increment[place], span);
}

static shtc_rows duals_of(const sweep *work, shtc_place place, const shtc_span *span) {
    return shtc_field_rows(&work->state->scratch[place], span);
}

static ptrdiff_t value_count(const shtc_state *state, shtc_place place, const shtc_span *span) {
    return (ptrdiff_t)state->block[place]->size * span->count;
}

static void average_duals(sweep *work, shtc_place place, const shtc_span *span) {
    const shtc_iterate *iterate = work->iterate;
    const shtc_block *block = work->state->block[place];
    const shtc_path path =
        shtc_quadrature_path(&iterate->quadrature[place], &iterate->increment[place], span);
    const shtc_rows duals = duals_of(work, place, span);
    shtc_quadrature_average(&iterate->quadrature[place], span->count, path, duals);
    shtc_state_begin_duals(work->state, place, span);
    if (!work->renew_hessians)
        return;
    shtc_block_hessian(block, span->count, path, HESSIAN_POINT, hessian_of(work, place, span));
    for (int c = 0; c < block->size; c++) {
        const int field = shtc_system_field_of(work->state->system, block->first + c);
        const double stiffness = iterate->dynamics->survey.stiffness[field];
        work->sums[STATE_SQUARED] += size_squared(
            span->count, span->mask[place], shtc_row(path.q, c), shtc_row(duals, c), 1 / stiffness);
    }
}

static void flux_increment(const sweep *work, shtc_place place, shtc_coupling terms,
                           const shtc_span *span, shtc_rows flux, shtc_forcing *forcing) {
    const shtc_iterate *iterate = work->iterate;
    terms.scale = -iterate->linear.schur.dt;
    shtc_flux_increment(iterate->dynamics, place, terms, span, flux, forcing,
                        &iterate->next_memory[place]);
}

static void book(const sweep *work, shtc_place place, const shtc_span *span,
                 const shtc_forcing *forcing) {
    shtc_ledger_book(&work->iterate->ledger, forcing, duals_of(work, place, span),
                     span->weight[place], work->iterate->linear.schur.dt);
}

/* d_v += Ev^-1 dp */
static void move_vertices(sweep *work, const shtc_span *span) {
    const shtc_rows increment = increment_of(work, SHTC_VERTICES, span);
    if (work->move == SHTC_PREDICT)
        shtc_predictor_guess(&work->iterate->predictor, span, increment.base);
    if (work->move == SHTC_CORRECT)
        shtc_block_correct(work->state->block[SHTC_VERTICES], span->count,
                           hessian_of(work, SHTC_VERTICES, span),
                           shtc_field_rows(&work->iterate->linear.solution, span), increment);
    average_duals(work, SHTC_VERTICES, span);
}

/* d_c -= dt/2 C dp, with dp in the vertices' scratch */
static void move_cells(sweep *work, const shtc_span *span) {
    const shtc_schur *schur = &work->iterate->linear.schur;
    const shtc_rows increment = increment_of(work, SHTC_CELLS, span);
    if (work->move == SHTC_PREDICT)
        memset(increment.base, 0,
               (size_t)value_count(work->state, SHTC_CELLS, span) * sizeof(double));
    if (work->move == SHTC_CORRECT)
        shtc_schur_couple(
            schur, SHTC_CELLS,
            (shtc_coupling){.scale = -schur->dt / 2, .factor = 1, .addend = increment}, span,
            increment);
    average_duals(work, SHTC_CELLS, span);
}

static void eliminate_cells(sweep *work, const shtc_span *span) {
    shtc_forcing forcing;
    const shtc_coupling terms = {.wanted_soon = shtc_state_values(work->state, SHTC_CELLS, span)};
    flux_increment(work, SHTC_CELLS, terms, span, increment_of(work, SHTC_CELLS, span), &forcing);
    average_duals(work, SHTC_CELLS, span);
    book(work, SHTC_CELLS, span, &forcing);
}

/* Leaves -r in the rhs, and sums r . Ev r. */
static void vertex_residual(sweep *work, const shtc_span *span) {
    const shtc_rows shortfall = shtc_field_rows(&work->iterate->linear.rhs, span);
    shtc_forcing forcing;
    SHTC_SPAN_ROWS(square, 1);
    const shtc_coupling terms = {
        .factor = -1,
        .addend = increment_of(work, SHTC_VERTICES, span),
        .wanted_soon = shtc_schur_wanted(&work->iterate->linear.schur, SHTC_VERTICES, span)};
    flux_increment(work, SHTC_VERTICES, terms, span, shortfall, &forcing);
    book(work, SHTC_VERTICES, span, &forcing);
    shtc_block_square(work->state->block[SHTC_VERTICES], span->count,
                      hessian_of(work, SHTC_VERTICES, span), shortfall, square.base);
    work->sums[RESIDUAL_SQUARED] +=
        shtc_vector_dot(span->count, span->mask[SHTC_VERTICES], square.base);
}

/* Leaves d - r in the increment and -Ec r in place of p~, and sums r . Ec r. */
static void cell_residual(sweep *work, const shtc_span *span) {
    const shtc_block *block = work->state->block[SHTC_CELLS];
    const ptrdiff_t count = value_count(work->state, SHTC_CELLS, span);
    const shtc_rows increment = increment_of(work, SHTC_CELLS, span);
    const shtc_rows weighted = duals_of(work, SHTC_CELLS, span);
    shtc_forcing forcing;
    SHTC_SPAN_ROWS(room, SHTC_MAX_COMPONENTS / 2);
    const shtc_rows shortfall = {room.base, span->count};
    memcpy(shortfall.base, increment.base, (size_t)count * sizeof(double));
    flux_increment(work, SHTC_CELLS, (shtc_coupling){0}, span, increment, &forcing);
    book(work, SHTC_CELLS, span, &forcing);
    shtc_vector_combine(count, 2, (const double[]){1, -1},
                        (const double *const[]){increment.base, shortfall.base}, shortfall.base);
    shtc_block_multiply(block, span->count, hessian_of(work, SHTC_CELLS, span), shortfall,
                        weighted);
    for (int c = 0; c < block->size; c++)
        work->sums[RESIDUAL_SQUARED] +=
            shtc_vector_dot(span->count, shtc_row(shortfall, c), shtc_row(weighted, c));
    shtc_state_begin_duals(work->state, SHTC_CELLS, span);
}

static void over_spans(sweep *work, void (*visit)(sweep *, const shtc_span *)) {
    SHTC_FOR_SPANS(span, work->state->grid) {
        visit(work, span);
    }
}

/* The order matters: a sweep overwrites scratch that the one before it reads. */
void shtc_iterate_evaluate(shtc_iterate *iterate, shtc_move move, bool renew_hessians,
                           shtc_norms *norms) {
    const shtc_state *state = &iterate->dynamics->state;
    sweep work = {iterate, state, move, renew_hessians, {0}};
    iterate->increment[SHTC_VERTICES] = *shtc_predictor_vacancy(&iterate->predictor);
    iterate->ledger = (shtc_ledger){0};
    iterate->linear.stale = iterate->linear.stale || renew_hessians;
    if (!iterate->eliminate_cells) {
        if (move == SHTC_CORRECT)
            shtc_schur_spread(&iterate->linear.schur, &iterate->linear.solution);
        over_spans(&work, move_cells);
    }
    over_spans(&work, move_vertices);
    shtc_state_finish_duals(state, SHTC_VERTICES);
    if (iterate->eliminate_cells)
        over_spans(&work, eliminate_cells);
    shtc_state_finish_duals(state, SHTC_CELLS);
    over_spans(&work, vertex_residual);
    if (!iterate->eliminate_cells)
        over_spans(&work, cell_residual);
    shtc_team_add(&state->grid->team, work.sums, SUM_COUNT);
    norms->residual = sqrt(work.sums[RESIDUAL_SQUARED]);
    if (renew_hessians)
        norms->state = sqrt(work.sums[STATE_SQUARED]);
}

/* S dp = W (-r_v - dt/2 C^T Ec r_c), and K from cells to vertices is -C^T. */
shtc_status shtc_iterate_solve(shtc_iterate *iterate, double tolerance, int *iterations,
                               shtc_error *error) {
    shtc_linear *linear = &iterate->linear;
    if (iterate->eliminate_cells)
        SHTC_FOR_SPANS(span, linear->rhs.grid) {
            shtc_schur_weigh(span, linear->rhs.components, shtc_field_rows(&linear->rhs, span));
        }
    else
        shtc_schur_gather(&linear->schur, -linear->schur.dt / 2, NULL, &linear->rhs);
    return shtc_linear_solve(linear, tolerance, iterations, error);
}

void shtc_iterate_accept(shtc_iterate *iterate, shtc_survey *survey) {
    const shtc_state *state = &iterate->dynamics->state;
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
        shtc_field_swap(&iterate->dynamics->absorber.memory[place], &iterate->next_memory[place]);
        SHTC_FOR_SPANS(span, state->grid) {
            const ptrdiff_t count = value_count(state, place, span);
            double *increment = shtc_field_rows(&iterate->increment[place], span).base;
            if (place == SHTC_VERTICES)
                shtc_vector_add(count, 1, shtc_field_rows(&iterate->linear.rhs, span).base,
                                increment);
            shtc_vector_add(count, 1, increment, shtc_state_values(state, place, span).base);
            if (survey)
                shtc_survey_span(survey, state, place, span);
        }
    }
    shtc_predictor_push(&iterate->predictor, iterate->linear.schur.dt);
}
