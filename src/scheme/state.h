/* The solution at one time, on this rank. */
#ifndef SHTC_SCHEME_STATE_H
#define SHTC_SCHEME_STATE_H

#include "grid/halo.h"
#include "grid/stencil.h"
#include "model/energy.h"
#include "sweep/backend.h"

/* Of components: bit c for component c. */
typedef uint64_t shtc_set;

#define SHTC_EVERY_COMPONENT (~(shtc_set)0)
#define SHTC_FOR_SET(c, set)                                                                       \
    for (int c = 0; c < SHTC_MAX_COMPONENTS && (set) >> c; c++)                                    \
        if ((set) >> c & 1U)

static inline shtc_set shtc_set_of(int first, int count) {
    return count ? SHTC_EVERY_COMPONENT >> (SHTC_MAX_COMPONENTS - count) << first : 0;
}

static inline int shtc_set_size(shtc_set set) {
    return __builtin_popcountll(set);
}

/* How many of the set come before a component. */
static inline int shtc_set_rank(shtc_set set, int component) {
    return shtc_set_size(set & shtc_set_of(0, component));
}

typedef struct {
    shtc_grid *grid;
    const shtc_system *system;
    shtc_stencil stencil;
    shtc_backend *backend;
    struct shtc_confinement *confinement;
    const struct shtc_duality *duality;
    struct shtc_gauges *gauges;
    struct shtc_sources *sources;
    struct shtc_yee *yee; /* NULL unless the components lie on Yee's offsets */

    /* By block of the energy: cells and vertices for SIMM, cells alone for HTC. FDTD too
     * has one block, stored as cells are; its materials are stored as vertices are. */
    int block_count;
    const shtc_block *block[2];
    shtc_field q[2];
    shtc_field materials[2]; /* component m is block->materials[m] */
    shtc_field scratch[2];   /* like q but with room for a halo; free to use between steps */

    unsigned odd[SHTC_MAX_COMPONENTS]; /* the wall parity of each dual */
    shtc_set live;                     /* the others are zero, with their duals, and stay so */
    shtc_set mostly_zero;              /* those that are zero outside their media */
    shtc_set confined;                 /* the live ones among them */

    /* The same on every rank. */
    int64_t step;
    double time;
    double initial_energy;
    double source_work, layer_loss, heat; /* since the start */
    double largest_work;                  /* the largest |source_work| so far */
} shtc_state;

/* The block that holds a component; its index there is component - block->first. */
static inline int shtc_state_block_of(const shtc_state *state, int component) {
    return component >= state->block[0]->size;
}

static inline shtc_place shtc_state_place_of(const shtc_state *state, int component) {
    return state->block[shtc_state_block_of(state, component)]->place;
}

static inline shtc_offset shtc_state_offset_of(const shtc_state *state, int component) {
    return state->stencil.is_yee
               ? shtc_offset_within(state->odd[component], state->stencil.dimension)
               : shtc_offset_of(shtc_state_place_of(state, component));
}

static inline shtc_set shtc_state_block_set(const shtc_state *state, int block) {
    return shtc_set_of(state->block[block]->first, state->block[block]->size);
}

/* How many of a block's components come before those at its end that are confined, and so
 * need no halo. */
static inline int shtc_state_spread_count(const shtc_state *state, int block) {
    int count = state->block[block]->size;
    while (count > 0 && state->mostly_zero >> (state->block[block]->first + count - 1) & 1U)
        count--;
    return count;
}

/* The `mostly_zero` of a field that holds the components of a set. */
static inline uint64_t shtc_state_mostly_zero(const shtc_state *state, shtc_set set) {
    uint64_t rows = 0;
    SHTC_FOR_SET(c, set & state->mostly_zero) {
        rows |= shtc_set_of(shtc_set_rank(set, c), 1);
    }
    return rows;
}

/* The live ones of a set that have damping. */
static inline shtc_set shtc_damped_components(const shtc_state *state, shtc_set set) {
    shtc_set damped = 0;
    for (int t = 0; t < state->system->damping.count; t++)
        damped |= shtc_set_of(state->system->damping.terms[t].row, 1);
    return damped & set & state->live;
}

static inline bool shtc_state_is_linear(const shtc_state *state) {
    return state->block[0]->degree == 2 && state->block[state->block_count - 1]->degree == 2;
}

/* Rows of one block over a span. */
static inline shtc_rows shtc_state_values(const shtc_state *state, int block,
                                          const shtc_span *span) {
    return shtc_field_rows(&state->q[block], span);
}

static inline shtc_rows shtc_state_materials(const shtc_state *state, int block,
                                             const shtc_span *span) {
    return shtc_field_rows(&state->materials[block], span);
}

/* The block whose derivatives live on this one's place: the other if staggered, or else itself. */
static inline int shtc_state_partner(const shtc_state *state, int block) {
    return state->block_count - 1 - block;
}

/* Sets a vector field to the scheme's own curl of three formulas, or its gradient of one, as the
 * field's `potential` says. A NULL formula is zero. It can fail on one rank alone. */
shtc_status shtc_state_set_potential(shtc_state *state, const shtc_system_field *field,
                                     const shtc_formula *const potential[3], shtc_error *error);

/* Collective. Fills the scratch of a block with dE/dq. */
void shtc_state_gradient(const shtc_state *state, int block);

/* Collective. The total energy, summed exactly. */
double shtc_state_energy(const shtc_state *state);

/* Collective, but for this rank's points: the largest magnitudes of a field's involution outside
 * the layers, and of the field. Overwrites the scratch. */
void shtc_state_involution(const shtc_state *state, int field, double largest[2]);

#endif
