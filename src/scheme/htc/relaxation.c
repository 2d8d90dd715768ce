#include "scheme/htc/relaxation.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

#include "base/vector.h"

enum { MOST_ITERATIONS = 8 };

/* A defect below this is rounding. Chasing it would only distort a step that barely moves. */
static const double TOLERANCE = 8 * DBL_EPSILON;
static const double LARGEST_STRETCH = 0.2, WORTH_A_WARNING = 1e-13;

/* dE/dgamma = sum of p . d. Exact, so that gamma does not depend on the partition. */
static double energy_slope(const shtc_state *state, const shtc_field *increment) {
    shtc_sum slope = {0};
    SHTC_SPAN_ROWS(p, SHTC_MAX_COMPONENTS);
    SHTC_FOR_SPANS(span, state->grid) {
        const shtc_rows d = shtc_field_rows(increment, span); /* zero on padding */
        shtc_block_dual(state->block[0], span->count, shtc_state_values(state, 0, span),
                        shtc_state_materials(state, 0, span), p);
        shtc_vector_multiply(span->count, p.base, d.base, p.base);
        for (int c = 1; c < increment->components; c++)
            shtc_vector_add_product(span->count, shtc_row(p, c), shtc_row(d, c), p.base);
        shtc_sum_add(&slope, p.base, span->count);
    }
    shtc_team_merge(&state->grid->team, &slope, 1);
    return shtc_sum_value(&slope) * shtc_domain_cell_volume(&state->grid->domain);
}

bool shtc_relax_step(const shtc_state *state, const shtc_field *increment, shtc_attempt *attempt) {
    const double before = state->initial_energy + state->source_work - state->layer_loss;
    const double work = attempt->work[SHTC_SOURCE_WORK] + attempt->work[SHTC_LAYER_WORK];
    const double scale = fmax(fabs(state->initial_energy), state->largest_work) + fabs(work);
    double gamma = 1, defect = 0;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        defect = shtc_state_energy(state) - before - gamma * work;
        if (!(fabs(defect) > TOLERANCE * scale))
            break;
        const double change = -defect / (energy_slope(state, increment) - work);
        if (!(fabs(gamma + change - 1) <= LARGEST_STRETCH))
            break;
        shtc_vector_add(state->grid->layout.plain_points * increment->components, change,
                        increment->data, state->q[0].data);
        gamma += change;
    }
    if (fabs(defect) > WORTH_A_WARNING * scale)
        (void)snprintf(attempt->report->warning, sizeof attempt->report->warning,
                       "relaxation left a relative energy defect of %.2g; a smaller step helps",
                       defect / scale);
    attempt->elapsed *= gamma;
    for (int account = 0; account < SHTC_ACCOUNT_COUNT; account++)
        attempt->work[account] *= gamma;
    return gamma != 1;
}
