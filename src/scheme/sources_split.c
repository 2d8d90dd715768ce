/* From the formulas of the sources to their terms. */
#include <stdlib.h>

#include "scheme/sources.h"

static shtc_source_term *add_term(shtc_sources *sources, int component, shtc_formula_term factors) {
    shtc_source_term *term = &sources->terms[sources->count++];
    *term = (shtc_source_term){.factors = factors,
                               .component = component,
                               .offset = shtc_state_offset_of(sources->state, component),
                               .signal = 1,
                               .regions = {&term->region, &term->region, &term->region},
                               .rows = {.place = shtc_state_place_of(sources->state, component),
                                        .storage = SHTC_SPARSE,
                                        .components = factors.rest ? 3 : 2,
                                        .name = "source",
                                        .regions = term->regions}};
    return term;
}

/* Pieces that are drawn anew for each time go into one term, `*varying`, which starts as NULL. */
static shtc_status split_delta(shtc_sources *sources, int component,
                               const shtc_formula_delta *delta, bool all_vary,
                               shtc_source_term **varying, shtc_error *error) {
    shtc_formula_term factors[SHTC_MAX_TERMS];
    int count = 0;
    shtc_status status = shtc_formula_separate(delta->factor, factors, &count, error);
    for (shtc_formula_term *piece = factors; piece < factors + count; piece++) {
        shtc_source_term *term = *varying;
        if (!piece->rest && !all_vary) {
            term = add_term(sources, component, (shtc_formula_term){.signal = piece->signal});
            piece->signal = NULL;
        } else if (!term) {
            term = *varying = add_term(sources, component, (shtc_formula_term){0});
            term->rows.components = 3;
        }
        const shtc_status added = shtc_deltas_add(&term->deltas, delta, *piece, error);
        status = status == SHTC_OK ? added : status;
    }
    return status;
}

/* The points of a large array share a term, since each would cost a pass. */
static shtc_status split_deltas(shtc_sources *sources, int component, const shtc_formula *formula,
                                shtc_error *error) {
    const bool has_many = shtc_formula_delta_at(formula, SHTC_MAX_TERMS) != NULL;
    shtc_source_term *of_array = NULL;
    const shtc_formula_delta *delta;
    for (int d = 0; (delta = shtc_formula_delta_at(formula, d)); d++) {
        const bool is_in_array = has_many && delta->count == sources->state->stencil.dimension;
        shtc_source_term *own = NULL;
        SHTC_TRY(split_delta(sources, component, delta, is_in_array, is_in_array ? &of_array : &own,
                             error));
    }
    return SHTC_OK;
}

shtc_status shtc_sources_split(shtc_sources *sources, const shtc_state *state,
                               const shtc_formula *const *formulas, shtc_error *error) {
    size_t parts = (size_t)state->system->component_count;
    for (int c = 0; c < state->system->component_count; c++)
        for (int d = 0; shtc_formula_delta_at(formulas[c], d); d++)
            parts++;
    sources->state = state;
    if (!(sources->terms = calloc(parts * SHTC_MAX_TERMS, sizeof *sources->terms)))
        return shtc_fail_memory(error);
    for (int c = 0; c < state->system->component_count; c++) {
        shtc_formula_term factors[SHTC_MAX_TERMS];
        int count = 0;
        const bool is_only_deltas =
            shtc_formula_is_zero(formulas[c]) && shtc_formula_delta_at(formulas[c], 0);
        if (formulas[c] && !is_only_deltas)
            SHTC_TRY(shtc_formula_separate(formulas[c], factors, &count, error));
        for (int t = 0; t < count; t++)
            (void)add_term(sources, c, factors[t]);
        SHTC_TRY(split_deltas(sources, c, formulas[c], error));
    }
    return SHTC_OK;
}
