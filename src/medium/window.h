/* What lies within a cell of a node, which is a corner of half-cells. */
#ifndef SHTC_MEDIUM_WINDOW_H
#define SHTC_MEDIUM_WINDOW_H

#include "medium/bricks.h"

enum { SHTC_WINDOW_REACH = 2, SHTC_WINDOW_SIDE = 2 * SHTC_WINDOW_REACH }; /* in half-cells */

typedef struct {
    int node[3];
    bool is_known;
    shtc_mixture box, hat;
    double tensor[3][3]; /* sum of g g^T, over the entries' relative gradients g under the hat */
} shtc_window;

/* What a part adds to each of those. */
typedef struct {
    double box, hat, slope[3];
} shtc_window_weights;

typedef struct {
    const shtc_bricks *bricks;
    int box_reach;
    /* Of half-cells that have one part. */
    shtc_window_weights whole[SHTC_WINDOW_SIDE][SHTC_WINDOW_SIDE][SHTC_WINDOW_SIDE];
    double *gradients;
} shtc_window_sampler;

/* False if memory runs out. Free its gradients. */
bool shtc_window_sampler_create(shtc_window_sampler *sampler, const shtc_bricks *bricks,
                                int box_reach);

/* The half-cells within `reach` of a node. */
shtc_box shtc_box_around(const int node[3], int dimension, int reach);

/* Fills a window that has its node, in or next to the visited brick. */
void shtc_window_fill(shtc_window *window, const shtc_window_sampler *sampler);

#endif
