/* Components that stay zero outside a medium, as a pole's do. They have no derivatives, and only
 * terms of J that vary in space join them to the others. So they are advanced in regions, and their
 * memory elsewhere is never touched. */
#ifndef SHTC_SCHEME_FDTD_CONFINED_H
#define SHTC_SCHEME_FDTD_CONFINED_H

#include "scheme/point.h"

/* Those that the same materials confine. */
typedef struct {
    shtc_set components;
    shtc_region region;
    const shtc_region *regions[2];
    shtc_field heat; /* running totals within a step, by half; it may have no components */
    shtc_sweep *mark;
} shtc_confined_group;

typedef struct {
    int count;
    shtc_confined_group groups[SHTC_MAX_COMPONENTS];
} shtc_confinement;

/* Whether or not they are live. */
shtc_set shtc_confined_components(const shtc_state *state);

void shtc_confinement_declare(shtc_confinement *confinement, const shtc_state *state,
                              bool has_running_heat);

/* Collective. Finds the regions from the materials and the state, using its spare. */
shtc_status shtc_confinement_locate(shtc_confinement *confinement, const shtc_state *state,
                                    shtc_error *error);
void shtc_confinement_destroy(shtc_confinement *confinement);

#endif
