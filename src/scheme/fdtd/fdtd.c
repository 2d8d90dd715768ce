/* The explicit scheme on Yee's offsets. A step is a symmetric splitting: the halves take turns,
 * each flowing while the other stands still. That is symplectic, so the energy does not drift.
 *
 * One half begins and ends the step. Its last flow and the next step's first have the same force,
 * so the last is owed until the state is wanted, or else done in one sweep with that first. */
#include <math.h>

#include "scheme/fdtd/energy.h"
#include "scheme/fdtd/flow.h"
#include "scheme/relaxation.h"

enum { MOST_FLOWS = 9, STEPS_BETWEEN_CHECKS = 32, FEWEST_CELLS_TO_DERIVE = 1 << 17 };

typedef struct {
    int count;
    double weights[MOST_FLOWS];
    double oscillation_limit, decay_limit;
} splitting;

static const splitting LEAPFROG = {3, {0.5, 1, 0.5}, 2, INFINITY};

/* Omelyan, Mryglod and Folk (2002). In its backward flows damping becomes growth. */
#define XI 0.1786178958448091
#define LAMBDA (-0.2123418310626054)
#define CHI (-0.06626458266981849)
static const splitting FOURTH_ORDER = {
    9, {XI, 0.5 - LAMBDA, CHI, LAMBDA, 1 - 2 * (CHI + XI), LAMBDA, CHI, 0.5 - LAMBDA, XI}, 2.95, 8};

enum { OUTER_POWER, INNER_WORK, LEDGERS };

typedef struct {
    shtc_dynamics *dynamics;
    const splitting *splitting;
    shtc_yee yee;
    shtc_half outer; /* that begins and ends a step */

    shtc_sweep *flows[MOST_FLOWS - 1]; /* the last is the first again */
    shtc_sweep *last_and_first;        /* NULL if the outer half has damping */
    double durations[2];
    shtc_conductor_limits conductor;
    shtc_ledger ledgers[LEDGERS];
    shtc_running_work running[2]; /* by the half that flows */

    double owed;   /* the duration of the last flow, until it is done */
    bool is_stale; /* the scratch, which holds the stored duals, has been lent */

    shtc_field increment[SHTC_KIND_COUNT];
    shtc_sweep *note_start, *note_increment;
    shtc_relaxation relaxation;
} fdtd;

static shtc_half half_of_flow(const fdtd *scheme, int flow) {
    return (shtc_half)(scheme->outer ^ (unsigned)flow % 2);
}

/* The outer half flows once more whenever the state is wanted, so it is the cheaper. The choice
 * changes the result, and so must not depend on which components are live. */
static shtc_half choose_outer(const shtc_state *state) {
    const shtc_system *system = state->system;
    int costs[2] = {0};
    for (int c = 0; c < system->component_count; c++)
        costs[shtc_half_of(system, c)] += !shtc_is_proportional(state, c);
    for (int t = 0; t < system->damping.count; t++)
        costs[shtc_half_of(system, system->damping.terms[t].row)] += SHTC_MAX_COMPONENTS;
    return costs[SHTC_HALF_B] < costs[SHTC_HALF_A] ? SHTC_HALF_B : SHTC_HALF_A;
}

static void declare_running_work(fdtd *scheme, shtc_inventory *inventory) {
    const shtc_absorber *absorber = &scheme->dynamics->absorber;
    for (shtc_half h = SHTC_HALF_A; scheme->splitting->count > 3 && h <= SHTC_HALF_B; h++) {
        shtc_inventory_sparse(inventory, &scheme->running[h].layers, "layer work", SHTC_CELLS,
                              absorber->layer_regions, absorber->axis_count);
        shtc_parts_declare_heat(absorber->state, scheme->yee.halves[h].components,
                                scheme->running[h].damping, inventory);
    }
}

static void describe_flows(fdtd *scheme) {
    const int last = scheme->splitting->count - 1;
    scheme->conductor.decay_limit = scheme->splitting->decay_limit;
    shtc_flow outer = {scheme->outer, 1, scheme->durations, &scheme->ledgers[OUTER_POWER],
                       .conductor = &scheme->conductor};
    scheme->flows[0] = shtc_flow_describe(scheme->dynamics, outer);
    outer.count = 2;
    const bool merges =
        !scheme->dynamics->method.relaxation &&
        !shtc_damped_components(scheme->yee.state, scheme->yee.halves[outer.half].components);
    scheme->last_and_first = merges ? shtc_flow_describe(scheme->dynamics, outer) : NULL;
    for (int f = 1; f < last; f++) {
        const shtc_half half = half_of_flow(scheme, f);
        scheme->flows[f] = shtc_flow_describe(
            scheme->dynamics,
            (shtc_flow){half, 1, scheme->durations, &scheme->ledgers[INNER_WORK],
                        &scheme->running[half], .is_first = f <= 2, .is_last = f >= last - 2,
                        .conductor = &scheme->conductor});
    }
}

