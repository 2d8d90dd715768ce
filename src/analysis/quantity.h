/* What a snapshot can hold: the fields of the state, their duals, the energy density, and the
 * case's materials. */
#ifndef SHTC_ANALYSIS_QUANTITY_H
#define SHTC_ANALYSIS_QUANTITY_H

#include "scheme/state.h"

enum { SHTC_MAX_QUANTITIES = 2 * SHTC_MAX_FIELDS + 1 + SHTC_MAX_MATERIALS };

typedef enum {
    SHTC_STATE_QUANTITY,
    SHTC_DUAL_QUANTITY,
    SHTC_ENERGY_QUANTITY,
    SHTC_MATERIAL_QUANTITY
} shtc_quantity_kind;

typedef struct {
    const char *name; /* "B", "E", "energy_density" */
    shtc_quantity_kind kind;
    shtc_place place;
    int first, size; /* components of the system; 0 and 1 for the energy density; a material's
                        definition and 1 */
} shtc_quantity;

/* Lists the state's fields first, in the system's order, and no material. Returns the count. */
int shtc_quantity_list(const shtc_system *system, bool staggered,
                       shtc_quantity quantities[SHTC_MAX_QUANTITIES]);

/* Where one of its components is computed. */
shtc_offset shtc_quantity_offset(const shtc_state *state, const shtc_quantity *quantity,
                                 int component);

/* Collective. The result lies in the state's scratch until its next use. */
shtc_halo_part shtc_quantity_evaluate(const shtc_state *state, const shtc_quantity *quantity);

/* The same, but interpolated from Yee's offsets to its place. Its halo is filled, so the last rank
 * of a periodic axis can read vertex N. */
shtc_halo_part shtc_quantity_show(const shtc_state *state, const shtc_quantity *quantity);

/* A material as the case gives it, before any smoothing. */
typedef struct {
    const shtc_formula *formula;
    shtc_field voxels; /* if there is no formula */
} shtc_given_material;

/* Collective. On the cells, in the state's scratch. */
shtc_halo_part shtc_quantity_show_material(const shtc_state *state,
                                           const shtc_given_material *material);

#endif
