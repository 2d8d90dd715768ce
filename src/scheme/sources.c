#include "scheme/sources.h"

#include <math.h>
#include <stdlib.h>

#include "base/vector.h"
#include "scheme/flaw.h"

/* Relative to its peak, a shape below this changes no sum that the peak is part of. */
static const double NEGLIGIBLE = 1e-18;

#define FOR_TERMS(term, sources)                                                                   \
    for (shtc_source_term *term = (sources)->terms;                                                \
         term && term < (sources)->terms + (sources)->count; term++)

shtc_status shtc_sources_split(shtc_sources *sources, const shtc_state *state,
                               const shtc_formula *const *formulas, shtc_error *error) {
    sources->state = state;
    sources->terms =
        calloc((size_t)state->system->component_count * SHTC_MAX_TERMS, sizeof *sources->terms);
    if (!sources->terms)
        return shtc_fail_memory(error);
    for (int c = 0; c < state->system->component_count; c++) {
        shtc_formula_term factors[SHTC_MAX_TERMS];
        int count = 0;
        if (formulas[c])
            SHTC_TRY(shtc_formula_separate(formulas[c], factors, &count, error));
        for (int t = 0; t < count; t++) {
            shtc_source_term *term = &sources->terms[sources->count++];
            *term = (shtc_source_term){.factors = factors[t],
                                       .component = c,
                                       .offset = shtc_state_offset_of(state, c),
                                       .regions = {&term->region, &term->region, &term->region},
                                       .rows = {.place = shtc_state_place_of(state, c),
                                                .storage = SHTC_SPARSE,
                                                .components = factors[t].rest ? 3 : 2,
                                                .name = "source",
                                                .regions = term->regions}};
        }
    }
    return SHTC_OK;
}

typedef struct {
    const shtc_state *state;
    const shtc_source_term *term;
    double cutoff;
} shape;

/* Zero on padding, and where a wall holds the component's dual at zero. */
static void evaluate_shape(void *context, const shtc_span *span, double *values) {
    const shape *own = context;
    const shtc_grid *grid = own->state->grid;
    const shtc_place place = own->term->rows.place;
    shtc_span_evaluate(grid, span, own->term->offset, own->term->factors.shape, 0, values);
    for (int i = 0; i < span->count; i++)
        if (span->mask[place][i] == 0 || fabs(values[i]) <= own->cutoff ||
            (shtc_grid_walls_at(grid, span, place, i) & own->state->odd[own->term->component]))
            values[i] = 0;
}

static bool meets(const shtc_source_term *term, const shtc_grid *grid, const shtc_span *span) {
    const ptrdiff_t *first = &term->region.first_piece[span - grid->spans.first];
    return first[1] > first[0];
}

static shtc_status store_shape(const shtc_state *state, shtc_source_term *term, shtc_error *error) {
    shape own = {state, term, 0};
    SHTC_SPAN_ROWS(values, 1);
    double peak = 0;
    SHTC_FOR_SPANS(span, state->grid) {
        evaluate_shape(&own, span, values.base);
        peak = fmax(peak, shtc_vector_max(span->count, span->mask[SHTC_VERTICES], values.base));
    }
    shtc_team_max(&state->grid->team, &peak, 1);
    own.cutoff = term->factors.rest || !isfinite(peak) ? 0 : NEGLIGIBLE * peak;
    SHTC_TRY(shtc_region_create(state->grid, evaluate_shape, &own, &term->region, error));
    SHTC_TRY(shtc_field_allocate(&term->rows, state->grid, error));
    SHTC_FOR_SPANS(span, state->grid) {
        if (!meets(term, state->grid, span))
            continue;
        evaluate_shape(&own, span, values.base);
        shtc_field_set_span(&term->rows, SHTC_SHAPE_ROW, span, values.base);
    }
    return SHTC_OK;
}

shtc_status shtc_sources_create(shtc_sources *sources, shtc_error *error) {
    FOR_TERMS(term, sources) {
        SHTC_TRY(shtc_agree(sources->state->grid->team.comm,
                            store_shape(sources->state, term, error), error));
    }
    return SHTC_OK;
}

