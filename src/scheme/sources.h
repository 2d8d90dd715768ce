/* The right-hand side S(x, t) of dq/dt + K p = S.
 *
 * Each formula is split into terms shape(x) * signal(t) * rest(x, t). A term is stored and computed
 * only in the region where its shape matters. */
#ifndef SHTC_SCHEME_SOURCES_H
#define SHTC_SCHEME_SOURCES_H

#include "scheme/deltas.h"
#include "scheme/ledger.h"
#include "scheme/solver.h"

enum {
    SHTC_SHAPE_ROW,
    SHTC_WORK_ROW,
    SHTC_PRODUCT_ROW
}; /* the last is shape * rest, or deltas that vary */

typedef struct {
    shtc_formula_term factors; /* with deltas, a signal at most */
    shtc_deltas *deltas;       /* in place of shape and rest, or NULL */
    int component;
    shtc_offset offset;
    double signal;
    shtc_region region;
    const shtc_region *regions[3];
    shtc_field rows;
} shtc_source_term;

typedef struct shtc_sources {
    const shtc_state *state;
    double time;
    int count;
    shtc_source_term *terms;
} shtc_sources;

/* Splits the formulas; there is no grid yet. `sources` starts zeroed, and is destroyed after a
 * failure too. */
shtc_status shtc_sources_split(shtc_sources *sources, const shtc_state *state,
                               const shtc_formula *const *formulas, shtc_error *error);

shtc_set shtc_sources_driven(const shtc_sources *sources);

/* Whether shtc_sources_set_time changes rows, and not only scalars. */
bool shtc_sources_change_rows(const shtc_sources *sources);

/* The components whose terms may take as much memory as a field does. */
shtc_set shtc_sources_bulky(const shtc_sources *sources);

/* Collective. */
shtc_status shtc_sources_create(shtc_sources *sources, shtc_error *error);
void shtc_sources_destroy(shtc_sources *sources);

void shtc_sources_set_time(shtc_sources *sources, double time);

/* Adds a pass for each term in `rows`, which adds it to `forcing` and books its work; either may be
 * NULL. A pass over all points follows. */
void shtc_sources_describe(const shtc_sources *sources, shtc_point at, shtc_set rows,
                           shtc_values *forcing, const shtc_booking *booking);

bool shtc_sources_meet(const shtc_sources *sources, const shtc_span *span);

/* Adds duration * S to a span of the state's scratch. */
void shtc_sources_add_to_scratch(const shtc_sources *sources, const shtc_span *span,
                                 double duration);

/* Clears the byte of each point, in a plain field of one component, over which a delta is spread.
 * Returns whether there are deltas, on any rank. */
bool shtc_sources_unmark_deltas(const shtc_sources *sources, unsigned char *marks);

/* The same for one term with deltas, and the marks of one span. */
void shtc_source_unmark(const shtc_source_term *term, const shtc_span *span, unsigned char *marks);

/* Collective. Fails with `failure` and the place if a source is not finite now. */
shtc_status shtc_sources_check(const shtc_sources *sources, shtc_status failure, shtc_fault *fault,
                               shtc_error *error);

#endif
