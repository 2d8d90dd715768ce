/* The general flux between two cells l and r, the paper's (43) and (44):
 *
 *     f* = (f_l + f_r)/2 - alpha (q_r - q_l),
 *     alpha = (F_r - F_l + (p_l + p_r)/2 . (f_l - f_r)) / ((p_r - p_l) . (q_r - q_l)),
 *
 * which conserves energy for any system with an energy flux F. The paper corrects along p_r - p_l,
 * which adds duals of different units. Convexity makes our denominator positive. */
#ifndef SHTC_SCHEME_HTC_ABGRALL_H
#define SHTC_SCHEME_HTC_ABGRALL_H

#include "scheme/point.h"

/* After the duals, their field holds what else the fluxes need. This adds that to the shape of its
 * halo, and returns the number of components. */
int shtc_flux_widen(const shtc_state *state, shtc_halo_shape *halo);
void shtc_flux_save(shtc_point at, const shtc_field *field, shtc_values q, shtc_values p);

/* The sum of f* / h over a cell's faces. Unless `corrected`, alpha is zero. */
shtc_values shtc_flux_divergence(shtc_point at, const shtc_field *field, bool corrected);

#endif
