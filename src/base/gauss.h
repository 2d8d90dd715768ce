/* Gauss-Legendre quadrature on [0, 1]. */
#ifndef SHTC_BASE_GAUSS_H
#define SHTC_BASE_GAUSS_H

enum { SHTC_MAX_NODES = 64 };

/* Exact for polynomials of degree below 2 * count. */
typedef struct {
    int count;
    double node[SHTC_MAX_NODES], weight[SHTC_MAX_NODES];
} shtc_gauss_rule;

shtc_gauss_rule shtc_gauss_rule_of(int count);

#endif
