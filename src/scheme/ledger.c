#include "scheme/ledger.h"

#include "base/vector.h"

void shtc_power_begin(shtc_power *power, const shtc_span *span) {
    power->count = span->count;
    for (int account = 0; account < SHTC_ACCOUNT_COUNT; account++)
        power->open[account] = false;
}

void shtc_power_add(shtc_power *power, shtc_account account, const double *dual,
                    const double *rate) {
    (power->open[account] ? shtc_vector_add_product : shtc_vector_multiply)(
        power->count, dual, rate, power->density[account]);
    power->open[account] = true;
}

void shtc_ledger_book(shtc_ledger *ledger, shtc_power *power, const double *weight,
                      double duration) {
    for (int account = 0; duration != 0 && account < SHTC_ACCOUNT_COUNT; account++) {
        if (!power->open[account])
            continue;
        double *density = power->density[account];
        int terms = 0; /* most of a span is usually outside the source or the layer */
        for (int i = 0; i < power->count; i++) {
            const double term = duration * weight[i] * density[i];
            density[terms] = term;
            terms += term != 0;
        }
        shtc_sum_add(&ledger->total[account], density, terms);
    }
}

void shtc_ledger_close(shtc_ledger *ledger, shtc_grid *grid, double work[SHTC_ACCOUNT_COUNT]) {
    shtc_team_merge(&grid->team, ledger->total, SHTC_ACCOUNT_COUNT);
    for (int account = 0; account < SHTC_ACCOUNT_COUNT; account++)
        work[account] =
            shtc_sum_value(&ledger->total[account]) * shtc_domain_cell_volume(&grid->domain);
}
