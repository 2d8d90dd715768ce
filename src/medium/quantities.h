/* The functions of position that smoothing averages: the entries of the energy's Hessian at the
 * zero state, and then the materials that nonlinear and local terms read. */
#ifndef SHTC_MEDIUM_QUANTITIES_H
#define SHTC_MEDIUM_QUANTITIES_H

#include "grid/field.h"
#include "model/energy.h"

/* By definition: a formula, or else a dataset in a field whose halo is filled. Each of its values
 * holds for the cell-sized voxel around its point. */
typedef struct {
    const shtc_formula *formulas[SHTC_MAX_MATERIALS];
    shtc_field voxels[SHTC_MAX_MATERIALS];
} shtc_material_data;

/* The inputs of the graph are x, y, z, and then the voxels of each definition. */
enum { SHTC_FIRST_VOXELS = 3, SHTC_MEDIUM_INPUTS = SHTC_FIRST_VOXELS + SHTC_MAX_MATERIALS };

typedef struct {
    const shtc_grid *grid;
    const shtc_smoothing *smoothing;
    const shtc_material_data *data;
    bool has_voxels;

    shtc_graph graph;
    int count, entry_count;
    shtc_node *nodes;
    int of_entry[SHTC_MAX_COMPONENTS][SHTC_MAX_COMPONENTS]; /* within the clusters */
    int of_material[SHTC_MAX_MATERIALS];                    /* -1 if it is not among them */
    int of_one;
} shtc_quantities;

/* Fills in all after `data`. Destroy it even after a failure. */
shtc_status shtc_quantities_create(shtc_quantities *quantities, const shtc_energy *energy,
                                   shtc_error *error);
void shtc_quantities_destroy(shtc_quantities *quantities);

/* Sets a block's materials to the values at their points. */
shtc_status shtc_quantities_sample(const shtc_quantities *quantities, const shtc_block *block,
                                   const shtc_field *materials, shtc_error *error);

#endif
