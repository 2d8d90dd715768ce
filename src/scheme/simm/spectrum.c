#include "scheme/simm/spectrum.h"

#include <math.h>

/* The margin is for Hessians that change within the step. */
static const double MARGIN = 1.05, WIDEST = 1.5, LEAST_SHARE = 1e-3;

/* A miss costs a Picard iteration, so the share rises at once and falls over many steps. */
static const double RISE = 4, FALL = 0.97;

void shtc_spectrum_declare(shtc_spectrum *spectrum, shtc_inventory *inventory) {
    shtc_inventory_record_number(inventory, &spectrum->share, "spectrum_share")->optional = true;
}

bool shtc_spectrum_bound(shtc_spectrum *spectrum, double turn) {
    spectrum->bound = MARGIN * turn * turn;
    return spectrum->bound <= WIDEST;
}

/* Waves beyond the interval still fall by half in each iteration. */
double shtc_spectrum_width(const shtc_spectrum *spectrum) {
    const double width = fmax(spectrum->share, LEAST_SHARE) * spectrum->bound;
    return fmax(fmax(width, 4 * spectrum->bound / 3 - 2.0 / 3), 1e-12);
}

/* The error falls as 2 rate^n. The first iteration is the preconditioner alone. */
int shtc_spectrum_iterations(shtc_spectrum *spectrum, double tolerance) {
    const double root = sqrt(1 + shtc_spectrum_width(spectrum)), rate = (root - 1) / (root + 1);
    spectrum->goal = tolerance;
    spectrum->count =
        (int)fmax(ceil(log(tolerance / 2) / log(rate)), spectrum->bound > tolerance ? 2 : 1);
    return spectrum->count;
}

/* A wave at w beyond a short interval falls by about w in each iteration. */
void shtc_spectrum_learn(shtc_spectrum *spectrum, double reduction) {
    const double share = fmax(spectrum->share, LEAST_SHARE);
    if (reduction <= spectrum->goal)
        spectrum->share = FALL * share;
    else
        spectrum->share = fmin(
            1, fmax(RISE * share, 2 * pow(reduction, 1.0 / spectrum->count) / spectrum->bound));
}
