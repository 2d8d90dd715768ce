/* Where there is no dissipation: in absorbing layers, which it would unmatch, and around deltas,
 * whose near field is rough without being a shock. */
#ifndef SHTC_SCHEME_SHOCKS_SHIELD_H
#define SHTC_SCHEME_SHOCKS_SHIELD_H

#include "scheme/inventory.h"
#include "scheme/point.h"

typedef struct {
    const shtc_state *state;
    shtc_field exposed; /* on cells: 0 or 1; without components if nothing is shielded */
} shtc_shield;

void shtc_shield_declare(shtc_shield *shield, const shtc_state *state, const shtc_domain *domain,
                         shtc_inventory *inventory);

/* Collective, once the sources exist. Overwrites the scratch. */
void shtc_shield_create(const shtc_shield *shield);

/* `value` at a point of that offset, or zero if it touches a shielded cell. */
shtc_node shtc_unless_shielded(shtc_point at, const shtc_shield *shield, shtc_offset offset,
                               shtc_node value);

#endif
