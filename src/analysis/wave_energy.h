/* The energy in the departure of each dual from its mean: the sum of w (p - mean)^2/2, where w is
 * the inverse of the energy's Hessian. A state at rest has none, whatever its materials.
 *
 * It is kept by half. A fluid, or any other system without halves, has only the first. */
#ifndef SHTC_ANALYSIS_WAVE_ENERGY_H
#define SHTC_ANALYSIS_WAVE_ENERGY_H

#include "scheme/state.h"

typedef struct {
    double half[2];
    double background; /* the energy of the means */

    /* Of a component's weights; 0 where its dual is uniform. */
    double factor[SHTC_MAX_COMPONENTS];
} shtc_wave_energy;

/* Collective. Its sums are plain, so the last bits depend on the partition. Leaves the duals in the
 * state's scratch. */
shtc_wave_energy shtc_wave_energy_measure(const shtc_state *state);

enum { SHTC_WEIGHT_ROWS = SHTC_STIFFNESS + SHTC_MAX_FIELDS };

/* Writes a row for each field of the block: w but for each component's factor, and 0 on padding. */
void shtc_wave_energy_weigh(const shtc_state *state, int block, const shtc_span *span,
                            shtc_rows weights);

static inline const double *shtc_wave_energy_row(const shtc_state *state, shtc_rows weights,
                                                 int component) {
    const shtc_block *block = state->block[shtc_state_block_of(state, component)];
    return shtc_row(weights, SHTC_STIFFNESS + state->system->components[component].field -
                                 block->first_field);
}

#endif
