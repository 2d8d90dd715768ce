#include "scheme/simm/predictor.h"

#include <math.h>
#include <string.h>

#include "base/vector.h"

void shtc_predictor_declare(shtc_predictor *predictor, const shtc_state *state, int depth,
                            shtc_inventory *inventory) {
    predictor->depth = depth;
    for (int age = 0; age < depth; age++) {
        shtc_field *field = &predictor->increments[age];
        shtc_inventory_field(inventory, field, SHTC_VERTICES, SHTC_PLAIN,
                             state->block[SHTC_VERTICES]->size);
        shtc_inventory_record_field(inventory, field, "increment_%d", age);
        shtc_inventory_record_number(inventory, &predictor->dt[age], "increment_%d_dt", age);
    }
}

void shtc_predictor_forget(shtc_predictor *predictor) {
    memset(predictor->dt, 0, sizeof predictor->dt);
}

/* Lagrange extrapolation of increment / dt between the steps' midpoints. Returns the sum of the
 * sizes of the weights. */
static double weigh(shtc_predictor *predictor, double dt) {
    double middle[SHTC_MAX_HISTORY], end = 0, gain = 0;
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

void shtc_predictor_guess(const shtc_predictor *predictor, const shtc_span *span,
                          double *increment) {
    const ptrdiff_t count = (ptrdiff_t)span->count * predictor->increments[0].components;
    const double *rows[SHTC_MAX_HISTORY];
    for (int age = 0; age < predictor->used; age++)
        rows[age] = shtc_field_rows(&predictor->increments[age], span).base;
    if (predictor->used == 0)
        memset(increment, 0, (size_t)count * sizeof *increment);
    else
        shtc_vector_combine(count, predictor->used, predictor->weight, rows, increment);
}

void shtc_predictor_push(shtc_predictor *predictor, double dt) {
    for (int age = predictor->depth - 1; age > 0; age--) {
        shtc_field_swap(&predictor->increments[age], &predictor->increments[age - 1]);
        predictor->dt[age] = predictor->dt[age - 1];
    }
    predictor->dt[0] = dt;
}
