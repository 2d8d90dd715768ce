#include "scheme/simm/predictor.h"

#include <math.h>

enum { DEPTH = SHTC_HISTORY_DEPTH };

/* Equal steps give weights whose sizes add up to 2^DEPTH - 1. Far more than that, as after a very
 * short step, would mostly amplify noise. */
static const double LARGEST_GAIN = 16 << DEPTH;

void shtc_predictor_declare(shtc_predictor *predictor, const shtc_state *state,
                            shtc_inventory *inventory) {
    for (int age = 0; age < DEPTH; age++) {
        for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
            shtc_field *field = &predictor->increments[age][place];
            shtc_inventory_field(inventory, field, place, SHTC_SINGLE, state->block[place]->size);
            shtc_inventory_record_field(inventory, field, "increment_%d", age);
        }
        shtc_inventory_record_number(inventory, &predictor->dt[age], "increment_%d_dt", age);
    }
}

void shtc_predictor_forget(shtc_predictor *predictor) {
    for (int age = 0; age < DEPTH; age++)
        predictor->dt[age] = 0;
}

/* Lagrange extrapolation of increment / dt between the steps' midpoints. Returns the gain. */
static double weigh(shtc_predictor *predictor, double dt) {
    double middle[DEPTH], end = 0, gain = 0;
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

void shtc_predictor_plan(shtc_predictor *predictor, double dt, int depth) {
    predictor->used = 0;
    while (predictor->used < depth && predictor->used < DEPTH &&
           predictor->dt[predictor->used] != 0)
        predictor->used++;
    while (!(weigh(predictor, dt) <= LARGEST_GAIN))
        predictor->used--;
}

SHTC_INLINE void blend(ptrdiff_t count, int used, const double *weights, const float *const *rows,
                       double *out) {
    double weight[DEPTH];
    const float *row[DEPTH];
    for (int age = 0; age < used; age++) {
        weight[age] = weights[age];
        row[age] = rows[age];
    }
#pragma omp simd
    for (ptrdiff_t i = 0; i < count; i++) {
        double sum = 0;
        SHTC_UNROLL for (int age = 0; age < used; age++) {
            sum += weight[age] * row[age][i];
        }
        out[i] = sum;
    }
}

SHTC_KERNEL static void extrapolate(ptrdiff_t count, int used, const double *weights,
                                    const float *const *rows, double *out) {
    SHTC_UNROLL for (int known = 0; known <= DEPTH; known++) {
        if (used == known)
            blend(count, known, weights, rows, out);
    }
}

void shtc_predictor_guess(const shtc_predictor *predictor, shtc_place place, const shtc_span *span,
                          double *increment) {
    const float *rows[DEPTH];
    for (int age = 0; age < DEPTH; age++)
        rows[age] = shtc_field_singles(&predictor->increments[age][place], span);
    extrapolate((ptrdiff_t)span->count * predictor->increments[0][place].components,
                predictor->used, predictor->weight, rows, increment);
}

void shtc_predictor_push(shtc_predictor *predictor, double dt) {
    for (int age = DEPTH - 1; age > 0; age--) {
        for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
            shtc_field_swap(&predictor->increments[age][place],
                            &predictor->increments[age - 1][place]);
        predictor->dt[age] = predictor->dt[age - 1];
    }
    predictor->dt[0] = dt;
}

SHTC_KERNEL static void narrow(ptrdiff_t count, const double *in, float *out) {
#pragma omp simd
    for (ptrdiff_t i = 0; i < count; i++)
        out[i] = fabs(in[i]) < 1e38 ? (float)in[i] : 0;
}

void shtc_predictor_store(const shtc_predictor *predictor, shtc_place place, const shtc_span *span,
                          const double *increment) {
    const shtc_field *latest = &predictor->increments[0][place];
    narrow((ptrdiff_t)span->count * latest->components, increment,
           shtc_field_singles(latest, span));
}
