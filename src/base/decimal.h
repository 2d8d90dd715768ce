/* Doubles as decimal text, in bulk. */
#ifndef SHTC_BASE_DECIMAL_H
#define SHTC_BASE_DECIMAL_H

#include "base/text.h"

/* Appends each value after a comma, with the digits of shtc_text_append_number but many times
 * sooner. A NaN has no sign. */
void shtc_decimal_append_list(shtc_text *text, const double *values, int count);

#endif
