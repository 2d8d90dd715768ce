#include "scheme/simm/flux.h"

#include "base/vector.h"

/* Leaves the mean of a term's memory over the step in `mean`. */
static void advance_memory(const shtc_dynamics *dynamics, shtc_place place, int t, double dt,
                           const shtc_span *span, const shtc_field *next_memory, double *mean) {
    const shtc_absorber *absorber = &dynamics->absorber;
    const shtc_absorbed_term *term = &absorber->terms[place][t];
    const double *psi = shtc_row(shtc_field_rows(&absorber->memory[place], span), t);
    shtc_state_apply_row(&dynamics->state, place, &term->row, 1, span, mean);
    shtc_absorber_midpoint(absorber, place, t, span, dt, mean, psi, mean);
    shtc_vector_combine(span->count, 2, (const double[]){2, -1}, (const double *const[]){mean, psi},
                        shtc_row(shtc_field_rows(next_memory, span), t));
}

void shtc_flux_increment(const shtc_dynamics *dynamics, shtc_place place, shtc_coupling terms,
                         const shtc_span *span, shtc_rows flux, shtc_forcing *forcing,
                         const shtc_field *next_memory) {
    const shtc_block *block = dynamics->state.block[place];
    const shtc_absorber *absorber = &dynamics->absorber;
    const double dt = -terms.scale;
    SHTC_SPAN_ROWS(rate, 1);
    shtc_forcing_begin(forcing, span);
    shtc_state_couple(&dynamics->state, place, terms, span, flux);
    for (int c = 0; dynamics->driven && c < block->size; c++) {
        if (shtc_sources_evaluate(&dynamics->sources, block->first + c, span, rate.base)) {
            shtc_vector_add(span->count, dt, rate.base, shtc_row(flux, c));
            shtc_forcing_add(forcing, SHTC_SOURCE_WORK, c, rate.base);
        }
    }
    for (int t = 0; t < absorber->term_count[place]; t++) {
        const shtc_absorbed_term *term = &absorber->terms[place][t];
        if (!shtc_absorber_reaches(absorber, term, span))
            continue;
        advance_memory(dynamics, place, t, dt, span, next_memory, rate.base);
        shtc_vector_add(span->count, dt, rate.base, shtc_row(flux, term->component));
        shtc_forcing_add(forcing, SHTC_LAYER_WORK, term->component, rate.base);
    }
}
