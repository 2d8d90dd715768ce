/* The preconditioner for large steps: the Schur complement with each Hessian replaced by the mean
 * of its diagonal, inverted exactly by Fourier transform. The iterations then depend on how far the
 * Hessians vary, but not on the step or the grid. All calls are collective. */
#ifndef SHTC_SCHEME_SIMM_SPECTRAL_H
#define SHTC_SCHEME_SIMM_SPECTRAL_H

#include "formula/program.h"
#include "grid/transform.h"
#include "scheme/simm/schur.h"

typedef struct {
    const shtc_schur *schur;
    const shtc_state *state;
    shtc_sweep *diagonal_sweep;
    double mean[SHTC_MAX_COMPONENTS]; /* of the diagonal of dt^2/4 A, and of Eb^-1 + Mb */

    shtc_transform *transform;
    shtc_program division;   /* by the symbol of S */
    double (*symbols[3])[2]; /* of the stencil's difference and mean, by axis and owned mode */
    shtc_rows modes;         /* complex, by unknown */
} shtc_spectral;

/* This one is not collective, and allocates nothing. */
void shtc_spectral_declare(shtc_spectral *spectral, const shtc_schur *schur);

/* Does nothing after the first time. Destroy it even after a failure. */
shtc_status shtc_spectral_create(shtc_spectral *spectral, shtc_error *error);
void shtc_spectral_destroy(shtc_spectral *spectral);

/* Takes the means anew. */
void shtc_spectral_update(shtc_spectral *spectral);

void shtc_spectral_apply(shtc_spectral *spectral, const shtc_field *r, const shtc_field *z);

#endif
