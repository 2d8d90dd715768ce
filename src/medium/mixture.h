/* How much a neighbourhood holds of each phase, and the mean values within each. */
#ifndef SHTC_MEDIUM_MIXTURE_H
#define SHTC_MEDIUM_MIXTURE_H

#include "medium/tape.h"

enum { SHTC_MAX_PHASES = 32 }; /* any more count as one */

typedef struct {
    int count, width;
    shtc_phase phases[SHTC_MAX_PHASES];
    double weights[SHTC_MAX_PHASES];
    double *sums; /* `width` for each phase, of weight times value */
} shtc_mixture;

/* False if memory runs out. Free its sums. */
bool shtc_mixture_create(shtc_mixture *mixture, int width);

void shtc_mixture_add(shtc_mixture *mixture, shtc_phase phase, double weight, const double *values);

/* Negative weights of a phase are kept apart from its positive ones, so that no mean divides by a
 * sum that cancels. */
void shtc_mixture_merge(shtc_mixture *mixture, double factor, const shtc_mixture *other);

static inline double shtc_mixture_value(const shtc_mixture *mixture, int phase, int index) {
    return mixture->sums[phase * mixture->width + index] / mixture->weights[phase];
}

/* Over all phases. The weights add up to 1. */
double shtc_mixture_mean(const shtc_mixture *mixture, int index);

#endif
