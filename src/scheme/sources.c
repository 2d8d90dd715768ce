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

shtc_set shtc_sources_driven(const shtc_sources *sources) {
    shtc_set driven = 0;
    FOR_TERMS(term, sources) {
        driven |= shtc_set_of(term->component, 1);
    }
    return driven;
}

shtc_set shtc_sources_bulky(const shtc_sources *sources) {
    shtc_set bulky = 0;
    FOR_TERMS(term, sources) {
        bulky |= shtc_set_of(term->component, !term->deltas || shtc_deltas_vary(term->deltas));
    }
    return bulky;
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
    const shtc_place across = own->state->stencil.is_yee ? SHTC_VERTICES : place; /* where odd */
    shtc_span_evaluate(grid, span, own->term->offset, own->term->factors.shape, 0, values);
    for (int i = 0; i < span->count; i++)
        if (span->mask[place][i] == 0 || fabs(values[i]) <= own->cutoff ||
            (shtc_grid_walls_at(grid, span, across, i) & own->state->odd[own->term->component]))
            values[i] = 0;
}

static bool meets(const shtc_source_term *term, const shtc_grid *grid, const shtc_span *span) {
    return shtc_region_meets(&term->region, span - grid->spans.first);
}

static shtc_status store_shape(const shtc_state *state, shtc_source_term *term, shtc_error *error) {
    if (term->deltas)
        return shtc_deltas_place(term->deltas, state, term->component, &term->region, &term->rows,
                                 error);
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
        shtc_formula_term_destroy(&term->factors);
        shtc_deltas_destroy(term->deltas);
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
    sources->time = time;
    FOR_TERMS(term, sources) {
        if (term->factors.signal)
            shtc_formula_evaluate(term->factors.signal, 1, NULL, time, &term->signal);
        if (shtc_deltas_vary(term->deltas))
            shtc_deltas_evaluate(term->deltas, time, &term->rows, SHTC_PRODUCT_ROW);
        if (term->factors.rest)
            multiply_by_rest(term, time);
    }
}

static int profile_of(const shtc_source_term *term) {
    return term->rows.components > SHTC_PRODUCT_ROW ? SHTC_PRODUCT_ROW : SHTC_SHAPE_ROW;
}

bool shtc_sources_change_rows(const shtc_sources *sources) {
    FOR_TERMS(term, sources) {
        if (profile_of(term) == SHTC_PRODUCT_ROW)
            return true;
    }
    return false;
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

/* Where point i of a piece lies in its span. */
static int point_of(const shtc_span *span, const shtc_piece *piece, int i) {
    return (piece->line + i / piece->width) * span->pitch + piece->first + i % piece->width;
}

bool shtc_sources_meet(const shtc_sources *sources, const shtc_span *span) {
    FOR_TERMS(term, sources) {
        if (meets(term, sources->state->grid, span))
            return true;
    }
    return false;
}

void shtc_sources_add_to_scratch(const shtc_sources *sources, const shtc_span *span,
                                 double duration) {
    const shtc_state *state = sources->state;
    FOR_TERMS(term, sources) {
        const int b = shtc_state_block_of(state, term->component);
        const double *profile = shtc_field_sparse_row(&term->rows, profile_of(term));
        double *row = shtc_row(shtc_field_rows(&state->scratch[b], span),
                               term->component - state->block[b]->first);
        SHTC_FOR_PIECES(piece, &term->region, state->grid, span) {
            for (int line = 0; line < piece->lines; line++)
                shtc_vector_add(piece->width, duration * term->signal,
                                profile + piece->offset + line * piece->width,
                                row + (piece->line + line) * span->pitch + piece->first);
        }
    }
}

void shtc_source_unmark(const shtc_source_term *term, const shtc_span *span, unsigned char *marks) {
    const double *shapes = shtc_field_sparse_row(&term->rows, SHTC_SHAPE_ROW);
    SHTC_FOR_PIECES(piece, &term->region, term->rows.grid, span) {
        for (int i = 0; i < piece->lines * piece->width; i++)
            marks[point_of(span, piece, i)] &= shapes[piece->offset + i] == 0;
    }
}

bool shtc_sources_unmark_deltas(const shtc_sources *sources, unsigned char *marks) {
    bool has_deltas = false;
    FOR_TERMS(term, sources) {
        if (!term->deltas)
            continue;
        SHTC_FOR_SPANS(span, sources->state->grid) {
            shtc_source_unmark(term, span, marks + span->plain_offset);
        }
        has_deltas = true;
    }
    return has_deltas;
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
                shtc_grid_locate(state->grid, span, term->rows.place, point_of(span, piece, i),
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
