/* What grid.smoothing does to an energy. Let A(x) be its Hessian at the zero state. Where materials
 * enter A, the quadratic part q.A q/2 gives way to q.A* q/2, and the entries of A* become materials
 * of their own. They equal those of A, except at interfaces, where A* is a laminate.
 *
 * The nonlinear terms read plain means of the materials. A cut cell is then a medium that none of
 * its phases is: as stiff as water at the compression of air, or as open to D as air with the chi3
 * of glass. Lest that multiply its nonlinearity, those terms see the state times a softening. Where
 * all duals are continuous, that gives the mean medium the laminate's duals. Otherwise it gives it
 * about those of the softest phase. */
#ifndef SHTC_MODEL_SMOOTHING_H
#define SHTC_MODEL_SMOOTHING_H

#include "formula/parse.h"
#include "model/laminate.h"
#include "model/matrix.h"

/* More groups of inputs. The index of an entry of A* is row * SHTC_MAX_COMPONENTS + column. That of
 * a softening is its cluster. */
enum { SHTC_GROUP_ENTRY = SHTC_PARSER_GROUPS, SHTC_GROUP_SOFTENING };

typedef struct {
    const shtc_system *system;
    int dimension;
    shtc_node q[SHTC_MAX_COMPONENTS]; /* the state, in the parser's graph */

    shtc_graph graph;    /* its inputs are the parser's materials and coordinates */
    shtc_matrix hessian; /* A */

    int cluster_count; /* those in which A varies, and is not singular */
    shtc_cluster clusters[SHTC_MAX_COMPONENTS];
    int cluster_of[SHTC_MAX_COMPONENTS]; /* of those components that are in one */

    /* The index of the input for an entry; -1 outside the clusters, and where A* is always zero.
     * Entries that are always equal share one. */
    int entries[SHTC_MAX_COMPONENTS][SHTC_MAX_COMPONENTS];
} shtc_smoothing;

/* Fills in all after `q`. Destroy its graph even after a failure. */
shtc_status shtc_smoothing_derive(shtc_smoothing *smoothing, shtc_graph *parsed, shtc_node energy,
                                  shtc_error *error);

/* Finds all after the Hessian from it. */
void shtc_smoothing_find_pattern(shtc_smoothing *smoothing);

/* Puts A* into a part of the energy, whose quadratic terms are those of q_i q_j with bit j set in
 * partners[i]. Adds the components that this touches to `touched`. */
shtc_status shtc_smoothing_apply(const shtc_smoothing *smoothing, shtc_graph *parsed,
                                 const uint64_t *partners, shtc_node *part, uint64_t *touched,
                                 shtc_error *error);

/* The value of every node of its graph. `materials` go by definition. */
void shtc_smoothing_evaluate(const shtc_smoothing *smoothing, const double *materials,
                             const double position[3], double *values);

#endif
