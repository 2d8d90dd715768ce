#include "grid/stencil.h"

#include <math.h>

static const double CENTRAL[SHTC_MAX_REACH][SHTC_MAX_REACH] = {
    {1.0 / 2},
    {2.0 / 3, -1.0 / 12},
    {3.0 / 4, -3.0 / 20, 1.0 / 60},
    {4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280}};

static const double STAGGERED[SHTC_MAX_REACH][SHTC_MAX_REACH] = {
    {1},
    {9.0 / 8, -1.0 / 24},
    {75.0 / 64, -25.0 / 384, 3.0 / 640},
    {1225.0 / 1024, -245.0 / 3072, 49.0 / 5120, -5.0 / 7168}};

/* From the result to either point of pair l, in cells. */
static double pair_distance(const shtc_stencil *stencil, int l) {
    return stencil->staggered || stencil->is_yee ? l + 0.5 : l + 1;
}

static double stiffness_of(const shtc_stencil *stencil) {
    enum { SAMPLES = 512 };
    double largest = 0;
    for (int i = 1; i <= SAMPLES; i++)
        largest = fmax(largest, shtc_stencil_difference_symbol(stencil, M_PI * i / SAMPLES));
    return stencil->staggered || stencil->is_yee ? largest / 2 : largest;
}

shtc_stencil shtc_stencil_of(const shtc_domain *domain, int order, shtc_arrangement arrangement) {
    shtc_stencil stencil = {.dimension = domain->dimension,
                            .reach = order / 2,
                            .staggered = arrangement == SHTC_STAGGERED,
                            .is_yee = arrangement == SHTC_YEE};
    const bool is_point = shtc_domain_cell_count(domain) == 1; /* its size then sets the step */
    for (int axis = 0; axis < domain->dimension; axis++) {
        if (domain->cells[axis] > 1 || is_point)
            stencil.inverse_spacing[axis] = 1 / shtc_domain_spacing(domain, axis);
        stencil.inverse_least_spacing =
            fmax(stencil.inverse_least_spacing, stencil.inverse_spacing[axis]);
    }
    const int row = order <= 2 ? 0 : order / 2 - 1;
    for (int l = 0; l < SHTC_MAX_REACH; l++) {
        stencil.difference[l] =
            arrangement == SHTC_COLLOCATED ? CENTRAL[row][l] : STAGGERED[row][l];
        stencil.interpolation[l] = stencil.difference[l] * pair_distance(&stencil, l);
        for (int nearer = 0; nearer <= l; nearer++)
            stencil.jump[nearer] += stencil.difference[l];
    }
    stencil.stiffness = stiffness_of(&stencil);
    return stencil;
}

double shtc_stencil_difference_symbol(const shtc_stencil *stencil, double theta) {
    double symbol = 0;
    for (int l = 0; l < stencil->reach; l++)
        symbol += 2 * stencil->difference[l] * sin(pair_distance(stencil, l) * theta);
    return symbol;
}

double shtc_stencil_interpolation_symbol(const shtc_stencil *stencil, double theta) {
    double symbol = 0;
    for (int l = 0; l < stencil->reach; l++)
        symbol += 2 * stencil->interpolation[l] * cos(pair_distance(stencil, l) * theta);
    return symbol;
}

double shtc_stencil_highest_frequency(const shtc_stencil *stencil) {
    enum { SAMPLES = 25 };
    double difference[SAMPLES], mean[SAMPLES], largest = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const double theta = M_PI * i / (SAMPLES - 1);
        difference[i] = shtc_stencil_difference_symbol(stencil, theta);
        mean[i] = stencil->staggered ? shtc_stencil_interpolation_symbol(stencil, theta) : 1;
    }
    for (int mode = 0; mode < SAMPLES * SAMPLES * SAMPLES; mode++) {
        const int at[3] = {mode % SAMPLES, mode / SAMPLES % SAMPLES, mode / SAMPLES / SAMPLES};
        double square = 0;
        for (int axis = 0; axis < 3; axis++) {
            const double symbol = stencil->inverse_spacing[axis] * difference[at[axis]] *
                                  mean[at[(axis + 1) % 3]] * mean[at[(axis + 2) % 3]];
            square += symbol * symbol;
        }
        largest = square > largest ? square : largest;
    }
    return sqrt(largest);
}
