#include "scheme/solver.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/subnormal.h"
#include "scheme/flaw.h"
#include "scheme/live.h"
#include "scheme/scheme.h"

enum {
    MOST_HALVINGS = 12,
    CALM_STEPS = 8 /* at a reduced size, before the next larger one is tried */
};

struct shtc_solver {
    shtc_problem problem;
    shtc_stepper stepper;
    double time_carry; /* the rounding error of the state's time */
    double halvings;   /* of the step size, after failures */
    double calm_steps; /* since `halvings` changed */
    bool is_unchecked; /* the latest step did not look for flaws */
};

static void fill_coordinates(const shtc_state *state, int b) {
    const shtc_block *block = state->block[b];
    SHTC_SPAN_ROWS(at, 3);
    for (int m = 0; m < block->material_count; m++) {
        if (block->materials[m].definition != SHTC_A_COORDINATE)
            continue;
        SHTC_FOR_SPANS(span, state->grid) {
            shtc_grid_coordinates(state->grid, span, block->materials[m].offset, at);
            memcpy(shtc_row(shtc_state_materials(state, b, span), m),
                   shtc_row(at, block->materials[m].axis), (size_t)span->count * sizeof(double));
        }
    }
}

static shtc_status declare(shtc_solver *solver, MPI_Comm comm, shtc_error *error) {
    shtc_inventory *inventory = &solver->stepper.inventory;
    SHTC_TRY(
        shtc_agree(comm, shtc_stepper_declare(&solver->stepper, &solver->problem, error), error));
    shtc_inventory_record_number(inventory, &solver->time_carry, "time_carry");
    shtc_inventory_record_number(inventory, &solver->halvings, "step_halvings");
    shtc_inventory_record_number(inventory, &solver->calm_steps, "calm_steps");
    return SHTC_OK;
}

static shtc_status equip(shtc_stepper *stepper, shtc_error *error) {
    SHTC_TRY(shtc_inventory_allocate(&stepper->inventory, stepper->dynamics.state.grid, error));
    shtc_shield_create(&stepper->shocks.shield);
    return stepper->scheme->create ? stepper->scheme->create(stepper->self, error) : SHTC_OK;
}

static shtc_status build(shtc_solver *solver, MPI_Comm comm, const shtc_problem *problem,
                         shtc_error *error) {
    shtc_dynamics *dynamics = &solver->stepper.dynamics;
    shtc_state *state = &dynamics->state;
    solver->problem = *problem;
    SHTC_TRY(declare(solver, comm, error));
    SHTC_TRY(shtc_grid_create(comm, &problem->domain, state->stencil.reach, &state->grid, error));
    SHTC_TRY(shtc_agree(comm, shtc_absorber_create(&dynamics->absorber, error), error));
    SHTC_TRY(shtc_sources_create(&dynamics->sources, error));
    SHTC_TRY(equip(&solver->stepper, error));
    for (int b = 0; b < state->block_count; b++)
        fill_coordinates(state, b);
    return SHTC_OK;
}

shtc_status shtc_solver_create(MPI_Comm comm, const shtc_problem *problem, shtc_solver **solver,
                               shtc_error *error) {
    *solver = calloc(1, sizeof **solver);
    shtc_status status = shtc_agree(comm, *solver ? SHTC_OK : shtc_fail_memory(error), error);
    if (status == SHTC_OK && *solver)
        status = build(*solver, comm, problem, error);
    if (status != SHTC_OK) {
        shtc_solver_destroy(*solver);
        *solver = NULL;
    }
    return status;
}

void shtc_solver_destroy(shtc_solver *solver) {
    if (!solver)
        return;
    shtc_stepper *stepper = &solver->stepper;
    if (stepper->self && stepper->scheme->destroy)
        stepper->scheme->destroy(stepper->self);
    shtc_stepper_release(stepper);
    free(solver);
}

shtc_state *shtc_solver_state(shtc_solver *solver) {
    return &solver->stepper.dynamics.state;
}

const shtc_record *shtc_solver_records(const shtc_solver *solver, int *count) {
    *count = solver->stepper.inventory.record_count;
    return solver->stepper.inventory.records;
}

shtc_status shtc_solver_compile(shtc_solver *solver, shtc_error *why) {
    const shtc_state *state = shtc_solver_state(solver);
    return shtc_backend_compile(state->backend, state->grid->team.comm, false, why);
}

/* The caller has written to components that the sweeps leave out. */
static shtc_status enliven(shtc_solver *solver, shtc_set components, shtc_error *error) {
    shtc_stepper *stepper = &solver->stepper;
    const shtc_state *state = &stepper->dynamics.state;
    const bool was_compiled = shtc_backend_is_compiled(state->backend);
    solver->problem.excited = state->live | components;
    if (stepper->scheme->destroy)
        stepper->scheme->destroy(stepper->self);
    SHTC_TRY(declare(solver, state->grid->team.comm, error));
    SHTC_TRY(equip(stepper, error));
    if (was_compiled)
        (void)shtc_solver_compile(solver, &(shtc_error){0});
    return SHTC_OK;
}

