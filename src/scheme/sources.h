/* The right-hand side S(x, t) of dq/dt + K p = S.
 *
 * Each formula is split into terms shape(x) * signal(t) * rest(x, t). A shape is stored only on the
 * spans where it matters, and a rest is evaluated only there. */
#ifndef SHTC_SCHEME_SOURCES_H
#define SHTC_SCHEME_SOURCES_H

#include "scheme/solver.h"

typedef struct {
    shtc_formula_term factors;
    int component;
    double signal;
    double **shapes; /* by span; NULL where the shape vanishes */
} shtc_source_term;

typedef struct {
    const shtc_state *state;
    double time;
    int count;
    shtc_source_term terms[SHTC_MAX_COMPONENTS * SHTC_MAX_TERMS];
} shtc_sources;

/* Collective. `sources` starts zeroed, and is destroyed after a failure too. */
shtc_status shtc_sources_create(const shtc_state *state, const shtc_formula *const *formulas,
                                shtc_sources *sources, shtc_error *error);
void shtc_sources_destroy(shtc_sources *sources);

void shtc_sources_set_time(shtc_sources *sources, double time);

/* Collective. Fails with `failure` and the place if a source is not finite now. */
shtc_status shtc_sources_check(const shtc_sources *sources, shtc_status failure, shtc_fault *fault,
                               shtc_error *error);

/* Writes one component's source over a span. Returns false, and writes nothing, if it has none. */
bool shtc_sources_evaluate(const shtc_sources *sources, int component, const shtc_span *span,
                           double *out);

#endif
