#include "scheme/simm/predictor.h"

#include <math.h>
#include <string.h>

void shtc_predictor_declare(shtc_predictor *predictor, const shtc_state *state, shtc_set set,
                            int depth, shtc_inventory *inventory) {
    predictor->depth = depth;
    predictor->set = set;
    for (int age = 0; age < depth; age++) {
        shtc_inventory_parts(inventory, state, predictor->increments[age], "increment of b", set);
        for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
            shtc_inventory_record_field(inventory, &predictor->increments[age][place],
                                        "increment_%d", age);
        shtc_inventory_record_number(inventory, &predictor->dt[age], "increment_%d_dt", age);
    }
}

/* A failed iterate may not be finite, and no weight of zero would hide that. */
void shtc_predictor_forget(shtc_predictor *predictor) {
    memset(predictor->dt, 0, sizeof predictor->dt);
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
        shtc_field_clear(&shtc_predictor_vacancy(predictor)[place]);
}

/* Lagrange extrapolation of increment / dt between the steps' midpoints. Returns the sum of the
 * sizes of the weights. */
static double weigh(shtc_predictor *predictor, double dt) {
    double middle[SHTC_MAX_HISTORY], end = 0, gain = 0;
    memset(predictor->weight, 0, sizeof predictor->weight);
    for (int age = 0; age < predictor->used; age++) {
        middle[age] = end - predictor->dt[age] / 2;
        end -= predictor->dt[age];
    }
    for (int age = 0; age < predictor->used; age++) {
        double weight = 1;
        for (int other = 0; other < predictor->used; other++)
            if (other != age)
                weight *= (dt / 2 - middle[other]) / (middle[age] - middle[other]);
        predictor->weight[age] = weight * dt / predictor->dt[age];
        gain += fabs(weight);
    }
    return gain;
}

/* From n equal steps the gain is 2^n - 1. Far more than that, as after very short steps, would
 * mostly amplify noise. */
void shtc_predictor_plan(shtc_predictor *predictor, double dt, int most) {
    predictor->used = 0;
    while (predictor->used < most && predictor->used < predictor->depth &&
           predictor->dt[predictor->used] != 0)
        predictor->used++;
    while (!(weigh(predictor, dt) <= ldexp(16, predictor->used)))
        predictor->used--;
}

shtc_values shtc_predictor_guess(shtc_point at, const shtc_predictor *predictor) {
    shtc_values guess = {0};
    for (int age = 0; age < predictor->depth; age++)
        guess = shtc_plus(at, guess,
                          shtc_times(at, shtc_sweep_scalar(at.sweep, &predictor->weight[age]),
                                     shtc_load(at, predictor->increments[age], predictor->set)));
    return guess;
}

void shtc_predictor_push(shtc_predictor *predictor, double dt) {
    for (int age = predictor->depth - 1; age > 0; age--) {
        for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
            shtc_field_swap(&predictor->increments[age][place],
                            &predictor->increments[age - 1][place]);
        predictor->dt[age] = predictor->dt[age - 1];
    }
    predictor->dt[0] = dt;
}