static shtc_status renew(shtc_solver *solver, shtc_fault *fault, shtc_error *error) {
    shtc_stepper *stepper = &solver->stepper;
    shtc_dynamics *dynamics = &stepper->dynamics;
    const shtc_state *state = &dynamics->state;
    const shtc_set lacking = shtc_live_lacks(state);
    SHTC_TRY(lacking ? enliven(solver, lacking, error) : SHTC_OK);
    for (int b = 0; b < state->block_count; b++)
        if (!state->materials[b].span_offsets) {
            shtc_field_pad(&state->materials[b]);
            shtc_field_fold(&dynamics->state.materials[b]);
        }
    shtc_inventory_touch(&stepper->inventory);
    for (int b = 0; b < state->block_count; b++)
        shtc_field_pad(&state->q[b]);
    shtc_dynamics_bound(dynamics);
    dynamics->bounds = dynamics->next_bounds;
    if (!shtc_bounds_are_sound(&dynamics->bounds))
        SHTC_TRY(shtc_flaw_explain(state, state->q, SHTC_BAD_INPUT, fault, error));
    dynamics->speeds = shtc_speeds_of(&dynamics->speedometer, &dynamics->bounds);
    shtc_absorber_match(&dynamics->absorber, &dynamics->speedometer, &state->grid->domain);
    shtc_absorber_tune(&dynamics->absorber);
    SHTC_TRY(shtc_confinement_locate(state, &stepper->inventory, error));
    SHTC_TRY(stepper->scheme->adapt ? stepper->scheme->adapt(stepper->self, error) : SHTC_OK);
    stepper->scheme->refresh(stepper->self);
    if (dynamics->held_rate == 0 ||
        shtc_stepper_check_step(stepper, &state->grid->domain, &(shtc_fault){0},
                                &(shtc_error){0}) != SHTC_OK)
        shtc_dynamics_hold_step(dynamics);
    return shtc_stepper_check_step(stepper, &state->grid->domain, fault, error);
}

shtc_status shtc_solver_refresh(shtc_solver *solver, shtc_fault *fault, shtc_error *error) {
    *fault = (shtc_fault){.component = -1};
    const uint64_t mode = shtc_subnormals_flush();
    const shtc_status status = renew(solver, fault, error);
    shtc_subnormals_restore(mode);
    return status;
}

shtc_status shtc_solver_start(shtc_solver *solver, shtc_fault *fault, shtc_error *error) {
    shtc_state *state = shtc_solver_state(solver);
    shtc_absorber_forget(&solver->stepper.dynamics.absorber);
    solver->stepper.dynamics.held_rate = 0;
    SHTC_TRY(shtc_solver_refresh(solver, fault, error));
    shtc_absorber_hold_background(&solver->stepper.dynamics.absorber);
    state->initial_energy = shtc_state_energy(state);
    if (!isfinite(state->initial_energy))
        return shtc_fail(error, SHTC_BAD_INPUT, "the energy of the initial data is not finite");
    shtc_sources *sources = &solver->stepper.dynamics.sources;
    shtc_sources_set_time(sources, state->time + shtc_solver_step_size(solver) / 2);
    return shtc_sources_check(sources, SHTC_BAD_INPUT, fault, error);
}

double shtc_solver_step_size(const shtc_solver *solver) {
    return ldexp(shtc_stepper_step_size(&solver->stepper), -(int)solver->halvings);
}

/* Leapfrog turns the frequency w into 2 asin(w dt/2)/dt, and higher orders change it less. */
double shtc_solver_highest_frequency(const shtc_solver *solver) {
    const shtc_speeds *speeds = &solver->stepper.dynamics.speeds;
    const double dt = shtc_solver_step_size(solver);
    return asin(fmin((speeds->frequency + speeds->oscillation) * dt / 2, 1)) / (M_PI * dt);
}

/* Stretches a step slightly rather than leave a sliver, and keeps its size where only rounding
 * separates it from the limit, so that a snapshot time on the regular steps changes nothing. */
static double next_size(const shtc_solver *solver, double limit, bool *lands) {
    const shtc_dynamics *dynamics = &solver->stepper.dynamics;
    const double dt = shtc_solver_step_size(solver);
    const double remaining = (limit - dynamics->state.time) - solver->time_carry;
    const double rounding = 4 * DBL_EPSILON * fabs(limit);
    const double stretch = dynamics->method.relaxation ? 1e-2 : 1e-6;
    *lands = isfinite(limit) && remaining <= dt * (1 + stretch) + rounding;
    return *lands && fabs(remaining - dt) > rounding ? remaining : dt;
}

static void dissipate(shtc_stepper *stepper, shtc_attempt *attempt) {
    shtc_dynamics *dynamics = &stepper->dynamics;
    double heat = 0;
    if (!shtc_shocks_dissipate(&stepper->shocks, &dynamics->bounds, attempt->elapsed,
                               shtc_dynamics_courant(dynamics, attempt->elapsed), &heat))
        return;
    attempt->work[SHTC_DAMPING_WORK] -= heat;
    if (stepper->scheme->follow)
        stepper->scheme->follow(stepper->self);
    if (!attempt->lacks_bounds)
        shtc_dynamics_bound(dynamics);
}

