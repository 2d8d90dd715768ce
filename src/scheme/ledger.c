#include "scheme/ledger.h"

void shtc_book(shtc_point at, const shtc_booking *booking, shtc_account account,
               const shtc_field *running, int component, shtc_values rates) {
    if (booking)
        shtc_book_power(at, booking, account, running, component,
                        shtc_weighed_inner(at, booking->duals, rates));
}

void shtc_book_power(shtc_point at, const shtc_booking *booking, shtc_account account,
                     const shtc_field *running, int component, shtc_node power) {
    if (power == SHTC_ZERO)
        return;
    shtc_node work = shtc_graph_multiply(at.graph, booking->duration, power);
    if (!booking->is_first)
        work = shtc_graph_add(at.graph, shtc_sweep_read(at.sweep, running, component), work);
    if (booking->is_last)
        shtc_sweep_sum_exactly(at.sweep, &booking->ledger->total[account], work);
    else
        shtc_sweep_store(at.sweep, running, component, work);
}
