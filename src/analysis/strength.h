/* How strong a formula in position and time gets at each point during a run. An estimate, for
 * pictures. Nothing here needs a grid. */
#ifndef SHTC_ANALYSIS_STRENGTH_H
#define SHTC_ANALYSIS_STRENGTH_H

#include "formula/formula.h"

enum { SHTC_STRENGTH_BATCH = 256 };

typedef struct {
    shtc_formula_term terms[SHTC_MAX_TERMS];
    double peaks[SHTC_MAX_TERMS]; /* of the terms' signals */
    int count;
    double end_time;
} shtc_strength;

/* Destroy it even after a failure. */
shtc_status shtc_strength_create(const shtc_formula *formula, double end_time,
                                 shtc_strength *strength, shtc_error *error);
void shtc_strength_destroy(shtc_strength *strength);

/* At up to SHTC_STRENGTH_BATCH points. Terms add in squares, so sin(k x - w t) has strength 1. */
void shtc_strength_evaluate(const shtc_strength *strength, int count,
                            const double *const position[3], double *values);

#endif
