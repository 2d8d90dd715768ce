/* Solves with the Schur complement through a PETSc KSP. All but `declare` are collective. */
#ifndef SHTC_SCHEME_SIMM_LINEAR_H
#define SHTC_SCHEME_SIMM_LINEAR_H

#include <petscksp.h>

#include "scheme/simm/assembly.h"
#include "scheme/simm/spectral.h"
#include "scheme/simm/spectrum.h"

typedef struct {
    shtc_schur schur;
    shtc_field rhs, solution;

    KSP ksp;
    Mat matrix;
    Vec b, x;
    bool stale;           /* set it when the Hessians or dt change */
    bool fixed_tolerance; /* by -ksp_rtol */
    bool is_ours;         /* no option has changed how it iterates */
    bool is_monitored;
    double highest_frequency; /* of the stencil */
    bool is_chebyshev;
    shtc_spectrum spectrum;
    bool assembled;
    shtc_spectral spectral;
    bool use_spectral;
} shtc_linear;

shtc_status shtc_linear_declare(shtc_linear *linear, const shtc_halves *halves,
                                shtc_inventory *inventory, shtc_error *error);

/* Reads PETSc's options; a bad one is SHTC_BAD_INPUT. */
shtc_status shtc_linear_create(shtc_linear *linear, shtc_error *error);
void shtc_linear_destroy(shtc_linear *linear);

/* Picks the method and the preconditioner that suit the step. */
shtc_status shtc_linear_prepare(shtc_linear *linear, shtc_error *error);

/* solution = S^-1 rhs, to a relative tolerance. Adds to `iterations`. A breakdown is
 * SHTC_SOLUTION_FAILED; running out of iterations is left to the Picard iteration to judge. */
shtc_status shtc_linear_solve(shtc_linear *linear, double tolerance, int *iterations,
                              shtc_error *error);

#endif
