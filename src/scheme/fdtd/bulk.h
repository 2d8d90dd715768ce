/* In the bulk of a uniform medium, a stored dual is often a number times its component. There the
 * flows derive it from the state, and neither read nor store it, which spares a third of what a
 * step moves through memory. The bits are the same either way. */
#ifndef SHTC_SCHEME_FDTD_BULK_H
#define SHTC_SCHEME_FDTD_BULK_H

#include "scheme/fdtd/rest.h"

typedef struct {
    const shtc_state *state;
    shtc_set components;                  /* whose duals can be derived */
    shtc_node duals[SHTC_MAX_COMPONENTS]; /* in the block's graph */
    int factors[SHTC_MAX_COMPONENTS];     /* the material that each is its component times, or -1 */

    /* Whole spans: those whose stencils meet a change of material or a rest, and so read the stored
     * duals; and those that these stencils reach, which must store them. */
    shtc_region reading, storing;
} shtc_bulk;

/* Adds those of a half's stored components whose duals are multiples of themselves. */
void shtc_bulk_admit(shtc_bulk *bulk, const shtc_yee_rest *rest, shtc_set stored);

/* Collective. Finds the regions, once the rests have theirs, using the scratch. */
shtc_status shtc_bulk_locate(shtc_bulk *bulk, const shtc_yee_rest *const rests[2],
                             shtc_error *error);
void shtc_bulk_destroy(shtc_bulk *bulk);

/* A dual from its component, for a sweep that does not meet `reading`. */
shtc_node shtc_bulk_dual(const shtc_bulk *bulk, shtc_point at, int component, shtc_node value);

/* The dual of a rest's component at so many points of a span, whether it is stored there or not. */
void shtc_bulk_recall(const shtc_bulk *bulk, int component, const shtc_span *span, int first,
                      int count, double *duals);

#endif
