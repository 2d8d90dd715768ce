#include "scheme/simm/smoothing.h"

#include <math.h>

#include "base/vector.h"

enum { PASSES = 4 };

static bool is_needed(const shtc_dynamics *dynamics) {
    const shtc_system *system = dynamics->state.system;
    bool has_curl = false, has_scalar = false;
    for (int f = 0; f < system->field_count; f++) {
        has_curl = has_curl || system->fields[f].potential == SHTC_CURL_OF;
        has_scalar = has_scalar || system->fields[f].size == 1;
    }
    return has_curl && has_scalar && dynamics->absorber.axis_count > 0 &&
           dynamics->state.stencil.dimension > 1;
}

/* Each pass multiplies a wave by sin^2(k h/2). The result is component 0 of the block's scratch. */
static void high_pass(const shtc_state *state, int component, unsigned odd, int axis) {
    const int b = shtc_state_block_of(state, component);
    const shtc_field *room = &state->scratch[b];
    const ptrdiff_t stride = state->grid->layout.stride[axis];
    shtc_field_copy(&state->q[b], component - state->block[b]->first, room, 0, 1);
    for (int pass = 0; pass < PASSES; pass++) {
        const int from = pass % 2;
        shtc_halo_exchange(&(shtc_halo_part){room, from, 1, &odd});
        SHTC_FOR_SPANS(span, state->grid) {
            const double *f = shtc_row(shtc_field_rows(room, span), from);
            double *out = shtc_row(shtc_field_rows(room, span), 1 - from);
            shtc_vector_combine(span->count, 3, (const double[]){-0.25, -0.25, 0.5},
                                (const double *const[]){f - stride, f + stride, f}, out);
            shtc_vector_multiply(span->count, span->mask[room->place], out, out);
        }
    }
}

static void smooth_along(const shtc_dynamics *dynamics, int component, int axis, double dt) {
    const shtc_state *state = &dynamics->state;
    const shtc_absorber *absorber = &dynamics->absorber;
    const int b = shtc_state_block_of(state, component);
    if (absorber->axis_count == 1 && absorber->axes[0] == axis)
        return;
    /* Mirrored evenly at the end of a layer, a uniform background does not look rough. */
    high_pass(state, component, state->odd[component] & ~shtc_absorber_axes(absorber), axis);
    SHTC_FOR_SPANS(span, state->grid) {
        const shtc_rows sigmas = shtc_field_rows(&absorber->sigma[b], span);
        const double *rough = shtc_field_rows(&state->scratch[b], span).base;
        double *q = shtc_row(shtc_state_values(state, b, span), component - state->block[b]->first);
        for (int i = 0; i < span->count; i++) {
            double sigma = 0;
            for (int a = 0; a < absorber->axis_count; a++)
                sigma += absorber->axes[a] != axis ? shtc_row(sigmas, a)[i] : 0;
            if (sigma > 0)
                q[i] += expm1(-sigma * dt) * rough[i];
        }
    }
}

void shtc_smooth_layers(const shtc_dynamics *dynamics, shtc_attempt *attempt) {
    const shtc_state *state = &dynamics->state;
    if (!is_needed(dynamics))
        return;
    const double before = shtc_state_energy(state);
    for (int f = 0; f < state->system->field_count; f++)
        for (int axis = 0; state->system->fields[f].size == 1 && axis < state->stencil.dimension;
             axis++)
            smooth_along(dynamics, state->system->fields[f].first, axis, attempt->dt);
    attempt->work[SHTC_LAYER_WORK] += shtc_state_energy(state) - before;
    attempt->survey = shtc_survey_state(state);
}
