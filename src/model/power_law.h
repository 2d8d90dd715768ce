/* Absorption as a power of frequency, from a few relaxations of a compliance.
 *
 * Frequencies x are in units of the one at which the speed c holds. There the loss, the attenuation
 * over the wave number, is L. The compliance, over that which gives c, is
 *
 *     1 + L (frozen[0] + L frozen[1])
 *       + sum_j L (weights[j][0] + L weights[j][1])/(1 - i x/rates[j]).
 *
 * The rates do not depend on L, so L may vary in space. */
#ifndef SHTC_MODEL_POWER_LAW_H
#define SHTC_MODEL_POWER_LAW_H

enum { SHTC_MAX_RELAXATIONS = 10 };

#define SHTC_POWER_LAW_TOLERANCE 0.02

typedef struct {
    double power, band[2];
    double loss; /* the largest L that occurs */
} shtc_power_law;

typedef struct {
    int count;
    double rates[SHTC_MAX_RELAXATIONS], weights[SHTC_MAX_RELAXATIONS][2], frozen[2];
    double error;        /* of the attenuation: the largest, relative, over the band and all L */
    double largest_loss; /* up to which the tolerance is kept */
} shtc_relaxations;

/* The fewest that keep well within the tolerance, or else the best. */
shtc_relaxations shtc_power_law_fit(const shtc_power_law *law);

#endif
