/* Warnings of what a case's formulas hold that its grid or its step cannot resolve. They need no
 * grid, and do not communicate. Each kind draws one at most, and docs/resolution.md states the
 * limits. */
#ifndef SHTC_RUN_RESOLUTION_H
#define SHTC_RUN_RESOLUTION_H

#include "case/case.h"
#include "shtc.h"

/* Each returns whether it warned. */
bool shtc_resolution_warn_of_materials(const shtc_case *the_case, shtc_listener listener);
bool shtc_resolution_warn_of_initial_data(const shtc_case *the_case, shtc_listener listener);

typedef struct {
    bool of_shape, of_signal;
} shtc_source_warnings;

/* Between the time `start` and the end. `dt` is the step, or 0 if it is not known. It does not
 * repeat the warnings in `given`, and adds its own. */
void shtc_resolution_warn_of_sources(const shtc_case *the_case, double start, double dt,
                                     shtc_source_warnings *given, shtc_listener listener);

#endif
