#include "scheme/ledger.h"

#include <string.h>

#include "base/vector.h"

void shtc_forcing_begin(shtc_forcing *forcing, const shtc_span *span) {
    forcing->count = span->count;
    for (int account = 0; account < SHTC_ACCOUNT_COUNT; account++)
        forcing->present[account] = 0;
}

void shtc_forcing_add(shtc_forcing *forcing, shtc_account account, int component,
                      const double *rate) {
    double *sum = forcing->rate[account][component];
    if (forcing->present[account] >> component & 1U)
        shtc_vector_add(forcing->count, 1, rate, sum);
    else
        memcpy(sum, rate, (size_t)forcing->count * sizeof *sum);
    forcing->present[account] |= 1U << component;
}

bool shtc_forcing_is_empty(const shtc_forcing *forcing) {
    return !forcing->present[SHTC_SOURCE_WORK] && !forcing->present[SHTC_LAYER_WORK];
}

void shtc_forcing_apply(const shtc_forcing *forcing, int first, int count, shtc_rows rates) {
    for (int account = 0; account < SHTC_ACCOUNT_COUNT; account++)
        for (int c = 0; c < SHTC_MAX_COMPONENTS; c++)
            if (forcing->present[account] >> c & 1U)
                shtc_vector_add(count, 1, forcing->rate[account][c] + first, shtc_row(rates, c));
}

void shtc_ledger_book(shtc_ledger *ledger, const shtc_forcing *forcing, shtc_rows duals,
                      const double *weight, double duration) {
    for (int account = 0; duration != 0 && account < SHTC_ACCOUNT_COUNT; account++) {
        if (!forcing->present[account])
            continue;
        _Alignas(64) double power[SHTC_MAX_SPAN] = {0};
        for (int c = 0; c < SHTC_MAX_COMPONENTS; c++)
            if (forcing->present[account] >> c & 1U)
                shtc_vector_add_product(forcing->count, shtc_row(duals, c),
                                        forcing->rate[account][c], power);
        int terms = 0; /* most of a span is usually outside the source or the layer */
        for (int i = 0; i < forcing->count; i++) {
            const double term = duration * weight[i] * power[i];
            power[terms] = term;
            terms += term != 0;
        }
        shtc_sum_add(&ledger->total[account], power, terms);
    }
}

void shtc_ledger_close(shtc_ledger *ledger, shtc_grid *grid, double work[SHTC_ACCOUNT_COUNT]) {
    shtc_team_merge(&grid->team, ledger->total, SHTC_ACCOUNT_COUNT);
    for (int account = 0; account < SHTC_ACCOUNT_COUNT; account++)
        work[account] =
            shtc_sum_value(&ledger->total[account]) * shtc_domain_cell_volume(&grid->domain);
}
