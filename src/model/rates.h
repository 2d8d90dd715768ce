/* From the text of a system's rates to the matrices of  dq/dt = -sum_k H_k dp/dx_k - L p. */
#ifndef SHTC_MODEL_RATES_H
#define SHTC_MODEL_RATES_H

#include "model/system.h"

typedef struct {
    double derivative[3][SHTC_MAX_COMPONENTS][SHTC_MAX_COMPONENTS]; /* H_k, as written */
    shtc_node local[SHTC_MAX_COMPONENTS][SHTC_MAX_COMPONENTS];      /* L, in the system's graph */
} shtc_rates;

/* Adds the rows of one field. Refuses a rate that is not linear in the duals and their first
 * derivatives, or is of another kind than its field. */
shtc_status shtc_rates_read(shtc_rates *rates, shtc_system *system, int field,
                            const shtc_scope *scope, shtc_error *error);

#endif
