/* The solution at one time, on this rank. */
#ifndef SHTC_SCHEME_STATE_H
#define SHTC_SCHEME_STATE_H

#include "grid/halo.h"
#include "grid/stencil.h"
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
} shtc_state;

/* The block that holds a component; its index there is component - block->first. */
int shtc_state_block_of(const shtc_state *state, int component);

/* Collective. Sets a vector field to the scheme's own curl of three formulas, or its gradient of
 * one, as the field's `potential` says. A NULL formula is zero. */
void shtc_state_set_potential(shtc_state *state, const shtc_system_field *field,
                              const shtc_formula *const potential[3]);

/* Collective. The total energy, summed exactly. */
double shtc_state_energy(const shtc_state *state);

#endif
