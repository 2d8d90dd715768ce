/* The first of some points in the order of the whole grid, whichever ranks own them. */
#ifndef SHTC_ANALYSIS_FINDING_H
#define SHTC_ANALYSIS_FINDING_H

#include "grid/grid.h"

/* Start from {0}. */
typedef struct {
    double priority; /* the number of points from the first one found to the grid's end */
} shtc_finding;

void shtc_finding_note(shtc_finding *finding, const shtc_grid *grid, const shtc_span *span,
                       shtc_place place, int point);

/* Collective. False if no rank has noted a point. */
bool shtc_finding_first(shtc_finding *finding, shtc_grid *grid, int index[3]);

#endif
