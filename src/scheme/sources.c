#include "scheme/sources.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/vector.h"
#include "scheme/survey.h"

/* Relative to its peak, a shape below this changes no sum that the peak is part of. */
static const double NEGLIGIBLE = 1e-18;

static shtc_place place_of(const shtc_state *state, int component) {
    return state->block[shtc_state_block_of(state, component)]->place;
}

/* Zero on padding, and where a wall holds the component's dual at zero. */
static void evaluate_shape(const shtc_state *state, const shtc_source_term *term,
                           const shtc_span *span, double *shape) {
    const shtc_place place = place_of(state, term->component);
    shtc_span_evaluate(state->grid, span, place, term->factors.shape, 0, shape);
    for (int i = 0; i < span->count; i++)
        if (span->mask[place][i] == 0 ||
            (shtc_grid_walls_at(state->grid, span, place, i) & state->odd[term->component]))
            shape[i] = 0;
}

static double shape_peak(const shtc_state *state, const shtc_source_term *term) {
    SHTC_SPAN_ROWS(shape, 1);
    double peak = 0;
    SHTC_FOR_SPANS(span, state->grid) {
        evaluate_shape(state, term, span, shape.base);
        peak = fmax(peak, shtc_vector_max(span->count, span->mask[SHTC_VERTICES], shape.base));
    }
    shtc_team_max(&state->grid->team, &peak, 1);
    return peak;
}

static shtc_status store_shape(const shtc_state *state, shtc_source_term *term, shtc_error *error) {
    const shtc_span_list *spans = &state->grid->spans;
    const double peak = shape_peak(state, term);
    const double cutoff = term->factors.rest || !isfinite(peak) ? 0 : NEGLIGIBLE * peak;
    if (!(term->shapes = calloc((size_t)spans->count, sizeof *term->shapes)))
        return shtc_fail_memory(error);
    SHTC_SPAN_ROWS(shape, 1);
    SHTC_FOR_SPANS(span, state->grid) {
        evaluate_shape(state, term, span, shape.base);
        bool matters = false;
        for (int i = 0; i < span->count; i++) {
            shape.base[i] = fabs(shape.base[i]) <= cutoff ? 0 : shape.base[i];
            matters = matters || shape.base[i] != 0;
        }
        if (!matters)
            continue;
        const size_t bytes = (size_t)span->count * sizeof(double);
        if (!(term->shapes[span - spans->first] = malloc(bytes)))
            return shtc_fail_memory(error);
        memcpy(term->shapes[span - spans->first], shape.base, bytes);
    }
    return SHTC_OK;
}

shtc_status shtc_sources_create(const shtc_state *state, const shtc_formula *const *formulas,
                                shtc_sources *sources, shtc_error *error) {
    MPI_Comm comm = state->grid->team.comm;
    sources->state = state;
    for (int c = 0; c < state->system->component_count; c++) {
        shtc_formula_term terms[SHTC_MAX_TERMS];
        int count = 0;
        if (!formulas[c])
            continue;
        const shtc_status status = shtc_formula_separate(formulas[c], terms, &count, error);
        for (int t = 0; status == SHTC_OK && t < count; t++)
            sources->terms[sources->count++] =
                (shtc_source_term){.factors = terms[t], .component = c};
        SHTC_TRY(shtc_agree(comm, status, error));
    }
    for (int t = 0; t < sources->count; t++)
        SHTC_TRY(shtc_agree(comm, store_shape(state, &sources->terms[t], error), error));
    return SHTC_OK;
}

void shtc_sources_destroy(shtc_sources *sources) {
    for (shtc_source_term *term = sources->terms; term < sources->terms + sources->count; term++) {
        for (ptrdiff_t s = 0; term->shapes && s < sources->state->grid->spans.count; s++)
            free(term->shapes[s]);
        free(term->shapes);
        shtc_formula_destroy(term->factors.shape);
        shtc_formula_destroy(term->factors.signal);
        shtc_formula_destroy(term->factors.rest);
    }
    sources->count = 0;
}

void shtc_sources_set_time(shtc_sources *sources, double time) {
    const double origin = 0, *const position[3] = {&origin, &origin, &origin};
    sources->time = time;
    for (shtc_source_term *term = sources->terms; term < sources->terms + sources->count; term++)
        shtc_formula_evaluate(term->factors.signal, 1, position, time, &term->signal);
}

bool shtc_sources_evaluate(const shtc_sources *sources, int component, const shtc_span *span,
                           double *out) {
    const shtc_grid *grid = sources->state->grid;
    bool any = false;
    SHTC_SPAN_ROWS(rest, 1);
    for (int t = 0; t < sources->count; t++) {
        const shtc_source_term *term = &sources->terms[t];
        const double *shape = term->shapes[span - grid->spans.first];
        if (term->component != component || !shape)
            continue;
        if (!any)
            memset(out, 0, (size_t)span->count * sizeof *out);
        any = true;
        if (term->factors.rest) {
            shtc_span_evaluate(grid, span, place_of(sources->state, component), term->factors.rest,
                               sources->time, rest.base);
            for (int i = 0; i < span->count; i++) /* outside the shape, the rest may be NaN */
                rest.base[i] = shape[i] != 0 ? shape[i] * rest.base[i] : 0;
            shape = rest.base;
        }
        shtc_vector_add(span->count, term->signal, shape, out);
    }
    return any;
}

static shtc_status check_span(const shtc_sources *sources, int component, const shtc_span *span,
                              shtc_status failure, shtc_error *error) {
    const shtc_state *state = sources->state;
    const shtc_place place = place_of(state, component);
    SHTC_SPAN_ROWS(values, 1);
    if (!shtc_sources_evaluate(sources, component, span, values.base))
        return SHTC_OK;
    for (int i = 0; i < span->count; i++) {
        if (isfinite(values.base[i]))
            continue;
        shtc_flaw flaw = {.block = state->block[shtc_state_block_of(state, component)],
                          .component = component};
        shtc_grid_locate(state->grid, span, place, i, flaw.index);
        shtc_flaw_describe(&flaw, state->system, &state->grid->domain, failure, error);
        shtc_error_prefix(error, "the source of ");
        return failure;
    }
    return SHTC_OK;
}

shtc_status shtc_sources_check(const shtc_sources *sources, shtc_status failure, shtc_fault *fault,
                               shtc_error *error) {
    const shtc_state *state = sources->state;
    for (int c = 0; sources->count > 0 && c < state->system->component_count; c++) {
        shtc_status status = SHTC_OK;
        SHTC_FOR_SPANS(span, state->grid) {
            if (status == SHTC_OK)
                status = check_span(sources, c, span, failure, error);
        }
        if (shtc_agree(state->grid->team.comm, status, error) != SHTC_OK) {
            *fault = (shtc_fault){.in_source = true, .component = c};
            return failure;
        }
    }
    return SHTC_OK;
}
