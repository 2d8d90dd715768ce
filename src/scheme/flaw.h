/* Finding and describing the point at which a state is unusable. */
#ifndef SHTC_SCHEME_FLAW_H
#define SHTC_SCHEME_FLAW_H

#include "scheme/solver.h"

/* What is wrong with one point, and where. */
typedef struct {
    const shtc_block *block;
    int index[3];
    int component; /* that is not finite, or -1 if the energy is not convex there */
    bool gains;    /* with -1: it is convex, but the damping is negative */
    double q[SHTC_MAX_COMPONENTS], materials[SHTC_MAX_MATERIAL_ROWS];
} shtc_flaw;

/* Finds the first flawed point of some rows and fills all of `flaw` but its index. Returns -1 if
 * there is none. A loss of convexity comes first, since NaN is usually its consequence. */
int shtc_flaw_find(const shtc_block *block, int count, const double *mask, shtc_rows q,
                   shtc_rows materials, shtc_flaw *flaw);
shtc_fault shtc_flaw_fault(const shtc_flaw *flaw, const shtc_system *system);
void shtc_flaw_describe(const shtc_flaw *flaw, const shtc_system *system, const shtc_domain *domain,
                        shtc_status status, shtc_error *error);

/* Collective. Fails with `status` and the cause if `values`, one field per block of the state,
 * have a flaw. */
shtc_status shtc_flaw_explain(const shtc_state *state, const shtc_field *values, shtc_status status,
                              shtc_fault *fault, shtc_error *error);

/* Collective. Names the component and position of the largest of `values`, as a message. */
void shtc_flaw_describe_largest(const shtc_state *state, const shtc_field *values,
                                shtc_error *message);

#endif
