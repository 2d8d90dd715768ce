#include "scheme/relaxation.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

#include "scheme/duality.h"

enum { MOST_ITERATIONS = 8 };

/* A defect below this is rounding. Chasing it would only distort a step that barely moves. */
static const double TOLERANCE = 8 * DBL_EPSILON;
static const double LARGEST_STRETCH = 0.2, WORTH_A_WARNING = 1e-13;

void shtc_relaxation_describe(shtc_relaxation *relaxation, const shtc_state *state,
                              const shtc_field *increment) {
    relaxation->state = state;

    /* dE/dgamma = sum of p . d. Exact, so that gamma does not depend on the partition. */
    shtc_point at = shtc_point_of(state, "RelaxationSlope", SHTC_EVERY_STEP);
    SHTC_FOR_PARTS(part, at) {
        const shtc_values p = state->duality->load(at, part.components);
        shtc_sweep_sum_exactly(at.sweep, &relaxation->slope,
                               shtc_inner(at, p, shtc_part_load(at, part, increment)));
    }
    relaxation->slope_sweep = at.sweep;

    at = shtc_point_of(state, "RelaxationStretch", SHTC_EVERY_STEP);
    SHTC_FOR_PARTS(part, at) {
        const shtc_values stretch = shtc_times(at, shtc_sweep_scalar(at.sweep, &relaxation->change),
                                               shtc_part_load(at, part, increment));
        shtc_save_some(at, state->q, part.components, shtc_plus(at, shtc_load_state(at), stretch));
    }
    relaxation->stretch_sweep = at.sweep;
}

static double energy_slope(shtc_relaxation *relaxation) {
    shtc_grid *grid = relaxation->state->grid;
    relaxation->slope = (shtc_sum){0};
    shtc_sweep_run(relaxation->slope_sweep, grid);
    shtc_team_merge(&grid->team, &relaxation->slope, 1);
    return shtc_sum_value(&relaxation->slope) * shtc_domain_cell_volume(&grid->domain);
}

bool shtc_relax_step(shtc_relaxation *relaxation, shtc_attempt *attempt) {
    const shtc_state *state = relaxation->state;
    const double before =
        state->initial_energy + state->source_work - state->layer_loss - state->heat;
    const double work = attempt->work[SHTC_SOURCE_WORK] + attempt->work[SHTC_LAYER_WORK] +
                        attempt->work[SHTC_DAMPING_WORK];
    const double scale = fmax(fabs(state->initial_energy), state->largest_work) + fabs(work);
    double gamma = 1, defect = 0;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        defect = shtc_state_energy(state) - before - gamma * work;
        if (!(fabs(defect) > TOLERANCE * scale))
            break;
        relaxation->change = -defect / (energy_slope(relaxation) - work);
        if (!(fabs(gamma + relaxation->change - 1) <= LARGEST_STRETCH))
            break;
        shtc_sweep_run(relaxation->stretch_sweep, state->grid);
        state->duality->publish(state);
        gamma += relaxation->change;
    }
    /* While a source sets in, a step's work is most of the energy. Later steps make that up. */
    if (fabs(defect) > WORTH_A_WARNING * scale + fabs(attempt->work[SHTC_SOURCE_WORK]))
        (void)snprintf(attempt->report->warning, sizeof attempt->report->warning,
                       "relaxation left a relative energy defect of %.2g; a smaller step helps",
                       defect / scale);
    attempt->elapsed *= gamma;
    for (int account = 0; account < SHTC_ACCOUNT_COUNT; account++)
        attempt->work[account] *= gamma;
    return gamma != 1;
}
