/* The semi-implicit scheme on the staggered grid: when the Picard iteration stops, and how steps
 * are composed to fourth order. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "scheme/conductor.h"
#include "scheme/flaw.h"
#include "scheme/simm/iterate.h"
#include "scheme/simm/layer_filter.h"

enum { MOST_ITERATIONS = 30, STEPS_BETWEEN_CHECKS = 8, COMPOSED_STEPS = 5 };

/* Residuals relative to the state, in the energy norm. */
static const double TOLERANCE = 1e-15;
static const double FAR = 1e-4;        /* beyond this the Hessians are renewed */
static const double NONLINEARITY = 10; /* times its square: what a correction may leave of one */
static const double NEAR = 1e-6;       /* within this, one correction is usually enough */

/* Up to this Courant number a step counts as small: it is predicted, and its half a eliminated. Up
 * to half of it, every further point of the history improves the guess for every wave. */
static const double SMALL_COURANT = 1.2;
enum { SHORT_HISTORY = 4 };

typedef struct {
    shtc_iterate iterate;
    shtc_layer_filter filter;
    bool composed, damps_a;
    shtc_field saved[2], saved_memory[2]; /* to undo the first parts of a composed step */
    shtc_sweep *show_path;                /* puts start * q + d into the state's scratch */
    double start;
} simm;

/* Output needs two components on the cells, and potentials one on either place. */
static void declare_scratch(simm *scheme, shtc_state *state, shtc_inventory *inventory) {
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
        const int size = state->block[place]->size,
                  least = place == SHTC_CELLS || scheme->filter.components ? 2 : 1;
        shtc_inventory_field(inventory, &state->scratch[place], "scratch", place, SHTC_HALOED,
                             size > least ? size : least);
        state->scratch[place].mostly_zero = state->q[place].mostly_zero;
    }
}

static shtc_status declare(void *self, shtc_dynamics *dynamics, const shtc_domain *domain,
                           shtc_inventory *inventory, shtc_error *error) {
    simm *scheme = self;
    shtc_state *state = &dynamics->state;
    shtc_layer_filter_declare(&scheme->filter, dynamics);
    declare_scratch(scheme, state, inventory);
    scheme->composed = dynamics->method.time_order == 4;
    if (scheme->composed) {
        shtc_inventory_parts(inventory, state, scheme->saved, "saved state", SHTC_EVERY_COMPONENT);
        shtc_absorber_declare_like_memory(&dynamics->absorber, scheme->saved_memory, "saved memory",
                                          inventory);
    }
    /* Memory is scarce in 3D, and the parts of a composed step are too uneven for a long history.
     */
    const int history =
        scheme->composed || domain->dimension == 3 ? SHORT_HISTORY : SHTC_MAX_HISTORY;
    SHTC_TRY(shtc_iterate_declare(&scheme->iterate, dynamics, domain, history, inventory, error));
    scheme->damps_a = shtc_damped_components(state, scheme->iterate.halves.set[SHTC_HALF_A]) != 0;
    const shtc_point at = shtc_point_of(state, "SIMMFailure", SHTC_SELDOM);
    const shtc_values start =
        shtc_times(at, shtc_sweep_scalar(at.sweep, &scheme->start), shtc_load_state(at));
    shtc_save(at, state->scratch, SHTC_EVERY_COMPONENT,
              shtc_plus(at, start, shtc_iterate_increment(at, &scheme->iterate)));
    scheme->show_path = at.sweep;
    return SHTC_OK;
}

static shtc_status create(void *self, shtc_error *error) {
    return shtc_linear_create(&((simm *)self)->iterate.linear, error);
}

static void destroy(void *self) {
    shtc_linear_destroy(&((simm *)self)->iterate.linear);
}

static void refresh(void *self) {
    shtc_iterate_refresh(&((simm *)self)->iterate);
}

/* A composed step goes backwards in its middle, where damping becomes growth. */
static const double COMPOSED_DECAY_LIMIT = 2;

static void stability(const void *self, double *oscillation, double *decay) {
    *oscillation = INFINITY;
    *decay = ((const simm *)self)->composed ? COMPOSED_DECAY_LIMIT : INFINITY;
}

