/* The general flux between two cells l and r,
 *
 *     f* = (f_l + f_r)/2 - alpha (q_r - q_l),
 *     alpha = (F_r - F_l + (p_l + p_r)/2 . (f_l - f_r)) / ((p_r - p_l) . (q_r - q_l)),
 *
 * which conserves energy for any system with an energy flux F. The paper corrects along p_r - p_l,
 * which adds duals of different units. Convexity makes our denominator positive. */
#ifndef SHTC_SCHEME_HTC_ABGRALL_H
#define SHTC_SCHEME_HTC_ABGRALL_H

#include "scheme/state.h"

enum { SHTC_MAX_FLUX_ROWS = 5 * SHTC_MAX_COMPONENTS + 3 };

/* The flux reads the rows of shtc_block_flux for the grid's axes, and from this row on the state.
 */
static inline int shtc_flux_state_row(const shtc_state *state) {
    const int n = state->system->component_count;
    return n + state->stencil.dimension * (n + 1);
}

/* Gives the wall parity of each of those rows. */
void shtc_flux_parities(const shtc_state *state, unsigned odd[SHTC_MAX_FLUX_ROWS]);

/* Writes -div f* for all components of a span. `flux` holds those rows, with its
 * halo filled. Unless `corrected`, alpha is zero. */
void shtc_flux_rates(const shtc_state *state, const shtc_field *flux, bool corrected,
                     const shtc_span *span, shtc_rows rates);

#endif
