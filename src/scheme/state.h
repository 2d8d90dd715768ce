/* The solution at one time, on this rank. */
#ifndef SHTC_SCHEME_STATE_H
#define SHTC_SCHEME_STATE_H

#include "grid/coupling.h"
#include "grid/halo.h"
#include "model/energy.h"

typedef struct {
    shtc_grid *grid;
    const shtc_system *system;
    shtc_stencil stencil;

    /* By block of the energy: cells and vertices for SIMM, cells alone for HTC. */
    int block_count;
    const shtc_block *block[2];
    shtc_field q[2];
    shtc_field materials[2]; /* component m is block->materials[m] */
    shtc_field scratch[2];   /* like q but with a halo; free to use between steps */

    unsigned odd[SHTC_MAX_COMPONENTS]; /* the wall parity of each dual */

    /* The same on every rank. */
    int64_t step;
    double time;
    double initial_energy;
    double source_work, layer_loss; /* since the start */
    double largest_work;            /* the largest |source_work| so far */
} shtc_state;

/* The block that holds a component; its index there is component - block->first. */
int shtc_state_block_of(const shtc_state *state, int component);

/* Rows of one block over a span. */
static inline shtc_rows shtc_state_values(const shtc_state *state, int block,
                                          const shtc_span *span) {
    return shtc_field_rows(&state->q[block], span);
}

static inline shtc_rows shtc_state_materials(const shtc_state *state, int block,
                                             const shtc_span *span) {
    return shtc_field_rows(&state->materials[block], span);
}

/* The block whose duals drive this one: the other on a staggered grid, or else itself. */
static inline int shtc_state_partner(const shtc_state *state, int block) {
    return state->block_count - 1 - block;
}

/* Fill the halo of a block's scratch, taken as its duals: `begin` after each span is written, and
 * then the collective `finish`. */
void shtc_state_begin_duals(const shtc_state *state, int block, const shtc_span *span);
void shtc_state_finish_duals(const shtc_state *state, int block);

/* out = scale * (row applied to p), where p is the partner's scratch with its halo filled. */
static inline void shtc_state_apply_row(const shtc_state *state, int block,
                                        const shtc_operator_row *row, double scale,
                                        const shtc_span *span, double *out) {
    const int partner = shtc_state_partner(state, block);
    shtc_stencil_apply(&state->stencil, row, &state->scratch[partner],
                       -state->block[partner]->first, scale, span, out);
}

/* Staggered only. The coupling of all of a block, with p as above. */
static inline void shtc_state_couple(const shtc_state *state, int block, shtc_coupling terms,
                                     const shtc_span *span, shtc_rows out) {
    shtc_coupling_apply(&state->stencil, state->system,
                        &state->scratch[shtc_state_partner(state, block)], terms, span, out);
}

/* Collective. Sets a vector field to the scheme's own curl of three formulas, or its gradient of
 * one, as the field's `potential` says. A NULL formula is zero. */
void shtc_state_set_potential(shtc_state *state, const shtc_system_field *field,
                              const shtc_formula *const potential[3]);

/* Collective. The total energy, summed exactly. */
double shtc_state_energy(const shtc_state *state);

#endif
