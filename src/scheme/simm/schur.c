#include "scheme/simm/schur.h"

#include <string.h>

#include "base/vector.h"

shtc_rows shtc_schur_wanted(const shtc_schur *schur, shtc_place place, const shtc_span *span) {
    const shtc_block *block = schur->dynamics->state.block[place];
    return block->hessian_count < block->size ? (shtc_rows){0}
                                              : shtc_field_rows(&schur->hessian[place], span);
}

void shtc_schur_couple(const shtc_schur *schur, shtc_place place, shtc_coupling terms,
                       const shtc_span *span, shtc_rows out) {
    const shtc_state *state = &schur->dynamics->state;
    const shtc_absorber *absorber = &schur->dynamics->absorber;
    shtc_state_couple(state, place, terms, span, out);
    for (int t = 0; t < absorber->term_count[place]; t++) {
        const shtc_absorbed_term *term = &absorber->terms[place][t];
        if (!shtc_absorber_reaches(absorber, term, span))
            continue;
        SHTC_SPAN_ROWS(g, 1);
        shtc_state_apply_row(state, place, &term->row, 1, span, g.base);
        shtc_absorber_midpoint(absorber, place, t, span, schur->dt, g.base, NULL, g.base);
        shtc_vector_add(span->count, -terms.scale, g.base, shtc_row(out, term->component));
    }
}

static bool touches_wall(const shtc_span *span) {
    return span->weight[SHTC_VERTICES] != span->mask[SHTC_VERTICES]; /* equal patterns are shared */
}

void shtc_schur_spread(const shtc_schur *schur, const shtc_field *x) {
    const shtc_state *state = &schur->dynamics->state;
    SHTC_FOR_SPANS(span, state->grid) {
        const shtc_rows from = shtc_field_rows(x, span);
        const shtc_rows to = shtc_field_rows(&state->scratch[SHTC_VERTICES], span);
        for (int c = 0; c < x->components; c++)
            memcpy(shtc_row(to, c), shtc_row(from, c), (size_t)span->count * sizeof(double));
        shtc_state_begin_duals(state, SHTC_VERTICES, span);
    }
    shtc_state_finish_duals(state, SHTC_VERTICES);
}

void shtc_schur_gather(const shtc_schur *schur, double scale, const shtc_field *x,
                       const shtc_field *y) {
    const shtc_state *state = &schur->dynamics->state;
    shtc_state_finish_duals(state, SHTC_CELLS);
    SHTC_FOR_SPANS(span, state->grid) {
        const shtc_rows result = shtc_field_rows(y, span);
        if (x)
            shtc_block_solve(state->block[SHTC_VERTICES], span->count,
                             shtc_field_rows(&schur->hessian[SHTC_VERTICES], span),
                             shtc_field_rows(x, span), result);
        const shtc_rows next_hessian =
            shtc_schur_wanted(schur, SHTC_VERTICES, shtc_span_after(state->grid, span));
        shtc_schur_couple(schur, SHTC_VERTICES, (shtc_coupling){scale, 1, result, next_hessian},
                          span, result);
        shtc_schur_weigh(span, y->components, result);
    }
}

void shtc_schur_apply(const shtc_schur *schur, const shtc_field *x, const shtc_field *y) {
    const shtc_state *state = &schur->dynamics->state;
    const shtc_block *cells = state->block[SHTC_CELLS];
    SHTC_SPAN_ROWS(coupled, SHTC_MAX_COMPONENTS / 2);
    shtc_schur_spread(schur, x);
    SHTC_FOR_SPANS(span, state->grid) {
        const shtc_coupling terms = {.scale = schur->dt / 2,
                                     .wanted_soon = shtc_schur_wanted(schur, SHTC_CELLS, span)};
        shtc_schur_couple(schur, SHTC_CELLS, terms, span, coupled);
        shtc_block_multiply(cells, span->count, shtc_field_rows(&schur->hessian[SHTC_CELLS], span),
                            coupled, shtc_field_rows(&state->scratch[SHTC_CELLS], span));
        shtc_state_begin_duals(state, SHTC_CELLS, span);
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
