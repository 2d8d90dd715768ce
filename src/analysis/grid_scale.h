/* An estimate of the share of the waves' energy in waves shorter than four cells.
 *
 * Waves put as much energy in one half of the components as in the other, and a static field only
 * adds to its half, so the half with less is measured. Each wave in it counts with s^5 (6 - 5 s),
 * for the symbol s of highpass.h. */
#ifndef SHTC_ANALYSIS_GRID_SCALE_H
#define SHTC_ANALYSIS_GRID_SCALE_H

#include "scheme/state.h"

/* Start from {0}. */
typedef struct {
    const shtc_state *state;
    unsigned char *interior[2];
    bool has_interior;                   /* marked at first use, when the materials are there */
    double factors[SHTC_MAX_COMPONENTS]; /* of each dual in the latest measurement */
} shtc_grid_scale;

/* What the largest rank allocates. */
int64_t shtc_grid_scale_bytes(const shtc_domain *domain, const shtc_partition *partition, int halo);

/* Collective. Borrows `state`. It is destroyed after a failure too. */
shtc_status shtc_grid_scale_create(const shtc_state *state, shtc_grid_scale *gauge,
                                   shtc_error *error);
void shtc_grid_scale_destroy(shtc_grid_scale *gauge);

typedef struct {
    double share;

    /* The shortest waves that hold much, as one wave with the same sums of s^4 and s^5: its share,
     * its length in cells, and the relative error of its speed. */
    double band_share, band_cells, band_error;
} shtc_short_waves;

/* Collective. `peaks` has the most energy that either half has held, and is renewed: what is left
 * when a wave has gone is measured against that wave. All results are rounded to a few digits,
 * which hides the partition. */
shtc_short_waves shtc_grid_scale_measure(shtc_grid_scale *gauge, double peaks[2]);

/* Collective. A cell at which the latest measurement found short waves about at their strongest.
 * The state's scratch must be as that left it. */
void shtc_grid_scale_locate(const shtc_grid_scale *gauge, int index[3]);

#endif
