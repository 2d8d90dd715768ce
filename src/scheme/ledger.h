/* The energy that sources add and layers remove during one step. */
#ifndef SHTC_SCHEME_LEDGER_H
#define SHTC_SCHEME_LEDGER_H

#include "scheme/state.h"

typedef enum { SHTC_SOURCE_WORK, SHTC_LAYER_WORK, SHTC_ACCOUNT_COUNT } shtc_account;

/* Start from {0}. Exact sums keep the balance independent of the partition. */
typedef struct {
    shtc_sum total[SHTC_ACCOUNT_COUNT];
} shtc_ledger;

/* The power density of one span, gathered over components before it is summed. */
typedef struct {
    int count;
    bool open[SHTC_ACCOUNT_COUNT];
    _Alignas(64) double density[SHTC_ACCOUNT_COUNT][SHTC_MAX_SPAN];
} shtc_power;

void shtc_power_begin(shtc_power *power, const shtc_span *span);

/* Adds dual * rate, where `rate` is a part of dq/dt. */
void shtc_power_add(shtc_power *power, shtc_account account, const double *dual,
                    const double *rate);

/* Books the power for a time `duration`. `weight` is the span's. */
void shtc_ledger_book(shtc_ledger *ledger, shtc_power *power, const double *weight,
                      double duration);

/* Collective. */
void shtc_ledger_close(shtc_ledger *ledger, shtc_grid *grid, double work[SHTC_ACCOUNT_COUNT]);

#endif