static void declare_relaxation(fdtd *scheme, shtc_inventory *inventory) {
    const shtc_state *state = scheme->yee.state;
    shtc_parts_declare(state, scheme->increment, "increment", inventory);
    shtc_point at = shtc_point_of(state, "RelaxationStart", SHTC_EVERY_STEP);
    SHTC_FOR_PARTS(part, at) {
        shtc_save_some(at, &scheme->increment[part.kind], part.components, shtc_load_state(at));
    }
    scheme->note_start = at.sweep;
    at = shtc_point_of(state, "RelaxationIncrement", SHTC_EVERY_STEP);
    SHTC_FOR_PARTS(part, at) {
        shtc_values change =
            shtc_minus(at, shtc_load_state(at), shtc_part_load(at, part, scheme->increment));
        SHTC_FOR_SET(c, part.components) {
            change.of[c] = shtc_sweep_owned(at.sweep, SHTC_CELLS, change.of[c]);
        }
        shtc_save_some(at, &scheme->increment[part.kind], part.components, change);
    }
    scheme->note_increment = at.sweep;
    shtc_relaxation_describe(&scheme->relaxation, state, scheme->increment);
}

/* Relaxation and dissipation read the duals everywhere. A small grid has too few uniform spans to
 * repay the compiling of more kernels. */
static bool may_derive(const shtc_method *method, const shtc_domain *domain) {
    return !method->relaxation && !method->dissipates &&
           shtc_domain_cell_count(domain) >= FEWEST_CELLS_TO_DERIVE;
}

static shtc_status declare(void *self, shtc_dynamics *dynamics, const shtc_domain *domain,
                           shtc_inventory *inventory, shtc_error *error) {
    (void)error;
    fdtd *scheme = self;
    scheme->dynamics = dynamics;
    scheme->splitting = dynamics->method.time_order == 2 ? &LEAPFROG : &FOURTH_ORDER;
    shtc_yee_declare(&scheme->yee, &dynamics->state, may_derive(&dynamics->method, domain),
                     inventory);
    scheme->outer = choose_outer(&dynamics->state);
    declare_running_work(scheme, inventory);
    describe_flows(scheme);
    dynamics->gauges.energy_sweep =
        shtc_yee_describe_energy(&dynamics->state, &dynamics->gauges.energy);
    shtc_yee_describe_density(&scheme->yee);
    if (dynamics->method.relaxation)
        declare_relaxation(scheme, inventory);
    shtc_inventory_record_number(inventory, &dynamics->held_rate, "held_rate");
    return SHTC_OK;
}

static void destroy(void *self) {
    shtc_yee_destroy(&((fdtd *)self)->yee);
}

static shtc_status adapt(void *self, shtc_error *error) {
    return shtc_yee_locate(&((fdtd *)self)->yee, error);
}

static void refresh(void *self) {
    fdtd *scheme = self;
    shtc_yee_publish(&scheme->yee);
    scheme->is_stale = true;
}

static void stability(const void *self, double *oscillation, double *decay) {
    const fdtd *scheme = self;
    *oscillation = scheme->splitting->oscillation_limit;
    *decay = scheme->splitting->decay_limit;
}

static void flow(fdtd *scheme, shtc_sweep *sweep, shtc_half half, double time) {
    shtc_sources_set_time(&scheme->dynamics->sources, time);
    shtc_sweep_run(sweep, scheme->dynamics->state.grid);
    shtc_yee_rest_run(&scheme->yee.halves[half].rest);
}

/* Empties the first so many ledgers into totals over all ranks. */
static void settle(fdtd *scheme, int count, double totals[][SHTC_ACCOUNT_COUNT]) {
    shtc_grid *grid = scheme->dynamics->state.grid;
    if (!shtc_dynamics_has_work(scheme->dynamics))
        return;
    shtc_team_merge(&grid->team, scheme->ledgers[0].total, count * SHTC_ACCOUNT_COUNT);
    for (int l = 0; l < count; l++) {
        for (int account = 0; account < SHTC_ACCOUNT_COUNT; account++)
            totals[l][account] = shtc_sum_value(&scheme->ledgers[l].total[account]) *
                                 shtc_domain_cell_volume(&grid->domain);
        scheme->ledgers[l] = (shtc_ledger){0};
    }
}

