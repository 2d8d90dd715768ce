/* The extremes of a state: is it finite and convex everywhere, and how stiff is it? */
#ifndef SHTC_SCHEME_BOUNDS_H
#define SHTC_SCHEME_BOUNDS_H

#include "scheme/point.h"

/* Maxima over the points, of the bounds in model/energy.h. */
typedef struct {
    double soundness;                               /* infinite after a flawed point */
    double oscillation[2], decay[2], conduction[2]; /* by block */
    double stiffness[SHTC_MAX_FIELDS];
} shtc_bounds;

typedef enum { SHTC_ALL_BOUNDS, SHTC_CHANGING_BOUNDS } shtc_bounds_scope;

/* Raises `bounds` to those of q. The ones that materials alone fix need be taken only once. */
void shtc_bounds_describe(shtc_point at, shtc_values q, shtc_bounds_scope scope,
                          shtc_bounds *bounds);

/* Zeros those that a sweep is about to take. */
void shtc_bounds_clear(shtc_bounds *bounds, const shtc_state *state, shtc_bounds_scope scope);

/* Collective. Merges them over the ranks, and some exact sums in the same message. */
void shtc_bounds_merge(shtc_bounds *bounds, const shtc_state *state, shtc_sum *sums, int sum_count);

bool shtc_bounds_are_sound(const shtc_bounds *bounds);

#endif
