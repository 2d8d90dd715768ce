/* The preconditioner for large steps: the Schur complement with each Hessian replaced by the mean
 * of its diagonal, inverted exactly by Fourier transform. The iterations then depend on how far the
 * Hessians vary, but not on the step or the grid. All calls are collective. */
#ifndef SHTC_SCHEME_SIMM_SPECTRAL_H
#define SHTC_SCHEME_SIMM_SPECTRAL_H

#include "grid/transform.h"
#include "scheme/simm/schur.h"

typedef struct shtc_spectral shtc_spectral;

shtc_status shtc_spectral_create(const shtc_schur *schur, shtc_spectral **spectral,
                                 shtc_error *error);
void shtc_spectral_destroy(shtc_spectral *spectral);

/* Takes the means anew. */
void shtc_spectral_update(shtc_spectral *spectral);

void shtc_spectral_apply(shtc_spectral *spectral, const shtc_field *r, const shtc_field *z);

#endif
