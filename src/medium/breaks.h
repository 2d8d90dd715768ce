/* Where a line through a box crosses the surfaces on which a tape's switches trip. */
#ifndef SHTC_MEDIUM_BREAKS_H
#define SHTC_MEDIUM_BREAKS_H

#include "medium/tape.h"

enum { SHTC_MAX_BREAKS = 24 };

/* A share of a box that counts as nothing. A surface that is so near a face lies on it. */
#define SHTC_SLIVER 1e-9

/* It runs from `start`, at t = 0, along an axis. */
typedef struct {
    const shtc_tape *tape;
    double start[3], length;
    int axis;
} shtc_tape_line;

/* Values of t in ascending order, from 0 to 1. */
typedef struct {
    int count;
    double at[SHTC_MAX_BREAKS + 2];
} shtc_breaks;

shtc_breaks shtc_breaks_find(const shtc_tape_line *line);

/* Ignores one that is within a sliver of another, or for which there is no room. */
void shtc_breaks_insert(shtc_breaks *breaks, double t);

#endif
