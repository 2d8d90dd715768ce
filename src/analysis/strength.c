#include "analysis/strength.h"

#include <math.h>

enum { SIGNAL_TIMES = 4096, REST_TIMES = 48 };

/* The largest magnitudes at so many times, spread by the golden ratio to match no period. */
static void find_peaks(const shtc_formula *formula, int times, double end_time, int count,
                       const double *const position[3], double *peaks) {
    for (int i = 0; i < count; i++)
        peaks[i] = formula ? 0 : 1;
    for (int k = 0; formula && k < times; k++) {
        double values[SHTC_STRENGTH_BATCH];
        shtc_formula_evaluate(formula, count, position, end_time * fmod(k * 0.6180339887498949, 1),
                              values);
        for (int i = 0; i < count; i++)
            peaks[i] = fmax(peaks[i], fabs(values[i]));
    }
}

shtc_status shtc_strength_create(const shtc_formula *formula, double end_time,
                                 shtc_strength *strength, shtc_error *error) {
    *strength = (shtc_strength){.end_time = end_time};
    SHTC_TRY(shtc_formula_separate(formula, strength->terms, &strength->count, error));
    const double zero = 0, *const origin[3] = {&zero, &zero, &zero};
    for (int t = 0; t < strength->count; t++)
        find_peaks(strength->terms[t].signal, SIGNAL_TIMES, end_time, 1, origin,
                   &strength->peaks[t]);
    return SHTC_OK;
}

void shtc_strength_destroy(shtc_strength *strength) {
    for (int t = 0; t < strength->count; t++)
        shtc_formula_term_destroy(&strength->terms[t]);
}

void shtc_strength_evaluate(const shtc_strength *strength, int count,
                            const double *const position[3], double *values) {
    for (int i = 0; i < count; i++)
        values[i] = 0;
    for (int t = 0; t < strength->count; t++) {
        double shape[SHTC_STRENGTH_BATCH], rest[SHTC_STRENGTH_BATCH];
        find_peaks(strength->terms[t].shape, 1, 0, count, position, shape);
        find_peaks(strength->terms[t].rest, REST_TIMES, strength->end_time, count, position, rest);
        for (int i = 0; i < count; i++)
            values[i] = hypot(values[i], strength->peaks[t] * shape[i] * rest[i]);
    }
}
