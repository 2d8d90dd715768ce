/* The strengths that bound a system's wave speed, by Schur's test.
 *
 * Let H_fg(n) be the block of sum_k n_k H_k between two fields, in orthonormal components, N_fg its
 * largest norm over unit vectors n, and |A| = sqrt(A^T A). Since 2 x.Ay <= x.|A^T|x + y.|A|y, a
 * pair's strength can be  N_fg * max_n max_f || sum_g |H_gf(n)| / N_fg ||. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "model/structure.h"

enum { SIZE = SHTC_MAX_FIELD_SIZE, DIRECTIONS = 128, MOST_SWEEPS = 30, MOST_MOVES = 400 };

typedef struct {
    int rows, columns;
    double at[SIZE][SIZE];
} matrix;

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
    const double zeta = (qq - pp) / (2 * pq);
    const double t = copysign(1, zeta) / (fabs(zeta) + sqrt(1 + zeta * zeta));
    const double c = 1 / sqrt(1 + t * t), s = c * t;
    for (matrix *m = a; m; m = m == a ? v : NULL)
        for (int i = 0; i < m->rows; i++) {
            const double x = m->at[i][p], y = m->at[i][q];
            m->at[i][p] = c * x - s * y;
            m->at[i][q] = s * x + c * y;
        }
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

/* The three H_k from one field to another, over N. */
typedef struct {
    matrix along[3];
} block;

/* || sum |H(n)| || over blocks with the same columns. */
static double norm_along(const block *blocks, int count, const double n[3]) {
    const int columns = blocks[0].along[0].columns;
    const double length = sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
    matrix sum = {columns, columns, {{0}}}, unused = sum;
    for (int b = 0; b < count; b++) {
        matrix h = {blocks[b].along[0].rows, columns, {{0}}};
        for (int axis = 0; axis < 3; axis++)
            for (int i = 0; i < h.rows; i++)
                for (int j = 0; j < columns; j++)
                    h.at[i][j] += n[axis] / length * blocks[b].along[axis].at[i][j];
        const double norm = add_modulus(h, &sum);
        if (count == 1)
            return norm;
    }
    return add_modulus(sum, &unused);
}

typedef struct {
    double n[3], norm;
} direction;

static bool improve(const block *blocks, int count, direction trial, direction *best) {
    trial.norm = norm_along(blocks, count, trial.n);
    if (trial.norm <= best->norm * (1 + 1e-14))
        return false;
    *best = trial;
    return true;
}

/* Over all directions: the best of a spiral on the half sphere, then a climb from there. */
static double largest_norm(const block *blocks, int count) {
    direction best = {{1, 0, 0}, 0};
    for (int i = 0; i < DIRECTIONS; i++) {
        const double z = (i + 0.5) / DIRECTIONS, r = sqrt(1 - z * z),
                     angle = M_PI * (3 - sqrt(5)) * i;
        improve(blocks, count, (direction){{r * cos(angle), r * sin(angle), z}, 0}, &best);
    }
    double step = 0.125;
    for (int move = 0; move < MOST_MOVES && step > 1e-8; move++) {
        bool improved = false;
        for (int k = 0; k < 6; k++) {
            direction trial = best;
            trial.n[k / 2] += k % 2 ? step : -step;
            improved |= improve(blocks, count, trial, &best);
        }
        step /= improved ? 1 : 4;
    }
    return best.norm;
}

static void divide(block *b, double divisor) {
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; i < SIZE; i++)
            for (int j = 0; j < SIZE; j++)
                b->along[axis].at[i][j] /= divisor;
}

/* Fills the block from field f to field g, and returns its largest entry. */
static double gather(const shtc_system *system, int g, int f, block *b) {
    const shtc_system_field *rows = &system->fields[g], *columns = &system->fields[f];
    double largest = 0;
    for (int axis = 0; axis < 3; axis++)
        b->along[axis] = (matrix){rows->size, columns->size, {{0}}};
    for (int t = 0; t < system->derivatives.term_count; t++) {
        const shtc_term term = system->derivatives.terms[t];
        const shtc_component *row = &system->components[term.row];
        const shtc_component *column = &system->components[term.column];
        if (row->field != g || column->field != f)
            continue;
        const double entry = term.coefficient * sqrt(row->multiplicity * column->multiplicity);
        b->along[term.axis].at[term.row - rows->first][term.column - columns->first] = entry;
        largest = fmax(largest, fabs(entry));
    }
    return largest;
}

/* Lists the pairs of f with the fields from f on, with N as their strength. Returns f's sum. */
static double list_pairs(shtc_system *system, int f, block *blocks) {
    int count = 0;
    for (int g = 0; g < system->field_count; g++) {
        const double largest = gather(system, g, f, &blocks[count]);
        if (largest == 0)
            continue;
        divide(&blocks[count], largest);
        const double norm = largest_norm(&blocks[count], 1);
        divide(&blocks[count++], norm);
        if (g >= f)
            system->pairs[system->pair_count++] = (shtc_field_pair){{f, g}, largest * norm};
    }
    return count > 1 ? largest_norm(blocks, count) : count;
}

/* So that a strength of 1 is exactly 1. */
static double to_twelve_digits(double value) {
    char digits[32];
    (void)snprintf(digits, sizeof digits, "%.11e", value);
    return strtod(digits, NULL);
}

shtc_status shtc_derive_pairs(shtc_system *system, shtc_error *error) {
    const size_t count = (size_t)system->field_count;
    block *blocks = calloc(count, sizeof *blocks);
    system->pairs = calloc(count * count, sizeof *system->pairs);
    double crowding = 0;
    for (int f = 0; blocks && system->pairs && f < system->field_count; f++)
        crowding = fmax(crowding, list_pairs(system, f, blocks));
    for (int p = 0; p < system->pair_count; p++)
        system->pairs[p].strength = to_twelve_digits(crowding * system->pairs[p].strength);
    const bool failed = !blocks || !system->pairs;
    free(blocks);
    return failed ? shtc_fail_memory(error) : SHTC_OK;
}
