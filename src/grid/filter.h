/* Applying a stencil to a component in place, with no second field. */
#ifndef SHTC_GRID_FILTER_H
#define SHTC_GRID_FILTER_H

#include "grid/field.h"

/* Over a run of points no longer than a span. It may read as far from them as the halo is deep. */
typedef void shtc_filter(const void *context, int count, const double *values, double *out);

/* Replaces a component whose halo is filled. The halo is then stale. */
void shtc_field_filter(const shtc_field *field, int component, shtc_filter *filter,
                       const void *context);

#endif
