/* The symbol H(n) = sum_k n_k H_k of the derivatives from one field to another. */
#ifndef SHTC_MODEL_SYMBOL_H
#define SHTC_MODEL_SYMBOL_H

#include "model/system.h"

typedef struct {
    int rows, columns;
    double at[SHTC_MAX_FIELD_SIZE][SHTC_MAX_FIELD_SIZE];
} shtc_symbol_matrix;

typedef struct {
    shtc_symbol_matrix along[3];
} shtc_symbol;

/* The largest || sum |H(n)| || over unit vectors n, where |A| = sqrt(A^T A). The symbols have the
 * same columns, and entries near 1. */
double shtc_symbol_norm(const shtc_symbol *symbols, int count);

#endif
