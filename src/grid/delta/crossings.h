/* Where a support crosses the line, plane or space that a chart's coordinates along it fix. */
#ifndef SHTC_GRID_DELTA_CROSSINGS_H
#define SHTC_GRID_DELTA_CROSSINGS_H

#include "grid/delta/support.h"

/* A box in which Newton's method finds the only crossing, if there is one. */
typedef struct {
    shtc_interval box[3];

    bool is_crossed, is_in_chart; /* these are of the latest search */
    double at[3];
    double density;
    uint64_t signature; /* of the switches and the contest of the charts there */

    shtc_interval seen[3]; /* the hull of the points at which switches were read */
} shtc_bracket;

typedef struct {
    const shtc_support *support;
    const shtc_chart *chart;
    shtc_bracket *brackets;
    int count;
} shtc_crossings;

/* Searches each bracket, at the coordinates along the support that `at` has. Returns a signature
 * that stays the same for as long as all that is to be integrated stays smooth. */
uint64_t shtc_crossings_find(const shtc_crossings *self, const double at[3]);

#endif
