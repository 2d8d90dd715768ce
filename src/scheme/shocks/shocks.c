#include "scheme/shocks/shocks.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "scheme/duality.h"
#include "scheme/speed.h"

/* The largest decay times duration. A stage multiplies a wave by 1 - decay * duration, and within
 * these limits neither it nor a pair leaves more than half of a short one. */
static const double STRONGEST_STAGE = 1.5, STRONGEST_PAIR = 5.44;

/* That the fastest wave may cross before the state is sensed again. */
static const double MOST_CELLS = 2.5, MOST_CELLS_IF_SMOOTH = 5;

/* Shocks are weak while the speeds on the grid differ by no larger a share. */
static const double WEAK_SPREAD = 0.05;

/* For each cell that a step crosses. Only a solution that is blowing up asks for more. */
static const double MOST_PASSES = 256;

void shtc_shocks_declare(shtc_shocks *shocks, const shtc_state *state, const shtc_method *method,
                         const shtc_domain *domain, shtc_inventory *inventory) {
    shocks->state = state;
    shocks->method = method;
    shocks->estimates = method->name == SHTC_FDTD && method->time_order == 2 && !method->relaxation;
    for (int axis = 0; axis < domain->dimension; axis++)
        shocks->spacing[axis] = shtc_domain_spacing(domain, axis);
    shtc_shield_declare(&shocks->shield, state, domain, inventory);
    (state->system->is_fluid ? shtc_shocks_describe_fluid : shtc_shocks_describe_waves)(shocks,
                                                                                        inventory);
    shtc_inventory_record_number(inventory, &shocks->owed, "dissipation_owed");
    shtc_inventory_record_number(inventory, &shocks->interval, "dissipation_interval");
}

static void run(const shtc_shocks *shocks, shtc_sweep *sweep) {
    if (sweep)
        shtc_sweep_run(sweep, shocks->state->grid);
}

/* Cells in a unit of time, for the fastest wave. */
static double crossing_rate(const shtc_shocks *shocks) {
    return shtc_coupling_speed(shocks->state->system, shocks->measured.stiffness) *
           shocks->state->stencil.inverse_least_spacing;
}

static double spread_of_speeds(const shtc_shocks *shocks) {
    double ratio = 1;
    for (int f = 0; f < shocks->state->system->field_count; f++)
        ratio = fmax(ratio, shocks->measured.stiffness[f] * shocks->measured.softness[f]);
    return sqrt(ratio) - 1;
}

/* Returns the decay rate of the shortest wave: zero if the state is smooth, or has failed. */
static double sense(shtc_shocks *shocks, const shtc_bounds *bounds, double courant) {
    const shtc_state *state = shocks->state;
    memset(&shocks->measured, 0, sizeof shocks->measured);
    for (int f = 0; f < state->system->field_count; f++)
        shocks->measured.stiffness[f] = shocks->varying >> f & 1U ? 0 : bounds->stiffness[f];
    run(shocks, shocks->publish);
    run(shocks, shocks->measure);
    shtc_team_max(&state->grid->team, (double *)&shocks->measured,
                  2 * SHTC_MAX_FIELDS + state->system->field_count);
    shocks->sensor =
        shtc_sensor_for(state->system, shocks->method, courant, spread_of_speeds(shocks));
    shocks->sensed.at_fronts = shocks->sensed.viscosity = 0;
    run(shocks, shocks->sense);
    shtc_team_max(&state->grid->team, (double *)&shocks->sensed, 2);
    const double decay = shocks->sensed.viscosity * shocks->decay_per_viscosity;
    return shocks->sensed.at_fronts > 0 && isfinite(decay) ? decay : 0;
}

static void stage(shtc_shocks *shocks, shtc_sweep *weigh, double duration) {
    shocks->duration = duration;
    run(shocks, weigh);
    run(shocks, shocks->update);
    shocks->state->duality->follow(shocks->state);
}

/* A pair multiplies a wave by (1 - a s)(1 - b s), with a + b = x and s from 0 to 1. The product a b
 * makes that as large at s = 1 as it is negative at its least, like Chebyshev's polynomial. The
 * short stage comes first, so that no wave grows on the way. */
static void pass(shtc_shocks *shocks, double decay) {
    const double strongest = shocks->weigh_anew ? STRONGEST_PAIR : STRONGEST_STAGE;
    const double duration = fmin(shocks->owed, strongest / decay), x = decay * duration;
    shocks->owed -= duration;
    if (!shocks->weigh_anew || x <= STRONGEST_STAGE) {
        stage(shocks, shocks->weigh, duration);
        return;
    }
    const double product = (x - 2 + sqrt((x - 2) * (x - 2) + x * x)) / 2;
    const double unevenness = sqrt(fmax(x * x / 4 - product, 0)) / decay;
    stage(shocks, shocks->weigh, duration / 2 - unevenness);
    stage(shocks, shocks->weigh_anew, duration / 2 + unevenness);
}

/* How many stages' worth of viscosity may be owed. On more axes a stage is shorter, and pairs let a
 * front wait as long as in 1D. But those of higher orders would then ring along diagonals, and
 * strong ones in 3D would wrinkle. There a pair only spares a second pass. */
static double patience(const shtc_shocks *shocks) {
    const shtc_stencil *stencil = &shocks->state->stencil;
    if (!shocks->weigh_anew || shocks->method->order > 2 ||
        (stencil->dimension == 3 && spread_of_speeds(shocks) > WEAK_SPREAD))
        return 1;
    double axes = 0; /* the finest counts as 1 */
    for (int axis = 0; axis < stencil->dimension; axis++) {
        const double share = stencil->inverse_spacing[axis] / stencil->inverse_least_spacing;
        axes += share * share;
    }
    return axes;
}

/* An estimate counts from the energy before the passes. A fluid keeps its heat. */
static double energy_of(shtc_shocks *shocks) {
    const shtc_state *state = shocks->state;
    if (!shocks->estimates)
        return state->system->is_fluid ? 0 : shtc_state_energy(state);
    shtc_team_merge(&state->grid->team, &shocks->estimate, 1);
    const double lost = shtc_sum_value(&shocks->estimate);
    shocks->estimate = (shtc_sum){0};
    return -lost * shtc_domain_cell_volume(&state->grid->domain);
}

bool shtc_shocks_dissipate(shtc_shocks *shocks, const shtc_bounds *bounds, double dt,
                           double courant, double *heat) {
    shocks->owed += dt;
    if (shocks->owed + dt <= shocks->interval)
        return false;
    double decay = sense(shocks, bounds, courant);
    const bool acts = decay > 0;
    const double before = acts && !shocks->estimates ? energy_of(shocks) : 0;
    for (int passes = 1; decay > 0; passes++) {
        pass(shocks, decay);
        if (shocks->owed == 0 || passes >= fmin(MOST_PASSES * (1 + courant), INT_MAX))
            break;
        decay = sense(shocks, bounds, courant);
    }
    const double rate = crossing_rate(shocks), cells = acts ? MOST_CELLS : MOST_CELLS_IF_SMOOTH;
    const double longest = decay > 0 ? patience(shocks) * STRONGEST_STAGE / decay : INFINITY;
    shocks->interval = rate > 0 ? fmin(longest, cells / rate) : 0;
    shocks->owed = 0;
    if (acts) /* only rounding can make this negative */
        *heat += fmax(before - energy_of(shocks), 0);
    return acts;
}
