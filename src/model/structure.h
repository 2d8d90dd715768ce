/* What follows from a system's rates, in the order in which shtc_system_define derives it. */
#ifndef SHTC_MODEL_STRUCTURE_H
#define SHTC_MODEL_STRUCTURE_H

#include "model/rates.h"

/* Two coefficients count as equal within this share of their size. */
#define SHTC_COEFFICIENT_TOLERANCE 1e-13

/* Splits L into J and R, and checks the damping. */
shtc_status shtc_derive_local_terms(shtc_system *system, const shtc_rates *rates, int *row,
                                    shtc_error *error);

/* Refuses an R that is negative whatever the materials, and sets `row` to the component whose rate
 * is at fault. `present` marks the entries that the parameters' values do not make zero. */
shtc_status shtc_check_damping(const shtc_system *system, const shtc_rates *rates,
                               bool present[SHTC_MAX_COMPONENTS][SHTC_MAX_COMPONENTS], int *row,
                               shtc_error *error);

/* Finds an entry that makes a symmetric matrix negative, and overwrites the matrix. NaN stands for
 * an entry that is not known. */
bool shtc_find_gain(double matrix[SHTC_MAX_COMPONENTS][SHTC_MAX_COMPONENTS], int size, int *row,
                    int *column);

/* Sets the halves and gives each field's place, or sets `not_staggered`. */
shtc_status shtc_derive_staggering(shtc_system *system, shtc_place places[SHTC_MAX_FIELDS],
                                   shtc_error *error);

shtc_status shtc_derive_parities(shtc_system *system, shtc_error *error);
shtc_status shtc_derive_involutions(shtc_system *system, shtc_error *error);
shtc_status shtc_derive_pairs(shtc_system *system, shtc_error *error);

#endif
