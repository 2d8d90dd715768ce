#include "scheme/simm/schur.h"

#include "base/vector.h"

void shtc_schur_couple(const shtc_schur *schur, shtc_place place, int component, double scale,
                       const shtc_span *span, double *out) {
    const shtc_state *state = &schur->dynamics->state;
    const shtc_absorber *absorber = &schur->dynamics->absorber;
    shtc_state_couple(state, place, component, NULL, scale, span, out);
    for (int t = 0; t < absorber->term_count[place]; t++) {
        const shtc_absorbed_term *term = &absorber->terms[place][t];
        if (term->component != component || !shtc_absorber_reaches(absorber, term, span))
            continue;
        SHTC_SPAN_ROWS(g, 1);
        shtc_state_couple(state, place, component, &term->row, 1, span, g.base);
        shtc_absorber_midpoint(absorber, place, t, span, schur->dt, g.base, NULL, g.base);
        shtc_vector_add(span->count, -scale, g.base, out);
    }
}

static bool touches_wall(const shtc_span *span) {
    return span->weight[SHTC_VERTICES] != span->mask[SHTC_VERTICES]; /* equal patterns are shared */
}

void shtc_schur_spread(const shtc_schur *schur, const shtc_field *x) {
    const shtc_state *state = &schur->dynamics->state;
    shtc_field_copy(x, 0, &state->scratch[SHTC_VERTICES], 0, x->components);
    shtc_state_exchange_duals(state, SHTC_VERTICES);
}

void shtc_schur_gather(const shtc_schur *schur, double scale, const shtc_field *x,
                       const shtc_field *y) {
    const shtc_state *state = &schur->dynamics->state;
    SHTC_SPAN_ROWS(coupled, 1);
    shtc_state_exchange_duals(state, SHTC_CELLS);
    SHTC_FOR_SPANS(span, state->grid) {
        const shtc_rows result = shtc_field_rows(y, span);
        if (x)
            shtc_block_solve(state->block[SHTC_VERTICES], span->count,
                             shtc_field_rows(&schur->hessian[SHTC_VERTICES], span),
                             shtc_field_rows(x, span), result);
        for (int c = 0; c < y->components; c++) {
            shtc_schur_couple(schur, SHTC_VERTICES, c, scale, span, coupled.base);
            shtc_vector_add(span->count, 1, coupled.base, shtc_row(result, c));
        }
        shtc_schur_weigh(span, y->components, result);
    }
}

void shtc_schur_apply(const shtc_schur *schur, const shtc_field *x, const shtc_field *y) {
    const shtc_state *state = &schur->dynamics->state;
    const shtc_block *cells = state->block[SHTC_CELLS];
    SHTC_SPAN_ROWS(coupled, SHTC_MAX_COMPONENTS / 2);
    shtc_schur_spread(schur, x);
    SHTC_FOR_SPANS(span, state->grid) {
        for (int c = 0; c < cells->size; c++)
            shtc_schur_couple(schur, SHTC_CELLS, c, schur->dt / 2, span, shtc_row(coupled, c));
        shtc_block_multiply(cells, span->count, shtc_field_rows(&schur->hessian[SHTC_CELLS], span),
                            coupled, shtc_field_rows(&state->scratch[SHTC_CELLS], span));
    }
    shtc_schur_gather(schur, -schur->dt / 2, x, y);
}

void shtc_schur_weigh(const shtc_span *span, int components, shtc_rows rows) {
    for (int c = 0; touches_wall(span) && c < components; c++)
        shtc_vector_multiply(span->count, span->weight[SHTC_VERTICES], shtc_row(rows, c),
                             shtc_row(rows, c));
}

void shtc_schur_unweigh(const shtc_span *span, int components, shtc_rows rows) {
    const double *weight = span->weight[SHTC_VERTICES];
    for (int i = 0; touches_wall(span) && i < span->count; i++)
        for (int c = 0; weight[i] > 0 && weight[i] < 1 && c < components; c++)
            shtc_row(rows, c)[i] /= weight[i];
}

void shtc_schur_precondition(const shtc_schur *schur, const shtc_field *r, const shtc_field *z) {
    const shtc_state *state = &schur->dynamics->state;
    SHTC_FOR_SPANS(span, state->grid) {
        shtc_block_multiply(state->block[SHTC_VERTICES], span->count,
                            shtc_field_rows(&schur->hessian[SHTC_VERTICES], span),
                            shtc_field_rows(r, span), shtc_field_rows(z, span));
        shtc_schur_unweigh(span, z->components, shtc_field_rows(z, span));
    }
}
