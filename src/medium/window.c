#include "medium/window.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_UNIFORM = 4 };

shtc_box shtc_box_around(const int node[3], int dimension, int reach) {
    shtc_box box = {{0, 0, 0}, {1, 1, 1}};
    for (int axis = 0; axis < dimension && axis < 3; axis++) {
        box.start[axis] = node[axis] - reach;
        box.size[axis] = 2 * reach;
    }
    return box;
}

/* Of a part of the half-cell `index`, which counts from the window's corner. */
static shtc_window_weights weigh(const shtc_window_sampler *sampler, const int index[3],
                                 double share, const double centroid[3]) {
    const int dimension = sampler->bricks->dimension, reach = sampler->box_reach;
    double volume = share, box = share, hat[3] = {1, 1, 1}, side[3] = {0};
    for (int axis = 0; axis < dimension && axis < 3; axis++) {
        const int from = index[axis] - SHTC_WINDOW_REACH;
        volume /= 2;
        box *= from < -reach || from >= reach ? 0 : reach == 1 ? 0.5 : 0.25;
        hat[axis] = 1 - fabs(from + centroid[axis]) / SHTC_WINDOW_REACH;
        side[axis] = from < 0 ? -1 : 1;
    }
    return (shtc_window_weights){box,
                                 volume * hat[0] * hat[1] * hat[2],
                                 {volume * side[0] * hat[1] * hat[2],
                                  volume * hat[0] * side[1] * hat[2],
                                  volume * hat[0] * hat[1] * side[2]}};
}

bool shtc_window_sampler_create(shtc_window_sampler *sampler, const shtc_bricks *bricks,
                                int box_reach) {
    sampler->bricks = bricks;
    sampler->box_reach = box_reach;
    for (int k = 0; k < SHTC_WINDOW_SIDE; k++)
        for (int j = 0; j < SHTC_WINDOW_SIDE; j++)
            for (int i = 0; i < SHTC_WINDOW_SIDE; i++)
                sampler->whole[k][j][i] =
                    weigh(sampler, (int[]){i, j, k}, 1, (double[]){0.5, 0.5, 0.5});
    sampler->gradients = calloc(4 * (size_t)bricks->quantities->count + 1, sizeof(double));
    return sampler->gradients != NULL;
}

/* The first few uniform phases only gather their weights, until the end. */
typedef struct {
    const shtc_window_sampler *sampler;
    shtc_window *window;
    int count;
    const shtc_part *parts[MOST_UNIFORM];
    shtc_window_weights sums[MOST_UNIFORM];
} tally;

/* Each entry has three sums for its gradient, and its largest size. */
static void deposit(const tally *work, const shtc_part *part, const shtc_window_weights *weights) {
    const double *values = part->quantities;
    shtc_mixture_add(&work->window->box, part->phase, weights->box, values);
    shtc_mixture_add(&work->window->hat, part->phase, weights->hat, values);
    for (int q = 0; q < work->sampler->bricks->quantities->entry_count; q++) {
        double *sums = work->sampler->gradients + (ptrdiff_t)4 * q;
        for (int axis = 0; axis < 3; axis++)
            sums[axis] += weights->slope[axis] * values[q];
        sums[3] = fabs(values[q]) > sums[3] ? fabs(values[q]) : sums[3];
    }
}

static inline void add_part(tally *work, const shtc_part *part,
                            const shtc_window_weights *weights) {
    int u = 0;
    while (u < work->count && work->parts[u]->phase != part->phase)
        u++;
    if (u < work->count) {
        work->sums[u].box += weights->box;
        work->sums[u].hat += weights->hat;
        for (int axis = 0; axis < 3; axis++)
            work->sums[u].slope[axis] += weights->slope[axis];
    } else if (u < MOST_UNIFORM && part->phase & SHTC_UNIFORM_PHASE) {
        work->parts[work->count++] = part;
        work->sums[u] = *weights;
    } else {
        deposit(work, part, weights);
    }
}

static void add_half_cells(tally *work, const shtc_box *box) {
    const shtc_window_sampler *sampler = work->sampler;
    for (int k = 0; k < box->size[2]; k++)
        for (int j = 0; j < box->size[1]; j++)
            for (int i = 0; i < SHTC_WINDOW_SIDE; i++) {
                const shtc_brick *brick;
                const shtc_half_cell *own =
                    shtc_bricks_find(sampler->bricks, box->start[0] + i, box->start[1] + j,
                                     box->start[2] + k, &brick);
                if (own->count == 1)
                    add_part(work, shtc_brick_part(brick, own->first), &sampler->whole[k][j][i]);
                for (int p = 0; own->count > 1 && p < own->count; p++) {
                    const shtc_part *part = shtc_brick_part(brick, own->first + p);
                    const shtc_window_weights weights =
                        weigh(sampler, (int[]){i, j, k}, part->share, part->centroid);
                    add_part(work, part, &weights);
                }
            }
}

static void sum_gradients(const shtc_window_sampler *sampler, double tensor[3][3]) {
    const shtc_quantities *quantities = sampler->bricks->quantities;
    const shtc_domain *domain = &quantities->grid->domain;
    for (int q = 0; q < quantities->entry_count; q++) {
        const double *sums = sampler->gradients + (ptrdiff_t)4 * q;
        double g[3] = {0};
        for (int axis = 0; sums[3] > 0 && axis < domain->dimension && axis < 3; axis++)
            g[axis] = sums[axis] / (sums[3] * shtc_domain_spacing(domain, axis));
        for (int a = 0; a < 3; a++)
            for (int b = 0; b < 3; b++)
                tensor[a][b] += g[a] * g[b];
    }
}

void shtc_window_fill(shtc_window *window, const shtc_window_sampler *sampler) {
    const shtc_bricks *bricks = sampler->bricks;
    const shtc_box box = shtc_box_around(window->node, bricks->dimension, SHTC_WINDOW_REACH);
    tally work = {sampler, window, .count = 0};
    window->box.count = window->hat.count = 0;
    memset(window->tensor, 0, sizeof window->tensor);
    memset(sampler->gradients, 0, 4 * (size_t)bricks->quantities->entry_count * sizeof(double));
    add_half_cells(&work, &box);
    for (int u = 0; u < work.count; u++)
        deposit(&work, work.parts[u], &work.sums[u]);
    if (window->hat.count > 1)
        sum_gradients(sampler, window->tensor);
}
