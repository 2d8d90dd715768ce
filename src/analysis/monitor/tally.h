/* What a monitor keeps of one value over a window of time: its Fourier transform, its largest
 * magnitude or its mean square.
 *
 * Between two samples the value is the cubic through the four nearest, so integrals are of fourth
 * order whatever the steps, and wherever the window ends. A sample enters the sums once, when its
 * weight is final; until then it waits in the value's history. */
#ifndef SHTC_ANALYSIS_MONITOR_TALLY_H
#define SHTC_ANALYSIS_MONITOR_TALLY_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

typedef enum { SHTC_TRANSFORM, SHTC_MAXIMUM, SHTC_MEAN_SQUARE } shtc_statistic;

typedef struct {
    shtc_statistic statistic;
    double start, end;
    int frequency_count;
    const double *frequencies;
} shtc_tally_spec;

enum { SHTC_HISTORY = 3, SHTC_MAX_FREQUENCIES = 10000 };

/* All that a restart needs besides the entries. */
typedef struct {
    double is_begun;       /* 1 once the entries have their starting values */
    double interval;       /* the longest time between samples, or 0 for every step */
    double samples, first; /* their number, and the time of the first */
    double weighed;        /* the time up to which weights are given out */
    double times[SHTC_HISTORY], weights[SHTC_HISTORY]; /* oldest first */
} shtc_tally_clock;

typedef struct {
    shtc_tally_spec spec;
    shtc_tally_clock clock;

    /* For the present sample, or the present reading. */
    double *factors; /* of each total, by sample of the history */
    double slope[3], curvature[3], peak_range[2], ends[2][3];
} shtc_tally;

/* A value's entry is its history and then its totals: for a transform, the real and imaginary part
 * at each frequency. */
static inline int shtc_tally_totals(const shtc_tally_spec *spec) {
    return spec->statistic == SHTC_TRANSFORM ? 2 * spec->frequency_count : 1;
}

static inline int shtc_tally_width(const shtc_tally_spec *spec) {
    return SHTC_HISTORY + shtc_tally_totals(spec);
}

/* Destroy it even after a failure. */
shtc_status shtc_tally_create(const shtc_tally_spec *spec, shtc_tally *tally, shtc_error *error);
void shtc_tally_destroy(shtc_tally *tally);

/* Lets a transform skip steps, as far as no frequency up to `highest` then aliases into its own. */
void shtc_tally_thin(shtc_tally *tally, double highest);

/* Whether it wants a sample now, when steps are at most about `dt`. */
bool shtc_tally_is_due(const shtc_tally *tally, double time, double dt);

/* Begins a sample. Every entry is then given its value, `count` of them at a time. */
void shtc_tally_tick(shtc_tally *tally, double time);
void shtc_tally_add(const shtc_tally *tally, int count, const double *values, ptrdiff_t value_step,
                    double *entries, ptrdiff_t entry_step);

/* Begins a reading at some time, which changes no later result. Gives one total of an entry as it
 * stands. */
void shtc_tally_conclude(shtc_tally *tally, double time);
double shtc_tally_read(const shtc_tally *tally, const double *entry, int total);

#endif