static void add_work(double *work, double duration, const double *power) {
    for (int account = 0; account < SHTC_ACCOUNT_COUNT; account++)
        work[account] += duration * power[account];
}

static void flow_last(fdtd *scheme, double time, double *work) {
    double power[1][SHTC_ACCOUNT_COUNT] = {{0}};
    scheme->durations[0] = scheme->owed;
    flow(scheme, scheme->flows[0], scheme->outer, time);
    settle(scheme, 1, power);
    add_work(work, scheme->owed, power[OUTER_POWER]);
    scheme->owed = 0;
}

static void pay(fdtd *scheme) {
    double work[SHTC_ACCOUNT_COUNT] = {0};
    if (scheme->owed == 0)
        return;
    flow_last(scheme, scheme->dynamics->state.time, work);
    shtc_dynamics_book(scheme->dynamics, work);
}

static void renew(fdtd *scheme) {
    if (scheme->is_stale)
        shtc_yee_renew(&scheme->yee);
    scheme->is_stale = false;
}

static void complete(void *self, shtc_purpose purpose) {
    fdtd *scheme = self;
    pay(scheme);
    if (purpose == SHTC_TO_EXAMINE)
        scheme->is_stale = true;
    else if (shtc_yee_joined(&scheme->yee))
        renew(scheme);
}

/* All flows but the last, in pairs. Each half's time stands still in the other's flows. */
static void split(fdtd *scheme, shtc_attempt *attempt) {
    const shtc_state *state = &scheme->dynamics->state;
    const double *weights = scheme->splitting->weights, dt = attempt->dt, owed = scheme->owed;
    double elapsed[2] = {0}, totals[LEDGERS][SHTC_ACCOUNT_COUNT] = {{0}},
           paid[SHTC_ACCOUNT_COUNT] = {0};
    for (int f = 0; f < scheme->splitting->count - 1; f++) {
        const bool pays = f == 0 && owed != 0;
        if (f % 2 == 0 && !shtc_sources_change_rows(&scheme->dynamics->sources))
            shtc_backend_begin_chain(state->backend);
        scheme->durations[0] = owed;
        scheme->durations[pays] = weights[f] * dt;
        flow(scheme, pays ? scheme->last_and_first : scheme->flows[f], half_of_flow(scheme, f),
             state->time + elapsed[1 - f % 2] * dt);
        if (f % 2 == 1)
            shtc_backend_end_chain(state->backend, state->grid);
        elapsed[f % 2] += weights[f];
    }
    settle(scheme, LEDGERS, totals);
    add_work(paid, owed, totals[OUTER_POWER]);
    shtc_dynamics_book(scheme->dynamics, paid);
    scheme->owed = weights[0] * dt;
    add_work(attempt->work, scheme->owed, totals[OUTER_POWER]);
    add_work(attempt->work, 1, totals[INNER_WORK]);
}

static shtc_status advance(void *self, shtc_attempt *attempt, shtc_error *error) {
    (void)error;
    fdtd *scheme = self;
    shtc_dynamics *dynamics = scheme->dynamics;
    const shtc_state *state = &dynamics->state;
    const bool relaxes = dynamics->method.relaxation;
    attempt->lacks_bounds = (state->step + 1) % STEPS_BETWEEN_CHECKS != 0;
    if (!scheme->last_and_first)
        pay(scheme);
    scheme->conductor = shtc_conductor_limits_of(attempt->dt, scheme->splitting->decay_limit);
    renew(scheme);
    if (relaxes)
        shtc_sweep_run(scheme->note_start, state->grid);
    split(scheme, attempt);
    if (relaxes || !attempt->lacks_bounds)
        flow_last(scheme, state->time + attempt->dt, attempt->work);
    if (relaxes) {
        shtc_sweep_run(scheme->note_increment, state->grid);
        (void)shtc_relax_step(&scheme->relaxation, attempt);
    }
    if (!attempt->lacks_bounds) {
        shtc_dynamics_bound(dynamics);
        scheme->is_stale = !shtc_state_is_linear(state); /* its speeds are measured next */
    }
    return SHTC_OK;
}

const shtc_scheme shtc_fdtd_scheme = {.size = sizeof(fdtd),
                                      .declare = declare,
                                      .destroy = destroy,
                                      .adapt = adapt,
                                      .refresh = refresh,
                                      .complete = complete,
                                      .stability = stability,
                                      .advance = advance};
