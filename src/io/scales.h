/* The arrays of a file that is laid out as a snapshot: fields, and the scales that label them. */
#ifndef SHTC_IO_SCALES_H
#define SHTC_IO_SCALES_H

#include "io/array.h"

enum { SHTC_MAX_SCALES = 2 * 3 + 2 };

/* Lists the scales that some quantities need, and returns their number. */
int shtc_scales_list(const shtc_selection *selection, const shtc_domain *domain,
                     const shtc_quantity *quantities, int count,
                     shtc_array scales[SHTC_MAX_SCALES]);

/* Whether a scale may have this name. */
bool shtc_scales_reserve(const char *name);

/* It bears the quantity's name. */
shtc_array shtc_array_of_quantity(const shtc_selection *selection, const shtc_domain *domain,
                                  const shtc_quantity *quantity);

#endif
