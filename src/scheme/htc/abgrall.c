#include "scheme/htc/abgrall.h"

#include <float.h>
#include <math.h>
#include <string.h>

void shtc_flux_parities(const shtc_state *state, unsigned odd[SHTC_MAX_FLUX_ROWS]) {
    const int n = state->system->component_count;
    for (int c = 0; c < n; c++)
        odd[c] = odd[shtc_flux_state_row(state) + c] = state->odd[c];
    for (int axis = 0, row = n; axis < state->stencil.dimension; axis++)
        for (int c = 0; c <= n; c++)
            odd[row++] = (c < n ? odd[c] : 0) ^ (1U << axis);
}

/* The faces between point i and point i + across. Row n of `f` is the energy flux. */
typedef struct {
    int count, n;
    shtc_rows p, f, q;
    ptrdiff_t across;
} faces;

/* As the jump vanishes, the numerator falls with its cube until only rounding is left, and the
 * quotient would blow that up. So alpha is zero where the numerator is within its rounding error.
 */
SHTC_KERNEL static void correction_factors(faces side, double *alpha) {
    _Alignas(64) double excess[SHTC_MAX_SPAN], magnitude[SHTC_MAX_SPAN], jump[SHTC_MAX_SPAN];
    const ptrdiff_t r = side.across;
    const double *energy_flux = shtc_row(side.f, side.n);
    SHTC_FOR_LANES(i, side.count) {
        excess[i] = energy_flux[i + r] - energy_flux[i];
        magnitude[i] = fabs(energy_flux[i + r]) + fabs(energy_flux[i]);
        jump[i] = 0;
    }
    for (int c = 0; c < side.n; c++) {
        const double *p = shtc_row(side.p, c), *f = shtc_row(side.f, c);
        const double *q = shtc_row(side.q, c);
        SHTC_FOR_LANES(i, side.count) {
            excess[i] += 0.5 * (p[i] + p[i + r]) * (f[i] - f[i + r]);
            magnitude[i] += (fabs(p[i]) + fabs(p[i + r])) * (fabs(f[i]) + fabs(f[i + r]));
            jump[i] += (p[i + r] - p[i]) * (q[i + r] - q[i]);
        }
    }
    SHTC_FOR_LANES(i, side.count) {
        const double factor = jump[i] > 0 ? excess[i] / jump[i] : 0;
        alpha[i] = fabs(excess[i]) > 2 * DBL_EPSILON * magnitude[i] ? factor : 0;
    }
}

/* rate -= (f* above - f* below) / h */
SHTC_KERNEL static void subtract_fluxes(faces above, int c, shtc_rows alpha, double inverse_spacing,
                                        const double *mask, double *rate) {
    const double *q = shtc_row(above.q, c), *f = shtc_row(above.f, c);
    const double *alpha_below = shtc_row(alpha, 0), *alpha_above = shtc_row(alpha, 1);
    const ptrdiff_t r = above.across;
    SHTC_FOR_LANES(i, above.count) {
        const double net = 0.5 * (f[i + r] - f[i - r]) - (alpha_above[i] * (q[i + r] - q[i]) -
                                                          alpha_below[i] * (q[i] - q[i - r]));
        rate[i] -= mask[i] != 0 ? inverse_spacing * net : 0;
    }
}

void shtc_flux_rates(const shtc_state *state, const shtc_field *flux, bool corrected,
                     const shtc_span *span, shtc_rows rates) {
    const int n = state->system->component_count;
    const shtc_rows rows = shtc_field_rows(flux, span);
    SHTC_SPAN_ROWS(alpha, 2);
    for (int c = 0; c < n; c++)
        memset(shtc_row(rates, c), 0, (size_t)span->count * sizeof(double));
    for (int axis = 0; axis < state->stencil.dimension; axis++) {
        const ptrdiff_t stride = state->grid->layout.stride[axis];
        const faces above = {span->count,
                             n,
                             rows,
                             shtc_rows_from(rows, n + axis * (n + 1)),
                             shtc_rows_from(rows, shtc_flux_state_row(state)),
                             stride};
        faces below = above;
        below.p.base -= stride;
        below.f.base -= stride;
        below.q.base -= stride;
        if (corrected) {
            correction_factors(below, shtc_row(alpha, 0));
            correction_factors(above, shtc_row(alpha, 1));
        }
        for (int c = 0; c < n; c++)
            subtract_fluxes(above, c, corrected ? alpha : shtc_zero_rows(),
                            state->stencil.inverse_spacing[axis], span->mask[SHTC_CELLS],
                            shtc_row(rates, c));
    }
}
