/* Measures of a state. Collective, with the same result on every rank and for every partition. */
#ifndef SHTC_ANALYSIS_DIAGNOSTICS_H
#define SHTC_ANALYSIS_DIAGNOSTICS_H

#include "scheme/state.h"

typedef struct {
    double energy;
    double error; /* E/E0 - 1, or the relative defect of E = E0 + work - layer_loss - heat */
} shtc_energy_balance;

/* The defect is relative to the largest of |E0|, the largest work so far and `coming_work`. */
shtc_energy_balance shtc_measure_energy(const shtc_state *state, double coming_work);

typedef struct {
    const char *name; /* div_B, div_D or curl_v */
    double norm;      /* maximum norm, outside absorbing layers */
    double scale;     /* the field's amplitude over the least spacing */
} shtc_involution;

/* Returns how many the system has, in the order of its fields. */
int shtc_measure_involutions(const shtc_state *state,
                             shtc_involution involutions[SHTC_MAX_INVOLUTIONS]);

typedef struct {
    double l2; /* root mean square over the domain */
    double max;
} shtc_error_norms;

shtc_error_norms shtc_measure_error(const shtc_state *state, int component,
                                    const shtc_formula *exact);

#endif
