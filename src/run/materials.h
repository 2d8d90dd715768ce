/* A case's materials on the grid. */
#ifndef SHTC_RUN_MATERIALS_H
#define SHTC_RUN_MATERIALS_H

#include "case/case.h"
#include "shtc.h"

/* Collective. With smoothing, the state keeps only what derives from the datasets, so their
 * checksums go to `checksums`, by definition. */
shtc_status shtc_materials_set(const shtc_case *the_case, const shtc_state *state,
                               double *checksums, shtc_error *error);

/* Collective. Provides the materials of `output.fields`; the caller destroys their voxels. A run
 * that `continues` needs no file, so it warns of one that it cannot read, and leaves that out. */
shtc_status shtc_materials_keep_shown(shtc_case *the_case, shtc_grid *grid, bool continues,
                                      shtc_listener listener, shtc_given_material *materials,
                                      shtc_error *error);

/* What those take on the largest rank. */
int64_t shtc_materials_shown_bytes(const shtc_case *the_case, const shtc_partition *partition);

#endif
