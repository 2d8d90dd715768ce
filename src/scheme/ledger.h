/* The energy that sources add, and that layers and damping remove, during one step. */
#ifndef SHTC_SCHEME_LEDGER_H
#define SHTC_SCHEME_LEDGER_H

#include "scheme/point.h"

typedef enum {
    SHTC_SOURCE_WORK,
    SHTC_LAYER_WORK,
    SHTC_DAMPING_WORK,
    SHTC_ACCOUNT_COUNT
} shtc_account;

/* Start from {0}. Exact sums keep the balance independent of the partition. */
typedef struct {
    shtc_sum total[SHTC_ACCOUNT_COUNT];
} shtc_ledger;

/* How one sweep books work. Of several in a step, all but the last only add to a running total at
 * each point, since exact sums are dear. */
typedef struct {
    shtc_ledger *ledger;
    shtc_values duals;
    shtc_node duration;
    bool is_first, is_last;
} shtc_booking;

/* Books duration * duals . rates, unless `booking` is NULL. A step's only booking needs no
 * `running` field. */
void shtc_book(shtc_point at, const shtc_booking *booking, shtc_account account,
               const shtc_field *running, int component, shtc_values rates);

/* The same for a power that is known, and zero on padding. */
void shtc_book_power(shtc_point at, const shtc_booking *booking, shtc_account account,
                     const shtc_field *running, int component, shtc_node power);

#endif
