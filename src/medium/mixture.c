#include "medium/mixture.h"

#include <stdlib.h>

bool shtc_mixture_create(shtc_mixture *mixture, int width) {
    mixture->count = 0;
    mixture->width = width;
    mixture->sums = malloc((size_t)SHTC_MAX_PHASES * (size_t)(width + 1) * sizeof(double));
    return mixture->sums != NULL;
}

/* The last two places take all that is left of either sign. */
static int place_of(shtc_mixture *mixture, shtc_phase phase, bool is_negative) {
    const bool is_full = mixture->count >= SHTC_MAX_PHASES - 2;
    const shtc_phase key = phase - is_negative, overflow = 1 - is_negative;
    for (int p = 0; p < mixture->count; p++)
        if (mixture->phases[p] == key || (is_full && mixture->phases[p] == overflow))
            return p;
    const int p = mixture->count++;
    mixture->phases[p] = is_full ? overflow : key;
    mixture->weights[p] = 0;
    for (int i = 0; i < mixture->width; i++)
        mixture->sums[p * mixture->width + i] = 0;
    return p;
}

static void accumulate(shtc_mixture *mixture, shtc_phase phase, double weight, double factor,
                       const double *values) {
    if (weight == 0)
        return;
    const int p = place_of(mixture, phase | 1U, weight < 0);
    mixture->weights[p] += weight;
    for (int i = 0; i < mixture->width; i++)
        mixture->sums[p * mixture->width + i] += factor * values[i];
}

void shtc_mixture_add(shtc_mixture *mixture, shtc_phase phase, double weight,
                      const double *values) {
    accumulate(mixture, phase, weight, weight, values);
}

void shtc_mixture_merge(shtc_mixture *mixture, double factor, const shtc_mixture *other) {
    for (int p = 0; p < other->count; p++)
        accumulate(mixture, other->phases[p], factor * other->weights[p], factor,
                   other->sums + (ptrdiff_t)p * other->width);
}

double shtc_mixture_mean(const shtc_mixture *mixture, int index) {
    double sum = 0;
    for (int p = 0; p < mixture->count; p++)
        sum += mixture->sums[p * mixture->width + index];
    return sum;
}
