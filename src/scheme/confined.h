/* Components that stay zero outside a medium, as a pole's do. They have no derivatives, and only
 * terms of J that vary in space join them to the others, which are called spread. So they are
 * advanced in regions, and their memory elsewhere is never touched. */
#ifndef SHTC_SCHEME_CONFINED_H
#define SHTC_SCHEME_CONFINED_H

#include "scheme/inventory.h"
#include "scheme/point.h"

/* Those that the same materials confine. No term joins two groups. */
typedef struct {
    shtc_set components;
    shtc_region region;
    shtc_sweep *mark;
} shtc_confined_group;

typedef struct shtc_confinement {
    int count;
    shtc_confined_group groups[SHTC_MAX_COMPONENTS];
    const shtc_region *by_group[SHTC_MAX_COMPONENTS], *by_component[SHTC_MAX_COMPONENTS];
} shtc_confinement;

/* Whether a component's dual is a constant times it. */
bool shtc_is_proportional(const shtc_state *state, int component);

/* Finds the state's confined components, and their groups. It may be called again. */
shtc_status shtc_confinement_declare(shtc_state *state, const shtc_method *method,
                                     shtc_error *error);

/* Collective. Finds the regions from the materials and the state, using its scratch, and makes the
 * inventory's fields on them anew. */
shtc_status shtc_confinement_locate(const shtc_state *state, const shtc_inventory *inventory,
                                    shtc_error *error);
void shtc_confinement_destroy(shtc_confinement *confinement);

#endif
