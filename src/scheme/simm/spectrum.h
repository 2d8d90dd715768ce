/* What Chebyshev's iteration needs to know, in place of a Krylov method's inner products.
 *
 * Without local terms, the block preconditioner leaves eigenvalues 1 + (omega dt/2)^2 for the waves
 * omega of the grid. A residual of resolved waves fills only the start of that interval, and far
 * fewer iterations then do. So the share in use follows what the Picard iteration finds. */
#ifndef SHTC_SCHEME_SIMM_SPECTRUM_H
#define SHTC_SCHEME_SIMM_SPECTRUM_H

#include "scheme/inventory.h"

typedef struct {
    double bound; /* on the interval's width */
    double share; /* of that; recorded, and 0 at first */
    double goal;  /* of the latest solve, */
    int count;    /* and its iterations */
} shtc_spectrum;

void shtc_spectrum_declare(shtc_spectrum *spectrum, shtc_inventory *inventory);

/* From the largest omega dt/2. Returns whether the interval is short enough for this method. */
bool shtc_spectrum_bound(shtc_spectrum *spectrum, double turn);

double shtc_spectrum_width(const shtc_spectrum *spectrum);
int shtc_spectrum_iterations(shtc_spectrum *spectrum, double tolerance);

/* From the factor by which the latest solve reduced the residual; 0 if it did all that it could. */
void shtc_spectrum_learn(shtc_spectrum *spectrum, double reduction);

#endif