static shtc_status attempt_step(shtc_solver *solver, double limit, shtc_attempt *attempt,
                                shtc_error *error) {
    shtc_step_report *report = attempt->report;
    shtc_dynamics *dynamics = &solver->stepper.dynamics;
    for (;;) {
        dynamics->ledger = (shtc_ledger){0};
        dynamics->next_bounds = dynamics->bounds;
        const double dt = next_size(solver, limit, &report->landed);
        *attempt = (shtc_attempt){.dt = dt, .elapsed = dt, .report = report};
        const shtc_status status =
            solver->stepper.scheme->advance(solver->stepper.self, attempt, error);
        if (status == SHTC_OK && dynamics->method.dissipates)
            dissipate(&solver->stepper, attempt);
        if (status != SHTC_SOLUTION_FAILED)
            return status;
        while (shtc_solver_step_size(solver) > 0.75 * dt && solver->halvings <= MOST_HALVINGS)
            solver->halvings++;
        if (solver->halvings > MOST_HALVINGS)
            return shtc_fail(error, status, "%s, even with a step of %.3g", error->message, dt);
        solver->calm_steps = 0;
        (void)snprintf(report->warning, sizeof report->warning,
                       "a step of %.4g failed and was retried at %.4g: %.400s", dt,
                       shtc_solver_step_size(solver), error->message);
    }
}

static void accept(shtc_solver *solver, const shtc_attempt *attempt, double limit) {
    shtc_dynamics *dynamics = &solver->stepper.dynamics;
    shtc_state *state = &dynamics->state;
    const double addend = attempt->elapsed + solver->time_carry, time = state->time + addend;
    shtc_step_report *report = attempt->report;
    report->landed = report->landed || time >= limit;
    report->dt = attempt->elapsed;
    solver->time_carry = report->landed ? 0 : addend - (time - state->time);
    state->time = report->landed ? limit : time;
    state->step++;
    shtc_dynamics_book(dynamics, attempt->work);
    solver->is_unchecked = attempt->lacks_bounds;
    dynamics->bounds = dynamics->next_bounds;
    if (!shtc_state_is_linear(state) && !attempt->lacks_bounds) {
        dynamics->speeds = shtc_speeds_of(&dynamics->speedometer, &dynamics->bounds);
        shtc_dynamics_hold_step(dynamics);
    }
    if (solver->halvings > 0 && ++solver->calm_steps >= CALM_STEPS) {
        solver->halvings--;
        solver->calm_steps = 0;
    }
}

/* Fails if a step has, or if the next bounds show a flaw. */
static shtc_status judge(const shtc_dynamics *dynamics, shtc_status status, shtc_error *error) {
    shtc_fault fault;
    if (status == SHTC_OK && !shtc_bounds_are_sound(&dynamics->next_bounds))
        status = shtc_flaw_explain(&dynamics->state, dynamics->state.q, SHTC_SOLUTION_FAILED,
                                   &fault, error);
    if (status == SHTC_SOLUTION_FAILED) /* a bad source is the better explanation */
        (void)shtc_sources_check(&dynamics->sources, status, &fault, error);
    return status;
}

shtc_status shtc_solver_complete(shtc_solver *solver, shtc_purpose purpose, shtc_error *error) {
    shtc_stepper *stepper = &solver->stepper;
    if (!stepper->scheme->complete)
        return SHTC_OK;
    const bool checks = purpose == SHTC_TO_EXAMINE && solver->is_unchecked;
    const uint64_t mode = shtc_subnormals_flush();
    stepper->scheme->complete(stepper->self, purpose);
    if (checks)
        shtc_dynamics_bound(&stepper->dynamics);
    const shtc_status status = checks ? judge(&stepper->dynamics, SHTC_OK, error) : SHTC_OK;
    shtc_subnormals_restore(mode);
    solver->is_unchecked &= !checks;
    if (status != SHTC_OK)
        shtc_error_prefix(error,
                          "by step %lld, time %.9g: ", (long long)stepper->dynamics.state.step,
                          stepper->dynamics.state.time);
    return status;
}

shtc_status shtc_solver_step(shtc_solver *solver, double limit, shtc_step_report *report,
                             shtc_error *error) {
    const shtc_state *state = shtc_solver_state(solver);
    report->picard_iterations = report->linear_iterations = 0;
    report->warning[0] = '\0';
    shtc_attempt attempt = {.report = report};
    const uint64_t mode = shtc_subnormals_flush();
    const shtc_status status =
        judge(&solver->stepper.dynamics, attempt_step(solver, limit, &attempt, error), error);
    shtc_subnormals_restore(mode);
    if (status == SHTC_OK)
        accept(solver, &attempt, limit);
    else
        shtc_error_prefix(error, "step %lld, from time %.9g: ", (long long)state->step + 1,
                          state->time);
    return status;
}
