#include "medium/average.h"

#include <math.h>

/* A lobe takes a share of a jump from its low side. At a flat interface that may be so much of the
 * low value, which allows the full sharp kernel up to a contrast of 13. */
static const double DEEPEST_LOBE = 0.53;

/* Lobes add up within a small hole or grain. They leave at least this share of the low value. */
static const double FLOOR = 1.0 / 3;

/* The sharp kernel makes some points stiffer than their plain means. More would risk convexity. */
static const double LARGEST_SOFTENING = 2;

/* Below this correlation an entry is rounding, and zero saves work. */
static const double ROUNDING = 1e-8;

static double mean_power(const shtc_mixture *mixture, int quantity, int sign) {
    double sum = 0;
    for (int p = 0; p < mixture->count; p++) {
        const double value = shtc_mixture_value(mixture, p, quantity);
        sum += mixture->weights[p] * (sign > 0 ? value : 1 / value);
    }
    return sum;
}

/* The share of the sharp kernel. It depends on the contrast rather than on the point, since only a
 * kernel that is the same on both sides leaves the interface where it is. */
static double sharpness_for(const shtc_means *means, int quantity) {
    double least = INFINITY, greatest = 0;
    for (int p = 0; p < means->sharp.count; p++) {
        const double value = shtc_mixture_value(&means->sharp, p, quantity);
        least = value < least ? value : least;
        greatest = value > greatest ? value : greatest;
    }
    if (!(least > 0))
        return 0;
    const double excess = means->lobe * (greatest / least - 1) / DEEPEST_LOBE;
    double sharpness = excess > 1 ? 1 / (excess * excess) : 1;
    for (int sign = -1; sign <= 1; sign += 2) {
        const double floor = FLOOR * (sign > 0 ? least : 1 / greatest);
        const double plain = mean_power(means->plain, quantity, sign);
        const double sharp = mean_power(&means->sharp, quantity, sign);
        if (sharp < floor)
            sharpness = fmin(sharpness, fmax(plain - floor, 0) / fabs(plain - sharp));
    }
    return sharpness;
}

static double sharpness_of(const shtc_means *means, const shtc_cluster *cluster) {
    double sharpness = means->correction != 0;
    for (int i = 0, previous = -1; sharpness > 0 && i < cluster->size; i++) {
        const int c = cluster->components[i], quantity = means->quantities->of_entry[c][c];
        if (quantity != previous)
            sharpness = fmin(sharpness, sharpness_for(means, quantity));
        previous = quantity;
    }
    return sharpness;
}

static void hessian_of_phase(const shtc_means *means, const shtc_cluster *cluster,
                             const shtc_mixture *mixture, int phase, shtc_dense *hessian) {
    const int *components = cluster->components;
    hessian->size = cluster->size;
    for (int i = 0; i < cluster->size; i++)
        for (int j = 0; j <= i; j++)
            hessian->at[i][j] = hessian->at[j][i] = shtc_mixture_value(
                mixture, phase, means->quantities->of_entry[components[i]][components[j]]);
}

static bool laminate_of(const shtc_means *means, const shtc_cluster *cluster,
                        const shtc_mixture *mixture, shtc_dense *hessian) {
    shtc_laminate laminate;
    shtc_dense layer;
    shtc_dense_clear(hessian, cluster->size);
    for (int n = 0; n < means->normal_count; n++) {
        shtc_laminate_begin(&laminate, means->quantities->smoothing->system, cluster,
                            means->normals[n]);
        for (int p = 0; p < mixture->count; p++) {
            hessian_of_phase(means, cluster, mixture, p, &layer);
            shtc_laminate_add(&laminate, mixture->weights[p], &layer);
        }
        if (!shtc_laminate_finish(&laminate, &layer))
            return false;
        shtc_dense_add(hessian, means->shares[n], &layer);
    }
    return means->normal_count > 0;
}

static void plain_mean(const shtc_means *means, const shtc_cluster *cluster, shtc_dense *hessian) {
    shtc_dense layer;
    shtc_dense_clear(hessian, cluster->size);
    for (int p = 0; p < means->plain->count; p++) {
        hessian_of_phase(means, cluster, means->plain, p, &layer);
        shtc_dense_add(hessian, means->plain->weights[p], &layer);
    }
}

void shtc_average(const shtc_means *means, const shtc_cluster *cluster, shtc_mixture *blend,
                  shtc_dense *hessian) {
    const double sharpness = sharpness_of(means, cluster);
    blend->count = 0;
    shtc_mixture_merge(blend, sharpness, &means->sharp);
    shtc_mixture_merge(blend, 1 - sharpness, means->plain);
    if (!laminate_of(means, cluster, blend, hessian) &&
        !laminate_of(means, cluster, means->plain, hessian))
        plain_mean(means, cluster, hessian);
    for (int i = 0; i < cluster->size; i++)
        for (int j = 0; j < i; j++)
            if (fabs(hessian->at[i][j]) < ROUNDING * sqrt(hessian->at[i][i] * hessian->at[j][j]))
                hessian->at[i][j] = hessian->at[j][i] = 0;
}

/* Near the least value, but continuous as a phase comes in. */
static double soft_minimum(const shtc_mixture *mixture, int quantity) {
    const double power = 8;
    double least = INFINITY, sum = 0;
    for (int p = 0; p < mixture->count; p++)
        least = fmin(least, shtc_mixture_value(mixture, p, quantity));
    for (int p = 0; p < mixture->count; p++)
        sum += mixture->weights[p] * pow(least / shtc_mixture_value(mixture, p, quantity), power);
    return least * pow(sum, -1 / power);
}

double shtc_average_softening(const shtc_means *means, const shtc_cluster *cluster,
                              const shtc_dense *laminate, const double position[3], double *room) {
    const shtc_quantities *quantities = means->quantities;
    double materials[SHTC_MAX_MATERIALS] = {0}, softening = LARGEST_SOFTENING;
    for (int d = 0; d < SHTC_MAX_MATERIALS; d++)
        if (quantities->of_material[d] >= 0)
            materials[d] = shtc_mixture_mean(means->plain, quantities->of_material[d]);
    shtc_smoothing_evaluate(quantities->smoothing, materials, position, room);
    for (const int *c = cluster->components; c < cluster->components + cluster->size; c++) {
        const int quantity = quantities->of_entry[*c][*c];
        const double stiffness =
            cluster->has_kernel ? soft_minimum(means->plain, quantity) : laminate->at[*c][*c];
        const double ratio = stiffness / room[quantities->smoothing->hessian.at[*c][*c]];
        softening = fmin(softening, ratio > 0 ? ratio : 1);
    }
    return softening;
}
