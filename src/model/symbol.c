#include "model/symbol.h"

#include <math.h>

#include "model/dense.h"

enum { DIRECTIONS = 128, MOST_SWEEPS = 30, MOST_MOVES = 400 };

typedef shtc_symbol_matrix matrix;

/* Turns two columns of `a`, and of `v` with them, so that they are orthogonal. */
static bool rotate(matrix *a, matrix *v, int p, int q) {
    double pp = 0, qq = 0, pq = 0;
    for (int i = 0; i < a->rows; i++) {
        pp += a->at[i][p] * a->at[i][p];
        qq += a->at[i][q] * a->at[i][q];
        pq += a->at[i][p] * a->at[i][q];
    }
    if (fabs(pq) <= 1e-15 * sqrt(pp * qq) + 1e-30)
        return false;
    const shtc_rotation rotation = shtc_rotation_annulling(pp, qq, pq);
    for (matrix *m = a; m; m = m == a ? v : NULL)
        for (int i = 0; i < m->rows; i++)
            shtc_rotation_apply(rotation, &m->at[i][p], &m->at[i][q]);
    return true;
}

/* Adds |A| to `sum` and returns the norm of A, by Jacobi's singular value decomposition. */
static double add_modulus(matrix a, matrix *sum) {
    matrix v = {a.columns, a.columns, {{0}}};
    for (int i = 0; i < a.columns; i++)
        v.at[i][i] = 1;
    for (int sweep = 0, turned = 1; turned && sweep < MOST_SWEEPS; sweep++) {
        turned = 0;
        for (int q = 1; q < a.columns; q++)
            for (int p = 0; p < q; p++)
                turned += rotate(&a, &v, p, q);
    }
    double norm = 0;
    for (int k = 0; k < a.columns; k++) {
        double square = 0;
        for (int i = 0; i < a.rows; i++)
            square += a.at[i][k] * a.at[i][k];
        for (int i = 0; i < a.columns; i++)
            for (int j = 0; j < a.columns; j++)
                sum->at[i][j] += sqrt(square) * v.at[i][k] * v.at[j][k];
        norm = fmax(norm, sqrt(square));
    }
    return norm;
}

/* || sum |H(n)| || over symbols with the same columns. */
static double norm_along(const shtc_symbol *symbols, int count, const double n[3]) {
    const int columns = symbols[0].along[0].columns;
    matrix sum = {columns, columns, {{0}}}, unused = sum;
    for (int b = 0; b < count; b++) {
        matrix h = {symbols[b].along[0].rows, columns, {{0}}};
        for (int axis = 0; axis < 3; axis++)
            for (int i = 0; i < h.rows; i++)
                for (int j = 0; j < columns; j++)
                    h.at[i][j] += n[axis] * symbols[b].along[axis].at[i][j];
        const double norm = add_modulus(h, &sum);
        if (count == 1)
            return norm;
    }
    return add_modulus(sum, &unused);
}

typedef struct {
    double n[3], norm;
} direction;

static bool exceeds(double a, double b) {
    return a > b * (1 + 1e-14);
}

static direction moved(direction from, int axis, double step) {
    from.n[axis] += step;
    const double length = hypot(hypot(from.n[0], from.n[1]), from.n[2]);
    return (direction){{from.n[0] / length, from.n[1] / length, from.n[2] / length}, 0};
}

static double climb(const shtc_symbol *symbols, int count, direction best) {
    double step = 0.125;
    for (int move = 0; move < MOST_MOVES && step > 1e-8; move++) {
        const double before = best.norm;
        for (int k = 0; k < 6; k++) {
            direction trial = moved(best, k / 2, k % 2 ? step : -step);
            trial.norm = norm_along(symbols, count, trial.n);
            best = exceeds(trial.norm, best.norm) ? trial : best;
        }
        step /= best.norm > before ? 1 : 4;
    }
    return best.norm;
}

/* Whether no neighbour is higher. Of equal ones, only the first counts. */
static bool is_peak(const direction *spiral, int i) {
    const double *n = spiral[i].n;
    for (int j = 0; j < DIRECTIONS; j++) {
        const double *m = spiral[j].n, own = spiral[i].norm, other = spiral[j].norm;
        if (fabs(n[0] * m[0] + n[1] * m[1] + n[2] * m[2]) > 0.96 &&
            (j < i ? !exceeds(own, other) : exceeds(other, own)))
            return false;
    }
    return true;
}

/* Samples a spiral on the half sphere, and climbs from each of its peaks. */
double shtc_symbol_norm(const shtc_symbol *symbols, int count) {
    direction spiral[DIRECTIONS];
    for (int i = 0; i < DIRECTIONS; i++) {
        const double z = (i + 0.5) / DIRECTIONS, angle = M_PI * (3 - sqrt(5)) * i;
        spiral[i] = (direction){{sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z}, 0};
        spiral[i].norm = norm_along(symbols, count, spiral[i].n);
    }
    double largest = 0;
    for (int i = 0; i < DIRECTIONS; i++)
        largest =
            fmax(largest, is_peak(spiral, i) ? climb(symbols, count, spiral[i]) : spiral[i].norm);
    return largest;
}
