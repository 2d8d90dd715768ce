#include "base/gauss.h"

#include <math.h>

/* The Legendre polynomial P_n and its derivative at x. */
static long double legendre(int n, long double x, long double *slope) {
    long double below = 1, value = x;
    for (int k = 2; k <= n; k++) {
        const long double next = ((2 * k - 1) * x * value - (k - 1) * below) / k;
        below = value;
        value = next;
    }
    *slope = n * (x * value - below) / (x * x - 1);
    return value;
}

shtc_gauss_rule shtc_gauss_rule_of(int count) {
    enum { NEWTON_STEPS = 7 };
    shtc_gauss_rule rule = {.count = count};
    for (int i = 0; i < count; i++) {
        long double root = cos(M_PI * (i + 0.75) / (count + 0.5)), slope = 1;
        for (int step = 0; step < NEWTON_STEPS; step++) {
            const long double value = legendre(count, root, &slope);
            root -= value / slope;
        }
        rule.node[i] = (double)((1 - root) / 2);
        rule.weight[i] = (double)(1 / ((1 - root * root) * slope * slope));
    }
    return rule;
}
