/* The energy in the departure of each dual from its mean: the sum of w (p - mean)^2/2, where w is
 * the inverse of the energy's Hessian. A state at rest has none, whatever its materials.
 *
 * The components form two halves, those that SIMM puts on cells and those on vertices. A fluid has
 * only the first. */
#ifndef SHTC_ANALYSIS_WAVE_ENERGY_H
#define SHTC_ANALYSIS_WAVE_ENERGY_H

#include "scheme/state.h"

typedef struct {
    double half[2];
    double background; /* the energy of the means */

    /* Of a component's weights; 0 where its dual is uniform. */
    double factor[SHTC_MAX_COMPONENTS];
} shtc_wave_energy;

static inline int shtc_half_of(const shtc_system *system, int component) {
    return !system->is_fluid && component >= system->cell_count;
}

/* Collective. Its sums are plain, so the last bits depend on the partition. Leaves the duals in the
 * state's scratch. */
shtc_wave_energy shtc_wave_energy_measure(const shtc_state *state);

/* Writes a row for each half in the block: w but for each component's factor, and 0 on padding. */
void shtc_wave_energy_weigh(const shtc_state *state, int block, const shtc_span *span,
                            shtc_rows weights);

#endif
