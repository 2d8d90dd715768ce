/* The first guess of a step's increment in half b, extrapolated from the last few. */
#ifndef SHTC_SCHEME_SIMM_PREDICTOR_H
#define SHTC_SCHEME_SIMM_PREDICTOR_H

#include "scheme/inventory.h"
#include "scheme/point.h"

enum { SHTC_MAX_HISTORY = 7 };

/* Index 0 is the latest step. */
typedef struct {
    int depth;
    shtc_set set;
    shtc_field increments[SHTC_MAX_HISTORY][2]; /* by place */
    double dt[SHTC_MAX_HISTORY];                /* 0 where there is no such step */
    int used;                                   /* by the current guess */
    double weight[SHTC_MAX_HISTORY];            /* 0 beyond those */
} shtc_predictor;

void shtc_predictor_declare(shtc_predictor *predictor, const shtc_state *state, shtc_set set,
                            int depth, shtc_inventory *inventory);
void shtc_predictor_forget(shtc_predictor *predictor);

/* Chooses the weights for a step of size dt, from at most `most` earlier ones. */
void shtc_predictor_plan(shtc_predictor *predictor, double dt, int most);
shtc_values shtc_predictor_guess(shtc_point at, const shtc_predictor *predictor);

/* The step's increment takes the place of the oldest, which the guess may overwrite as it goes. */
static inline const shtc_field *shtc_predictor_vacancy(const shtc_predictor *predictor) {
    return predictor->increments[predictor->depth - 1];
}

/* Makes that the latest. */
void shtc_predictor_push(shtc_predictor *predictor, double dt);

#endif
