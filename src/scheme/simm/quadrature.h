/* The path average of the paper's (54),  p~ = integral_0^1 p(q + s d) ds,  for which
 * p~ . d = E(q + d) - E(q). Each place has a Gauss rule of its own. */
#ifndef SHTC_SCHEME_SIMM_QUADRATURE_H
#define SHTC_SCHEME_SIMM_QUADRATURE_H

#include "base/gauss.h"
#include "scheme/inventory.h"
#include "scheme/point.h"

typedef struct {
    const shtc_state *state;
    shtc_place place;
    double nodes; /* exact for a polynomial; otherwise as the run demands, and recorded */
    shtc_gauss_rule rule;
    int further_nodes; /* beyond those that every rule has */

    shtc_sweep *comparison;
    shtc_gauss_rule compared[2]; /* a rule, and the next finer one */
    double sums[2];              /* their difference in p~ . d, and its size */
} shtc_quadrature;

void shtc_quadrature_declare(shtc_quadrature *quadrature, const shtc_state *state, shtc_place place,
                             shtc_inventory *inventory);

/* Builds the rule from `nodes`. */
void shtc_quadrature_refresh(shtc_quadrature *quadrature);

/* Stores p~ for the components of `set` in `duals`. The increment d is being stored in `increments`
 * by the present pass. Both have a field for each place, as there is a quadrature. Adds passes. */
void shtc_quadrature_average(shtc_point at, const shtc_quadrature quadratures[2], shtc_set set,
                             shtc_values d, const shtc_field *increments, const shtc_field *duals);

/* Completes a sweep in which `d` is the whole increment, for shtc_quadrature_verify. */
void shtc_quadrature_describe_comparison(shtc_point at, shtc_quadrature *quadrature, shtc_values d);

/* Collective. Raises the nodes until more would change p~ . d by rounding alone, and says whether
 * it had to; or lowers them for later steps. SHTC_SOLUTION_FAILED if no rule is enough. */
shtc_status shtc_quadrature_verify(shtc_quadrature *quadrature, bool *raised, shtc_error *error);

#endif
