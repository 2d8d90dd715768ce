/* The energy on Yee's offsets: its total, and its density on the cells. */
#ifndef SHTC_SCHEME_FDTD_ENERGY_H
#define SHTC_SCHEME_FDTD_ENERGY_H

#include "scheme/fdtd/duals.h"

/* A sweep that adds the energy over a cell's volume to `total`. */
shtc_sweep *shtc_yee_describe_energy(const shtc_state *state, shtc_sum *total);

/* Fills in the sweeps for shtc_yee_density. */
void shtc_yee_describe_density(shtc_yee *yee);

/* Collective. Into the first component of the scratch. Each point's part is shared among the cells
 * that it touches. */
void shtc_yee_density(const shtc_yee *yee);

#endif
