/* The sums of a Runge-Kutta stage, for all components at once. */
#ifndef SHTC_SCHEME_HTC_SUMS_H
#define SHTC_SCHEME_HTC_SUMS_H

#include "grid/field.h"
#include "scheme/htc/runge_kutta.h"

/* A stage over one span. */
typedef struct {
    shtc_rk_stage stage; /* with dt in the weights of its rate */
    int components;
    double *inputs[SHTC_MAX_REGISTERS], *outputs[SHTC_MAX_REGISTERS];
    int count;
} shtc_sums;

shtc_sums shtc_sums_of(const shtc_rk_stage *stage, double dt, int components);

/* To the components of plain registers from `first_component` on. */
void shtc_sums_bind(shtc_sums *sums, const shtc_field *registers, int first_component,
                    const shtc_span *span);

/* Updates `count` points of the registers from the span's point `first`. Their rates are at the
 * start of `rows`, and are replaced by the next stage value. */
void shtc_sums_advance(const shtc_sums *sums, int first, int count, shtc_rows rows);

#endif
