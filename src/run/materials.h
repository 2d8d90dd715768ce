/* A case's materials on the grid. */
#ifndef SHTC_RUN_MATERIALS_H
#define SHTC_RUN_MATERIALS_H

#include "case/case.h"

/* Collective. With smoothing, the state keeps only what derives from the datasets, so their
 * checksums go to `checksums`, by definition. */
shtc_status shtc_materials_set(const shtc_case *the_case, const shtc_state *state,
                               double *checksums, shtc_error *error);

#endif
