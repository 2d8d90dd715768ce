/* The neighbourhood of a point, as mixtures under two kernels, and the normals there.
 *
 * The plain kernel is a box of one cell, which gives order 2. The sharp one is a hat of two cells,
 * less a twelfth of its second differences: it has no second moment, but negative lobes. Central
 * differences see every other point, so for them both start from a box of two cells. */
#ifndef SHTC_MEDIUM_MEANS_H
#define SHTC_MEDIUM_MEANS_H

#include "grid/stencil.h"
#include "medium/window.h"

enum { SHTC_MEMO_SIDE = SHTC_BRICK_CELLS + 2 };

typedef struct {
    const shtc_bricks *bricks;
    const shtc_quantities *quantities;
    shtc_window_sampler sampler;
    double correction; /* the weight of the second differences; 0 for no sharp kernel */
    double lobe;       /* how far the sharp kernel overshoots a unit step */
    shtc_window memo[SHTC_MEMO_SIDE * SHTC_MEMO_SIDE * SHTC_MEMO_SIDE];

    /* Of the latest point. */
    const shtc_mixture *plain;
    shtc_mixture sharp;
    int normal_count;
    double normals[3][3], shares[3]; /* several at an edge or a corner */
} shtc_means;

/* Destroy it even after a failure. */
shtc_status shtc_means_create(shtc_means *means, const shtc_bricks *bricks,
                              const shtc_stencil *stencil, shtc_error *error);
void shtc_means_destroy(shtc_means *means);

/* A node is a corner of half-cells, and lies in the visited brick. This tells whether its kernels,
 * or the half-cells within `least_reach` of it, hold several phases. */
bool shtc_means_are_mixed(const shtc_means *means, const int node[3], int least_reach);

void shtc_means_take(shtc_means *means, const int node[3]);

/* The plain mixture a cell from the latest point: below and above along x, then y, then z. Not with
 * voxels. */
const shtc_mixture *shtc_means_beside(shtc_means *means, const int node[3], int side);

#endif
