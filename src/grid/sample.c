#include "grid/sample.h"

#include <math.h>

#include "base/oblique.h"
#include "base/sum.h"

enum { BATCH = 256, MOST_SIDES = 48 };

/* A side lies this far from its point, relative to the largest coordinate: some hundred roundings,
 * over which a smooth formula changes by far less than LEAST_JUMP of its value. */
static const double DISTANCE = 1e-13, MOST_CELLS = 1e-4, LEAST_JUMP = 1e-10;

/* The sides of a point are all mirror images of one oblique direction. The first 2^dimension of
 * them differ in their signs alone. */
static const int PERMUTATIONS[][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                      {2, 0, 1}, {1, 2, 0}, {2, 1, 0}};

typedef struct {
    const shtc_domain *domain;
    const shtc_formula *formula;
    double time, distance[3];
} sampler;

static double side_of(const sampler *work, int side, int axis, double coordinate) {
    const shtc_domain *domain = work->domain;
    const double length = SHTC_OBLIQUE[PERMUTATIONS[side >> domain->dimension][axis]];
    const double shift = (side >> axis & 1 ? length : -length) * work->distance[axis];
    const bool below = coordinate + shift < domain->lower[axis];
    if (!below && coordinate + shift <= domain->upper[axis])
        return coordinate + shift;
    if (!shtc_domain_is_periodic(domain, axis))
        return coordinate - shift;
    return (below ? domain->upper[axis] : domain->lower[axis]) + shift;
}

/* Summed exactly, so that mirror images of a point get the same bits. */
static double mean_of_sides(const sampler *work, const double *const position[3], int point) {
    static const int counts[] = {2, 8, MOST_SIDES};
    const int count = counts[work->domain->dimension - 1];
    double at[3][MOST_SIDES], values[MOST_SIDES];
    for (int axis = 0; axis < 3; axis++)
        for (int side = 0; side < count; side++)
            at[axis][side] = side_of(work, side, axis, position[axis][point]);
    shtc_formula_evaluate(work->formula, count, (const double *const[]){at[0], at[1], at[2]},
                          work->time, values);
    shtc_sum sum = {0};
    shtc_sum_add(&sum, values, count);
    return shtc_sum_value(&sum) / count;
}

static void evaluate_side(const sampler *work, int side, int count, const double *const position[3],
                          double *values) {
    double at[3][BATCH];
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; i < count; i++)
            at[axis][i] = side_of(work, side, axis, position[axis][i]);
    shtc_formula_evaluate(work->formula, count, (const double *const[]){at[0], at[1], at[2]},
                          work->time, values);
}

static bool differ(double a, double b) {
    return fabs(a - b) > LEAST_JUMP * (fabs(a) + fabs(b));
}

/* A point may differ from all its sides, as where two regions meet. Only == makes that meant. */
static void mend_jumps(const sampler *work, int count, const double *const position[3],
                       double *values) {
    const bool picks_points = shtc_formula_tests_equality(work->formula);
    double first[BATCH], other[BATCH];
    bool jumps[BATCH];
    evaluate_side(work, 0, count, position, first);
    for (int i = 0; i < count; i++)
        jumps[i] = !picks_points && differ(first[i], values[i]);
    for (int side = 1; side < 1 << work->domain->dimension; side++) {
        evaluate_side(work, side, count, position, other);
        for (int i = 0; i < count; i++)
            jumps[i] |= differ(first[i], other[i]);
    }
    for (int i = 0; i < count; i++)
        if (jumps[i])
            values[i] = mean_of_sides(work, position, i);
}

void shtc_sample_formula(const shtc_domain *domain, const shtc_formula *formula, int count,
                         const double *const position[3], double time, double *values) {
    shtc_formula_evaluate(formula, count, position, time, values);
    if (!shtc_formula_may_jump(formula))
        return;
    sampler work = {domain, formula, time, {0}};
    double largest = 0;
    for (int axis = 0; axis < 3; axis++)
        largest = fmax(largest, fmax(fabs(domain->lower[axis]), fabs(domain->upper[axis])));
    for (int axis = 0; axis < domain->dimension && axis < 3; axis++)
        work.distance[axis] =
            fmin(DISTANCE * largest, MOST_CELLS * shtc_domain_spacing(domain, axis));
    for (int first = 0; first < count; first += BATCH)
        mend_jumps(
            &work, count - first < BATCH ? count - first : BATCH,
            (const double *const[]){position[0] + first, position[1] + first, position[2] + first},
            values + first);
}
