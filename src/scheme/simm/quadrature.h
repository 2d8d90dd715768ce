/* The path average  p~ = integral_0^1 p(q + s d) ds,  for which  p~ . d = E(q + d) - E(q). */
#ifndef SHTC_SCHEME_SIMM_QUADRATURE_H
#define SHTC_SCHEME_SIMM_QUADRATURE_H

#include "base/gauss.h"
#include "scheme/inventory.h"

typedef struct {
    const shtc_state *state;
    shtc_place place;
    double nodes; /* exact for a polynomial; otherwise as the run demands, and recorded */
    shtc_gauss_rule rule;
} shtc_quadrature;

void shtc_quadrature_declare(shtc_quadrature *quadrature, const shtc_state *state, shtc_place place,
                             shtc_inventory *inventory);

/* Builds the rule from `nodes`. */
void shtc_quadrature_refresh(shtc_quadrature *quadrature);

shtc_path shtc_quadrature_path(const shtc_quadrature *quadrature, const shtc_field *increment,
                               const shtc_span *span);
void shtc_quadrature_average(const shtc_quadrature *quadrature, int count, shtc_path path,
                             shtc_rows average);

/* Collective. Raises the nodes until more would change p~ . d by rounding alone, and says whether
 * it had to; or lowers them for later steps. SHTC_SOLUTION_FAILED if no rule is enough. */
shtc_status shtc_quadrature_verify(shtc_quadrature *quadrature, const shtc_field *increment,
                                   bool *raised, shtc_error *error);

#endif
