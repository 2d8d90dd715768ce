/* Searches a formula for features that are too narrow for the grid or the step, also between the
 * grid's points. It needs no grid and does not communicate; its cost hardly depends on the number
 * of cells, and its result not at all on the units. */
#ifndef SHTC_ANALYSIS_NARROW_H
#define SHTC_ANALYSIS_NARROW_H

#include "analysis/peak.h"

typedef struct {
    const shtc_formula *formula;
    const shtc_graph *graph; /* the same formula */
    shtc_node root;
    const shtc_domain *domain;
    shtc_interval times;
    double least_cells, least_duration; /* narrower is too narrow; 0 for no limit in time */
    bool counts_ratios; /* as for a material, where a mirror would dwarf a sheet of glass */
} shtc_narrow_search;

/* Either has a height of 0 if there is none. */
typedef struct {
    shtc_peak in_space, in_time;
} shtc_narrow_features;

/* The tallest of each kind, if that has a twentieth of the formula's range. Finds none if memory
 * runs out. */
shtc_narrow_features shtc_narrow_find(const shtc_narrow_search *search);

/* The same for a formula that may hold deltas. It sets the search's first three members. */
shtc_narrow_features shtc_narrow_find_in(shtc_narrow_search search, const shtc_formula *formula);

#endif
