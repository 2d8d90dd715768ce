/* An energy on Yee's offsets, where a cell's components do not lie at one point.
 *
 * A term within one offset is summed over that offset's points. A term that joins offsets leaves
 * its quadratic part within each of them there too. What remains is a half's rest: it is summed
 * over common points, of the state interpolated there. */
#ifndef SHTC_MODEL_YEE_H
#define SHTC_MODEL_YEE_H

#include "model/smoothing.h"

typedef struct {
    shtc_node density;
    uint64_t components; /* that it holds: bit c for component c */
    shtc_place place;    /* of the common points: whichever needs less interpolation */
    shtc_node presence;  /* of materials alone: 0 where the rest vanishes for every state, else 1 */
    bool is_of_interfaces; /* it has no terms but those that smoothing adds */
    bool has_joints;       /* entries of A* */
    shtc_node medium;      /* if it has both kinds, the half's energy without smoothing */
} shtc_rest;

typedef struct {
    shtc_node own[SHTC_OFFSET_COUNT];
    shtc_rest rests[2]; /* by half */
    shtc_node own_gradient[SHTC_MAX_COMPONENTS], rest_gradient[SHTC_MAX_COMPONENTS];
    shtc_node stiffness[SHTC_MAX_COMPONENTS]; /* the block's bound, but for each component */
} shtc_yee_energy;

/* An offset has no bits beyond the grid's dimension. */
static inline shtc_offset shtc_offset_within(shtc_offset offset, int dimension) {
    return offset & ((1U << dimension) - 1);
}

static inline shtc_offset shtc_yee_offset(const shtc_system *system, int component, int dimension) {
    return shtc_offset_within(system->components[component].odd, dimension);
}

static inline bool shtc_yee_are_apart(const shtc_system *system, int i, int j, int dimension) {
    return shtc_yee_offset(system, i, dimension) != shtc_yee_offset(system, j, dimension);
}

/* To which these components need less interpolation. */
shtc_place shtc_yee_nearer_place(const shtc_system *system, int dimension, uint64_t components);

/* Finds the densities, and the rests' components and places, in the parser's graph. */
shtc_status shtc_yee_split(shtc_graph *graph, shtc_node energy, const shtc_system *system,
                           int dimension, shtc_yee_energy *parts, shtc_error *error);

/* Puts A* into those: the entries within an offset go there, and the others to the rests. */
shtc_status shtc_yee_smooth(const shtc_smoothing *smoothing, shtc_graph *graph, shtc_node energy,
                            shtc_yee_energy *parts, shtc_error *error);

/* Finds gradients and presences, in the graph that holds the densities now and has the state `q`.
 */
void shtc_yee_differentiate(shtc_graph *graph, int count, const shtc_node *q,
                            shtc_yee_energy *parts);

/* The densities of all offsets, without the rests. */
shtc_node shtc_yee_own_density(shtc_graph *graph, const shtc_yee_energy *parts);

#endif