static void show_path(simm *scheme, double start) {
    const shtc_state *state = &scheme->iterate.halves.dynamics->state;
    scheme->start = start;
    shtc_field_clear(&state->scratch[SHTC_CELLS]);
    shtc_field_clear(&state->scratch[SHTC_VERTICES]);
    shtc_sweep_run(scheme->show_path, state->grid);
}

/* Names a flaw of the failed iterate if it has one, or else the place of its largest change. */
static shtc_status explain_failure(simm *scheme, shtc_error *error) {
    const shtc_state *state = &scheme->iterate.halves.dynamics->state;
    shtc_error cause;
    show_path(scheme, 0);
    shtc_flaw_describe_largest(state, state->scratch, &cause);
    shtc_error_set(&cause, SHTC_SOLUTION_FAILED, "%s; the largest change was in %s", error->message,
                   cause.message);
    show_path(scheme, 1);
    shtc_fault fault;
    SHTC_TRY(shtc_flaw_explain(state, state->scratch, SHTC_SOLUTION_FAILED, &fault, error));
    *error = cause;
    return SHTC_SOLUTION_FAILED;
}

/* A correction leaves a residual of about its square, so solving beyond that is wasted, unless one
 * more solve can finish the step. */
static double linear_tolerance(const shtc_state *state, double residual) {
    const double useful = shtc_state_is_linear(state) || residual < NEAR ? 0 : residual;
    return fmin(fmax(0.9 * TOLERANCE / residual, useful), 1e-2);
}

/* K amplifies the rounding of p~ by the Courant number, which can put TOLERANCE out of reach. That
 * noise does not drift, but an unfinished iteration of the same size would, so one more correction
 * is made within it. A formula that cancels rounds worse still, and the iteration then stalls. */
static bool has_converged(double residual, double previous, double courant) {
    const double noise = TOLERANCE * fmax(1, courant / 2);
    return residual <= TOLERANCE || fmax(residual, previous) <= noise ||
           (residual > previous / 2 && residual < 100 * noise);
}

static shtc_status verify_quadrature(shtc_iterate *iterate, int iterations, bool *raised,
                                     shtc_error *error) {
    /* While steps converge at once, the increments change little from one to the next. */
    if (iterations < 3 && iterate->halves.dynamics->state.step % STEPS_BETWEEN_CHECKS != 0 &&
        iterate->predictor.used >= SHORT_HISTORY)
        return SHTC_OK;
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
        SHTC_TRY(shtc_quadrature_verify(&iterate->quadrature[place], raised, error));
    return SHTC_OK;
}

static shtc_status converge(simm *scheme, double courant, shtc_step_report *report,
                            shtc_error *error) {
    shtc_iterate *iterate = &scheme->iterate;
    shtc_move move = SHTC_PREDICT;
    const shtc_norms *squares = &iterate->norms;
    double previous = INFINITY;
    for (int iteration = 0; iteration <= MOST_ITERATIONS; iteration++) {
        shtc_iterate_evaluate(iterate, move, previous > FAR);
        if (!isfinite(squares->residual + squares->state))
            return shtc_fail(error, SHTC_SOLUTION_FAILED, "the Picard iteration diverged");
        const double residual =
            sqrt(squares->residual) / fmax(sqrt(fmax(squares->state, squares->residual)), DBL_MIN);
        const bool is_done = has_converged(residual, previous, courant);
        if (iterate->linear.is_chebyshev && isfinite(previous))
            shtc_spectrum_learn(
                &iterate->linear.spectrum,
                is_done || residual < NONLINEARITY * previous * previous ? 0 : residual / previous);
        if (is_done) {
            bool raised = false;
            SHTC_TRY(verify_quadrature(iterate, iteration, &raised, error));
            if (!raised)
                return SHTC_OK;
            shtc_field_clear(&iterate->linear.solution); /* stay, with the finer rule */
            move = SHTC_CORRECT;
            previous = INFINITY;
            continue;
        }
        report->picard_iterations++;
        SHTC_TRY(shtc_iterate_solve(iterate,
                                    linear_tolerance(&iterate->halves.dynamics->state, residual),
                                    &report->linear_iterations, error));
        move = SHTC_CORRECT;
        previous = residual;
    }
    return shtc_fail(error, SHTC_SOLUTION_FAILED,
                     "the Picard iteration did not converge (residual %.2g after %d iterations)",
                     previous, MOST_ITERATIONS);
}

