#include "analysis/impulse.h"

#include <math.h>

#include "scheme/sources.h"

/* Adds factor * J . p(q) to `work`, where J takes the state to `after`. */
static void add_work(const shtc_state *state, int b, const shtc_span *span, shtc_rows after,
                     shtc_rows q, double factor, double *work) {
    const shtc_rows before = shtc_state_values(state, b, span);
    SHTC_SPAN_ROWS(p, SHTC_MAX_COMPONENTS);
    shtc_block_gradient(state->block[b], span->count, q, shtc_state_materials(state, b, span), p);
    for (int c = 0; c < state->block[b]->size; c++)
        for (int i = 0; i < span->count; i++)
            work[i] +=
                factor * (shtc_row(after, c)[i] - shtc_row(before, c)[i]) * shtc_row(p, c)[i];
}

/* Adds J . (p(q + J) - p(q))/2, where the scratch holds q + J. A background adds nothing. */
static void add_impulse(const shtc_state *state, int b, const shtc_span *span, shtc_sum *total) {
    const shtc_rows after = shtc_field_rows(&state->scratch[b], span);
    double work[SHTC_MAX_SPAN] = {0};
    add_work(state, b, span, after, after, 0.5, work);
    add_work(state, b, span, after, shtc_state_values(state, b, span), -0.5, work);
    int count = 0;
    for (int i = 0; i < span->count; i++) {
        work[count] = span->weight[state->block[b]->place][i] * work[i];
        count += isnormal(work[count]) != 0; /* q + J need not be admissible */
    }
    shtc_sum_add(total, work, count);
}

static void add_span(const shtc_state *state, const shtc_span *span, double duration,
                     shtc_sum *total) {
    for (int b = 0; b < state->block_count; b++)
        for (int c = 0; c < state->block[b]->size; c++)
            shtc_field_set_row(&state->scratch[b], c, span,
                               shtc_row(shtc_state_values(state, b, span), c));
    shtc_sources_add_to_scratch(state->sources, span, duration);
    for (int b = 0; b < state->block_count; b++)
        if (shtc_sources_driven(state->sources) & shtc_state_block_set(state, b))
            add_impulse(state, b, span, total);
}

double shtc_measure_coming_work(const shtc_state *state, double dt) {
    enum { LOOKS = 5, IMPULSE_STEPS = 4 };
    shtc_sum sums[LOOKS] = {{{0}}};
    const double own_time = state->sources->time;
    for (int look = 0; look < LOOKS; look++) {
        shtc_sources_set_time(state->sources, state->time + (IMPULSE_STEPS << look) * dt);
        SHTC_FOR_SPANS(span, state->grid) {
            if (shtc_sources_meet(state->sources, span))
                add_span(state, span, IMPULSE_STEPS * dt, &sums[look]);
        }
    }
    shtc_sources_set_time(state->sources, own_time);
    shtc_team_merge(&state->grid->team, sums, LOOKS);
    double most = 0;
    for (int look = 0; look < LOOKS; look++)
        most = fmax(most, shtc_sum_value(&sums[look]));
    return most * shtc_domain_cell_volume(&state->grid->domain);
}