void shtc_sources_destroy(shtc_sources *sources) {
    FOR_TERMS(term, sources) {
        shtc_field_destroy(&term->rows);
        shtc_region_destroy(&term->region);
        shtc_formula_destroy(term->factors.shape);
        shtc_formula_destroy(term->factors.signal);
        shtc_formula_destroy(term->factors.rest);
    }
    free(sources->terms);
    *sources = (shtc_sources){0};
}

static void multiply_by_rest(const shtc_source_term *term, double time) {
    const shtc_grid *grid = term->rows.grid;
    SHTC_SPAN_ROWS(rest, 1);
    SHTC_FOR_SPANS(span, grid) {
        if (!meets(term, grid, span))
            continue;
        shtc_span_evaluate(grid, span, term->offset, term->factors.rest, time, rest.base);
        shtc_field_set_span(&term->rows, SHTC_PRODUCT_ROW, span, rest.base);
    }
    const double *shapes = shtc_field_sparse_row(&term->rows, SHTC_SHAPE_ROW);
    double *products = shtc_field_sparse_row(&term->rows, SHTC_PRODUCT_ROW);
    for (ptrdiff_t i = 0; i < term->region.points; i++) /* outside the shape, the rest may be NaN */
        products[i] = shapes[i] != 0 ? shapes[i] * products[i] : 0;
}

void shtc_sources_set_time(shtc_sources *sources, double time) {
    FOR_TERMS(term, sources) {
        shtc_formula_evaluate(term->factors.signal, 1, NULL, time, &term->signal);
        if (term->factors.rest)
            multiply_by_rest(term, time);
    }
}

static int profile_of(const shtc_source_term *term) {
    return term->factors.rest ? SHTC_PRODUCT_ROW : SHTC_SHAPE_ROW;
}

void shtc_sources_describe(const shtc_sources *sources, shtc_point at, shtc_set rows,
                           shtc_values *forcing, const shtc_booking *booking) {
    FOR_TERMS(term, sources) {
        if (!(rows >> term->component & 1U))
            continue;
        shtc_values rate = {0};
        shtc_sweep_pass(at.sweep, &term->region, NULL);
        rate.of[term->component] =
            shtc_graph_multiply(at.graph, shtc_sweep_scalar(at.sweep, &term->signal),
                                shtc_sweep_read(at.sweep, &term->rows, profile_of(term)));
        if (forcing)
            shtc_sweep_add_to(at.sweep, &forcing->of[term->component], rate.of[term->component]);
        shtc_book(at, booking, SHTC_SOURCE_WORK, &term->rows, SHTC_WORK_ROW, rate);
    }
    shtc_sweep_pass(at.sweep, NULL, NULL);
}

static shtc_status check_term(const shtc_state *state, const shtc_source_term *term,
                              shtc_status failure, shtc_error *error) {
    const double *profile = shtc_field_sparse_row(&term->rows, profile_of(term));
    shtc_flaw flaw = {.block = state->block[shtc_state_block_of(state, term->component)],
                      .component = term->component};
    SHTC_FOR_SPANS(span, state->grid) {
        SHTC_FOR_PIECES(piece, &term->region, state->grid, span) {
            for (int i = 0; i < piece->lines * piece->width; i++) {
                if (isfinite(term->signal * profile[piece->offset + i]))
                    continue;
                shtc_grid_locate(state->grid, span, term->rows.place,
                                 (piece->line + i / piece->width) * span->pitch + piece->first +
                                     i % piece->width,
                                 flaw.index);
                shtc_flaw_describe(&flaw, state->system, &state->grid->domain, failure, error);
                shtc_error_prefix(error, "the source of ");
                return failure;
            }
        }
    }
    return SHTC_OK;
}

shtc_status shtc_sources_check(const shtc_sources *sources, shtc_status failure, shtc_fault *fault,
                               shtc_error *error) {
    const shtc_state *state = sources->state;
    FOR_TERMS(term, sources) {
        if (shtc_agree(state->grid->team.comm, check_term(state, term, failure, error), error) !=
            SHTC_OK) {
            *fault = (shtc_fault){.in_source = true, .component = term->component};
            return failure;
        }
    }
    return SHTC_OK;
}