/* One second-order step from `time`. */
static shtc_status substep(simm *scheme, double time, double dt, shtc_step_report *report,
                           shtc_error *error) {
    shtc_iterate *iterate = &scheme->iterate;
    shtc_dynamics *dynamics = iterate->halves.dynamics;
    iterate->halves.dt = dt;
    const double courant = shtc_courant_number(&iterate->halves, dynamics->speeds.coupling) +
                           fabs(dt) / 2 * dynamics->speeds.oscillation;
    const double stiffest =
        courant + fabs(dt) / 2 * (dynamics->speeds.decay + dynamics->speeds.conduction);
    const int history = stiffest <= SMALL_COURANT / 2 ? SHTC_MAX_HISTORY
                        : stiffest <= SMALL_COURANT   ? SHORT_HISTORY
                                                      : 0;
    iterate->eliminates_a = courant <= SMALL_COURANT && !scheme->damps_a;
    shtc_sources_set_time(&dynamics->sources, time + dt / 2);
    shtc_predictor_plan(&iterate->predictor, dt, history);
    SHTC_TRY(shtc_linear_prepare(&iterate->linear, error));
    shtc_status status = converge(scheme, stiffest, report, error);
    if (status == SHTC_OK) {
        shtc_iterate_accept(iterate);
        return SHTC_OK;
    }
    status = status == SHTC_SOLUTION_FAILED ? explain_failure(scheme, error) : status;
    shtc_predictor_forget(&iterate->predictor);
    return status;
}

static void copy_both(const shtc_field from[2], const shtc_field to[2]) {
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
        if (to[place].mostly_zero)
            shtc_field_copy(&from[place], 0, &to[place], 0, to[place].components);
        else
            memcpy(to[place].data, from[place].data,
                   (size_t)shtc_field_bytes(&to[place], &to[place].grid->layout));
}

/* Suzuki's symmetric composition of five steps. Its error is far below that of the triple jump,
 * and it never leaves the step's interval. */
static shtc_status composed_step(simm *scheme, shtc_attempt *attempt, shtc_error *error) {
    const shtc_dynamics *dynamics = scheme->iterate.halves.dynamics;
    const double outer = 1 / (4 - cbrt(4));
    copy_both(dynamics->state.q, scheme->saved);
    copy_both(dynamics->absorber.memory, scheme->saved_memory);
    shtc_status status = SHTC_OK;
    double done = 0;
    scheme->iterate.halves.shortest_decay = shtc_shortest_decay(attempt->dt, COMPOSED_DECAY_LIMIT);
    for (int part = 0; status == SHTC_OK && part < COMPOSED_STEPS; part++) {
        const double dt = attempt->dt * (part == COMPOSED_STEPS / 2 ? 1 - 4 * outer : outer);
        status = substep(scheme, dynamics->state.time + done, dt, attempt->report, error);
        done += dt;
    }
    if (status != SHTC_OK) {
        copy_both(scheme->saved, dynamics->state.q);
        copy_both(scheme->saved_memory, dynamics->absorber.memory);
    }
    return status;
}

static shtc_status advance(void *self, shtc_attempt *attempt, shtc_error *error) {
    simm *scheme = self;
    shtc_dynamics *dynamics = scheme->iterate.halves.dynamics;
    SHTC_TRY(scheme->composed
                 ? composed_step(scheme, attempt, error)
                 : substep(scheme, dynamics->state.time, attempt->dt, attempt->report, error));
    shtc_dynamics_conclude(dynamics, attempt);
    shtc_layer_filter_apply(&scheme->filter, attempt);
    return SHTC_OK;
}

const shtc_scheme shtc_simm_scheme = {.size = sizeof(simm),
                                      .declare = declare,
                                      .create = create,
                                      .destroy = destroy,
                                      .refresh = refresh,
                                      .stability = stability,
                                      .advance = advance};
