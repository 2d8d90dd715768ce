/* The right-hand side of a midpoint step. */
#ifndef SHTC_SCHEME_SIMM_FLUX_H
#define SHTC_SCHEME_SIMM_FLUX_H

#include "scheme/scheme.h"

/* flux = dt (S - K p~) + addend on one place, with the layers' memory, where dt = -terms.scale and
 * p~ is the other place's scratch with its halo filled. Also gives what does work, and the layers'
 * memory after the step. */
void shtc_flux_increment(const shtc_dynamics *dynamics, shtc_place place, shtc_coupling terms,
                         const shtc_span *span, shtc_rows flux, shtc_forcing *forcing,
                         const shtc_field *next_memory);

#endif
