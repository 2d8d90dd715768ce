/* The semi-implicit scheme on the staggered grid: when the Picard iteration stops, and how steps
 * are composed to fourth order. */
#include <float.h>
#include <math.h>

#include "base/vector.h"
#include "grid/petsc.h"
#include "scheme/simm/iterate.h"
#include "scheme/simm/smoothing.h"

enum { MOST_ITERATIONS = 30, STEPS_BETWEEN_CHECKS = 8, COMPOSED_STEPS = 5 };

/* Residuals relative to the state, in the energy norm. */
static const double TOLERANCE = 1e-15;
static const double FAR = 1e-4;  /* beyond this the Hessians are renewed */
static const double NEAR = 1e-6; /* within this, one correction is usually enough */

/* Up to this Courant number a step counts as small: it is predicted, and its cells eliminated. Up
 * to half of it, every further point of the history improves the guess for every wave. */
static const double SMALL_COURANT = 1.2;
enum { SHORT_HISTORY = 4 };

typedef struct {
    shtc_iterate iterate;
    bool composed;
    shtc_field saved[2], saved_memory[2]; /* to undo the first parts of a composed step */
    PetscLogEvent residual_event, accept_event;
} simm;

static shtc_status declare(void *self, shtc_dynamics *dynamics, shtc_inventory *inventory,
                           shtc_error *error) {
    simm *scheme = self;
    scheme->composed = dynamics->method.time_order == 4;
    for (shtc_place place = SHTC_CELLS; scheme->composed && place <= SHTC_VERTICES; place++) {
        shtc_inventory_field(inventory, &scheme->saved[place], place, SHTC_PLAIN,
                             dynamics->state.block[place]->size);
        shtc_inventory_field(inventory, &scheme->saved_memory[place], place, SHTC_PLAIN,
                             dynamics->absorber.term_count[place]);
    }
    /* Memory is scarce in 3D, and the parts of a composed step are too uneven for a long history.
     */
    const bool is_short = scheme->composed || dynamics->state.stencil.dimension == 3;
    const int history = is_short ? SHORT_HISTORY : SHTC_MAX_HISTORY;
    return shtc_iterate_declare(&scheme->iterate, dynamics, history, inventory, error);
}

static shtc_status create(void *self, shtc_error *error) {
    simm *scheme = self;
    PetscErrorCode code = PetscLogEventRegister("SIMMResidual", 0, &scheme->residual_event);
    if (code == 0)
        code = PetscLogEventRegister("SIMMAccept", 0, &scheme->accept_event);
    SHTC_TRY(shtc_petsc_status(code, SHTC_INTERNAL_ERROR, "registering events", error));
    return shtc_linear_create(&scheme->iterate.linear, error);
}

static void destroy(void *self) {
    shtc_linear_destroy(&((simm *)self)->iterate.linear);
}

static void refresh(void *self) {
    simm *scheme = self;
    shtc_quadrature_refresh(&scheme->iterate.quadrature[SHTC_CELLS]);
    shtc_quadrature_refresh(&scheme->iterate.quadrature[SHTC_VERTICES]);
}

/* A composed step goes backwards in its middle, where damping becomes growth. */
static void stability(const void *self, double *oscillation, double *decay) {
    *oscillation = INFINITY;
    *decay = ((const simm *)self)->composed ? 2 : INFINITY;
}

/* speed * dt / h for the least spacing: the largest frequency times dt/2. */
static double courant_number(const shtc_dynamics *dynamics, double speed, double dt) {
    const shtc_stencil *stencil = &dynamics->state.stencil;
    return fabs(dt) * speed * stencil->stiffness * stencil->inverse_least_spacing;
}

/* Names a flaw of the failed iterate if it has one, or else the place of its largest change. */
static shtc_status explain_failure(shtc_iterate *iterate, shtc_error *error) {
    const shtc_state *state = &iterate->dynamics->state;
    shtc_error cause;
    shtc_survey_describe_largest(state, iterate->increment, &cause);
    shtc_error_set(&cause, SHTC_SOLUTION_FAILED, "%s; the largest change was in %s", error->message,
                   cause.message);
    for (shtc_place b = SHTC_CELLS; b <= SHTC_VERTICES; b++)
        shtc_vector_add(state->grid->layout.plain_points * state->block[b]->size, 1,
                        state->q[b].data, iterate->increment[b].data);
    shtc_fault fault;
    SHTC_TRY(shtc_survey_explain(state, iterate->increment, SHTC_SOLUTION_FAILED, &fault, error));
    *error = cause;
    return SHTC_SOLUTION_FAILED;
}

/* A correction leaves a residual of about its square, so solving beyond that is wasted, unless one
 * more solve can finish the step. */
static double linear_tolerance(const shtc_state *state, double residual) {
    const bool is_linear =
        state->block[SHTC_CELLS]->degree == 2 && state->block[SHTC_VERTICES]->degree == 2;
    const double useful = is_linear || residual < NEAR ? 0 : residual;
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
    if (iterations < 3 && iterate->dynamics->state.step % STEPS_BETWEEN_CHECKS != 0 &&
        iterate->predictor.used >= SHORT_HISTORY)
        return SHTC_OK;
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
        SHTC_TRY(shtc_quadrature_verify(&iterate->quadrature[place], &iterate->increment[place],
                                        raised, error));
    return SHTC_OK;
}

