/* Small symmetric matrices of numbers. Only `size` rows and columns are ever touched. */
#ifndef SHTC_MODEL_DENSE_H
#define SHTC_MODEL_DENSE_H

#include "model/system.h"

typedef struct {
    int size;
    double at[SHTC_MAX_COMPONENTS][SHTC_MAX_COMPONENTS];
} shtc_dense;

void shtc_dense_clear(shtc_dense *matrix, int size);
void shtc_dense_add(shtc_dense *sum, double weight, const shtc_dense *matrix);

/* B M B^T, or with `back` B^T M B. */
void shtc_dense_rotate(const shtc_dense *matrix, const shtc_dense *basis, bool back,
                       shtc_dense *result);

/* The Legendre transform of a quadratic form in its first `count` variables (the sweep operator).
 * With `sign` 1 their pivots must be positive. With -1, which undoes it, they must be negative.
 * False if they are not. */
bool shtc_dense_transform(shtc_dense *matrix, int count, double sign);

bool shtc_dense_is_positive(const shtc_dense *matrix);

typedef struct {
    double cosine, sine;
} shtc_rotation;

/* Jacobi's, which makes the symmetric matrix of these entries diagonal. `pq` is not zero. */
shtc_rotation shtc_rotation_annulling(double pp, double qq, double pq);

static inline void shtc_rotation_apply(shtc_rotation rotation, double *p, double *q) {
    const double first = *p;
    *p = rotation.cosine * first - rotation.sine * *q;
    *q = rotation.sine * first + rotation.cosine * *q;
}

/* Leaves the eigenvalues on the diagonal, and their vectors in the rows of `basis`. */
void shtc_dense_diagonalise(shtc_dense *matrix, shtc_dense *basis);

#endif
