/* The first guess of a step's increment, extrapolated from the last few. Single precision is ample
 * for a guess, and halves its memory and traffic. */
#ifndef SHTC_SCHEME_SIMM_PREDICTOR_H
#define SHTC_SCHEME_SIMM_PREDICTOR_H

#include "scheme/inventory.h"

#ifndef SHTC_HISTORY_DEPTH
#define SHTC_HISTORY_DEPTH 4
#endif

/* Index 0 is the latest step. */
typedef struct {
    shtc_field increments[SHTC_HISTORY_DEPTH][2];
    double dt[SHTC_HISTORY_DEPTH]; /* 0 where there is no such step */
    int used;                      /* by the current guess */
    double weight[SHTC_HISTORY_DEPTH];
} shtc_predictor;

void shtc_predictor_declare(shtc_predictor *predictor, const shtc_state *state,
                            shtc_inventory *inventory);
void shtc_predictor_forget(shtc_predictor *predictor);

/* Chooses the weights for a step of size dt, from at most `depth` earlier ones. */
void shtc_predictor_plan(shtc_predictor *predictor, double dt, int depth);
void shtc_predictor_guess(const shtc_predictor *predictor, shtc_place place, const shtc_span *span,
                          double *increment);

/* Makes room for a finished step, whose increment is then stored span by span. */
void shtc_predictor_push(shtc_predictor *predictor, double dt);
void shtc_predictor_store(const shtc_predictor *predictor, shtc_place place, const shtc_span *span,
                          const double *increment);

#endif
