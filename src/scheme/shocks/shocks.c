#include "scheme/shocks/shocks.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "scheme/fdtd/duals.h"
#include "scheme/speed.h"

/* The largest decay times duration. From 2 on, a pass would add energy. */
static const double STRONGEST_PASS = 1.5;

/* That the fastest wave may cross before the state is sensed again. */
static const double MOST_CELLS = 2.5, MOST_CELLS_IF_SMOOTH = 5;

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

/* Returns how long a pass can be: infinite if the state is smooth, or has failed. */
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
    return shocks->sensed.at_fronts > 0 && decay > 0 && isfinite(decay) ? STRONGEST_PASS / decay
                                                                        : INFINITY;
}

static void pass(shtc_shocks *shocks, double duration) {
    const shtc_yee *yee = shocks->state->yee;
    shocks->duration = duration;
    run(shocks, shocks->weigh);
    run(shocks, shocks->update);
    for (shtc_half h = SHTC_HALF_A; yee && h <= SHTC_HALF_B; h++)
        shtc_yee_rest_run(&yee->halves[h].rest);
    shocks->owed -= duration;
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
    double longest = sense(shocks, bounds, courant);
    const bool acts = isfinite(longest);
    const double before = acts && !shocks->estimates ? energy_of(shocks) : 0;
    for (int passes = 1; isfinite(longest); passes++) {
        pass(shocks, fmin(shocks->owed, longest));
        if (shocks->owed == 0 || passes >= fmin(MOST_PASSES * (1 + courant), INT_MAX))
            break;
        longest = sense(shocks, bounds, courant);
    }
    const double rate = crossing_rate(shocks), cells = acts ? MOST_CELLS : MOST_CELLS_IF_SMOOTH;
    shocks->interval = rate > 0 ? fmin(longest, cells / rate) : 0;
    shocks->owed = 0;
    if (acts) /* only rounding can make this negative */
        *heat += fmax(before - energy_of(shocks), 0);
    return acts;
}
