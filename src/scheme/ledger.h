/* The energy that sources add and layers remove during one step. */
#ifndef SHTC_SCHEME_LEDGER_H
#define SHTC_SCHEME_LEDGER_H

#include "scheme/state.h"

typedef enum { SHTC_SOURCE_WORK, SHTC_LAYER_WORK, SHTC_ACCOUNT_COUNT } shtc_account;

/* Start from {0}. Exact sums keep the balance independent of the partition. */
typedef struct {
    shtc_sum total[SHTC_ACCOUNT_COUNT];
} shtc_ledger;

/* The parts of dq/dt over one span that do work. */
typedef struct {
    int count;
    unsigned present[SHTC_ACCOUNT_COUNT]; /* a bit for each component */
    _Alignas(64) double rate[SHTC_ACCOUNT_COUNT][SHTC_MAX_COMPONENTS][SHTC_MAX_SPAN];
} shtc_forcing;

void shtc_forcing_begin(shtc_forcing *forcing, const shtc_span *span);
void shtc_forcing_add(shtc_forcing *forcing, shtc_account account, int component,
                      const double *rate);

bool shtc_forcing_is_empty(const shtc_forcing *forcing);

/* Adds `count` points of the parts, from the span's point `first`, to the start of `rates`. */
void shtc_forcing_apply(const shtc_forcing *forcing, int first, int count, shtc_rows rates);

/* Books duals . forcing for a time `duration`. `weight` is the span's. */
void shtc_ledger_book(shtc_ledger *ledger, const shtc_forcing *forcing, shtc_rows duals,
                      const double *weight, double duration);

/* Collective. */
void shtc_ledger_close(shtc_ledger *ledger, shtc_grid *grid, double work[SHTC_ACCOUNT_COUNT]);

#endif
