/* The general flux between two cells l and r,
 *
 *     f* = (f_l + f_r)/2 - alpha (p_r - p_l),
 *     alpha = (F_r - F_l + (p_l + p_r)/2 . (f_l - f_r)) / |p_r - p_l|^2,
 *
 * which conserves energy for any system with an energy flux F. */
#ifndef SHTC_SCHEME_HTC_ABGRALL_H
#define SHTC_SCHEME_HTC_ABGRALL_H

#include "scheme/state.h"

enum { SHTC_MAX_FLUX_ROWS = 4 * SHTC_MAX_COMPONENTS + 3 };

/* Gives the wall parity of each row of shtc_block_flux, and returns the number of rows. */
int shtc_flux_parities(const shtc_system *system, unsigned odd[SHTC_MAX_FLUX_ROWS]);

/* Writes -div f* for all components of a span. `flux` holds the rows of shtc_block_flux, with its
 * halo filled. Unless `corrected`, alpha is zero. */
void shtc_flux_rates(const shtc_state *state, const shtc_field *flux, bool corrected,
                     const shtc_span *span, shtc_rows rates);

#endif