static shtc_status converge(simm *scheme, double courant, shtc_step_report *report,
                            shtc_error *error) {
    shtc_iterate *iterate = &scheme->iterate;
    shtc_move move = SHTC_PREDICT;
    shtc_norms norms = {0};
    double previous = INFINITY;
    for (int iteration = 0; iteration <= MOST_ITERATIONS; iteration++) {
        (void)PetscLogEventBegin(scheme->residual_event, 0, 0, 0, 0);
        shtc_iterate_evaluate(iterate, move, previous > FAR, &norms);
        (void)PetscLogEventEnd(scheme->residual_event, 0, 0, 0, 0);
        if (!isfinite(norms.residual + norms.state))
            return shtc_fail(error, SHTC_SOLUTION_FAILED, "the Picard iteration diverged");
        const double residual = norms.residual / fmax(norms.state, fmax(norms.residual, DBL_MIN));
        if (has_converged(residual, previous, courant)) {
            bool raised = false;
            SHTC_TRY(verify_quadrature(iterate, iteration, &raised, error));
            if (!raised)
                return SHTC_OK;
            move = SHTC_KEEP;
            previous = INFINITY;
            continue;
        }
        report->picard_iterations++;
        SHTC_TRY(shtc_iterate_solve(iterate, linear_tolerance(&iterate->dynamics->state, residual),
                                    &report->linear_iterations, error));
        move = SHTC_CORRECT;
        previous = residual;
    }
    return shtc_fail(error, SHTC_SOLUTION_FAILED,
                     "the Picard iteration did not converge (residual %.2g after %d iterations)",
                     previous, MOST_ITERATIONS);
}

/* One second-order step from `time`. Only the last of a composition is surveyed. */
static shtc_status substep(simm *scheme, double time, double dt, bool last, shtc_attempt *attempt,
                           shtc_error *error) {
    shtc_iterate *iterate = &scheme->iterate;
    shtc_dynamics *dynamics = iterate->dynamics;
    const double courant = courant_number(dynamics, dynamics->speeds.coupling, dt);
    shtc_sources_set_time(&dynamics->sources, time + dt / 2);
    iterate->eliminate_cells = courant <= SMALL_COURANT;
    const int history = courant <= SMALL_COURANT / 2 ? SHTC_MAX_HISTORY : SHORT_HISTORY;
    shtc_predictor_plan(&iterate->predictor, dt, iterate->eliminate_cells ? history : 0);
    SHTC_TRY(shtc_linear_prepare(&iterate->linear, dt, courant,
                                 courant_number(dynamics, dynamics->speeds.wave, dt), error));
    const shtc_status status = converge(scheme, courant, attempt->report, error);
    if (status != SHTC_OK) {
        shtc_predictor_forget(&iterate->predictor);
        return status == SHTC_SOLUTION_FAILED ? explain_failure(iterate, error) : status;
    }
    double work[SHTC_ACCOUNT_COUNT] = {0};
    if (dynamics->driven)
        shtc_ledger_close(&iterate->ledger, dynamics->state.grid, work);
    for (int account = 0; account < SHTC_ACCOUNT_COUNT; account++)
        attempt->work[account] += work[account];
    (void)PetscLogEventBegin(scheme->accept_event, 0, 0, 0, 0);
    shtc_iterate_accept(iterate, last ? &attempt->survey : NULL);
    (void)PetscLogEventEnd(scheme->accept_event, 0, 0, 0, 0);
    if (last)
        shtc_survey_merge(&attempt->survey, &dynamics->state.grid->team);
    return SHTC_OK;
}

static void copy_both(const shtc_field from[2], const shtc_field to[2]) {
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
        shtc_field_copy(&from[place], 0, &to[place], 0, from[place].components);
}

/* Suzuki's symmetric composition of five steps. Its error is far below that of the triple jump,
 * and it never leaves the step's interval. */
static shtc_status composed_step(simm *scheme, shtc_attempt *attempt, shtc_error *error) {
    const shtc_dynamics *dynamics = scheme->iterate.dynamics;
    const double outer = 1 / (4 - cbrt(4));
    copy_both(dynamics->state.q, scheme->saved);
    copy_both(dynamics->absorber.memory, scheme->saved_memory);
    shtc_status status = SHTC_OK;
    double done = 0;
    for (int part = 0; status == SHTC_OK && part < COMPOSED_STEPS; part++) {
        const double dt = attempt->dt * (part == COMPOSED_STEPS / 2 ? 1 - 4 * outer : outer);
        status = substep(scheme, dynamics->state.time + done, dt, part == COMPOSED_STEPS - 1,
                         attempt, error);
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
    const shtc_dynamics *dynamics = scheme->iterate.dynamics;
    SHTC_TRY(scheme->composed
                 ? composed_step(scheme, attempt, error)
                 : substep(scheme, dynamics->state.time, attempt->dt, true, attempt, error));
    shtc_smooth_layers(dynamics, attempt);
    return SHTC_OK;
}

const shtc_scheme shtc_simm_scheme = {.size = sizeof(simm),
                                      .declare = declare,
                                      .create = create,
                                      .destroy = destroy,
                                      .refresh = refresh,
                                      .stability = stability,
                                      .advance = advance};
