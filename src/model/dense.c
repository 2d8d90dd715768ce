#include "model/dense.h"

#include <float.h>
#include <math.h>

enum { MOST_SWEEPS = 20 };

void shtc_dense_clear(shtc_dense *matrix, int size) {
    matrix->size = size;
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            matrix->at[i][j] = 0;
}

void shtc_dense_add(shtc_dense *sum, double weight, const shtc_dense *matrix) {
    for (int i = 0; i < sum->size; i++)
        for (int j = 0; j < sum->size; j++)
            sum->at[i][j] += weight * matrix->at[i][j];
}

void shtc_dense_rotate(const shtc_dense *matrix, const shtc_dense *basis, bool back,
                       shtc_dense *result) {
    const int n = result->size = matrix->size;
    for (int i = 0; i < n; i++) {
        double row[SHTC_MAX_COMPONENTS];
        for (int j = 0; j < n; j++) {
            row[j] = 0;
            for (int k = 0; k < n; k++)
                row[j] += (back ? basis->at[k][i] : basis->at[i][k]) * matrix->at[k][j];
        }
        for (int j = 0; j <= i; j++) {
            double sum = 0;
            for (int k = 0; k < n; k++)
                sum += row[k] * (back ? basis->at[k][j] : basis->at[j][k]);
            result->at[i][j] = result->at[j][i] = sum;
        }
    }
}

static void transform_one(shtc_dense *matrix, int k, double sign) {
    const double inverse = 1 / matrix->at[k][k];
    for (int i = 0; i < matrix->size; i++)
        for (int j = 0; i != k && j <= i; j++)
            if (j != k)
                matrix->at[j][i] = matrix->at[i][j] -=
                    matrix->at[i][k] * inverse * matrix->at[k][j];
    for (int i = 0; i < matrix->size; i++)
        matrix->at[k][i] = matrix->at[i][k] *= sign * inverse;
    matrix->at[k][k] = -inverse;
}

bool shtc_dense_transform(shtc_dense *matrix, int count, double sign) {
    for (int k = 0; k < count; k++) {
        if (!(sign * matrix->at[k][k] > 0))
            return false;
        transform_one(matrix, k, sign);
    }
    return true;
}

bool shtc_dense_is_positive(const shtc_dense *matrix) {
    shtc_dense copy;
    shtc_dense_clear(&copy, matrix->size);
    shtc_dense_add(&copy, 1, matrix);
    return shtc_dense_transform(&copy, copy.size, 1);
}

shtc_rotation shtc_rotation_annulling(double pp, double qq, double pq) {
    const double ratio = (qq - pp) / (2 * pq);
    const double tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio));
    const double cosine = 1 / sqrt(1 + tangent * tangent);
    return (shtc_rotation){cosine, tangent * cosine};
}

/* False if the entry is negligible already. */
static bool annul(shtc_dense *matrix, shtc_dense *basis, int p, int q) {
    const double pp = matrix->at[p][p], qq = matrix->at[q][q], pq = matrix->at[p][q];
    if (!(fabs(pq) > DBL_EPSILON * (fabs(pp) + fabs(qq))))
        return false;
    const shtc_rotation rotation = shtc_rotation_annulling(pp, qq, pq);
    for (int k = 0; k < matrix->size; k++) {
        shtc_rotation_apply(rotation, &matrix->at[p][k], &matrix->at[q][k]);
        shtc_rotation_apply(rotation, &basis->at[p][k], &basis->at[q][k]);
    }
    for (int k = 0; k < matrix->size; k++)
        shtc_rotation_apply(rotation, &matrix->at[k][p], &matrix->at[k][q]);
    matrix->at[p][q] = matrix->at[q][p] = 0;
    return true;
}

void shtc_dense_diagonalise(shtc_dense *matrix, shtc_dense *basis) {
    shtc_dense_clear(basis, matrix->size);
    for (int i = 0; i < matrix->size; i++)
        basis->at[i][i] = 1;
    bool has_turned = true;
    for (int sweep = 0; has_turned && sweep < MOST_SWEEPS; sweep++) {
        has_turned = false;
        for (int q = 0; q < matrix->size; q++)
            for (int p = 0; p < q; p++)
                has_turned |= annul(matrix, basis, p, q);
    }
}
