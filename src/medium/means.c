#include "medium/means.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { WINDOWS = SHTC_MEMO_SIDE * SHTC_MEMO_SIDE * SHTC_MEMO_SIDE, HAT_REACH = 2 };

/* The neighbours' normals count too, since a thin sheet has no gradient at its centre. */
static const double NEIGHBOUR_SHARE = 1.0 / 12;

/* A second normal with less than this share only shows that the surface is curved. */
static const double LEAST_SHARE = 1e-3;

shtc_status shtc_means_create(shtc_means *means, const shtc_bricks *bricks,
                              const shtc_stencil *stencil, shtc_error *error) {
    const shtc_quantities *quantities = means->quantities = bricks->mason.quantities;
    const bool is_central = !stencil->staggered && !stencil->is_yee;
    means->bricks = bricks;
    means->box_reach = is_central ? 2 : 1;
    means->correction = is_central ? 1.0 / 6 : 1.0 / 12;
    means->lobe = is_central ? 1.0 / 12 : 0.044;
    if (stencil->reach == 1 || quantities->has_voxels || quantities->entry_count == 0)
        means->correction = 0;
    means->gradients = calloc(4 * (size_t)quantities->count + 1, sizeof(double));
    bool has_room = means->gradients && shtc_mixture_create(&means->sharp, quantities->count);
    for (int w = 0; has_room && w < WINDOWS; w++)
        has_room = shtc_mixture_create(&means->memo[w].box, quantities->count) &&
                   shtc_mixture_create(&means->memo[w].wide, quantities->count);
    return has_room ? SHTC_OK : shtc_fail_memory(error);
}

void shtc_means_destroy(shtc_means *means) {
    for (int w = 0; w < WINDOWS; w++) {
        free(means->memo[w].box.sums);
        free(means->memo[w].wide.sums);
    }
    free(means->sharp.sums);
    free(means->gradients);
}

static shtc_box box_around(const shtc_means *means, const int node[3], int reach) {
    shtc_box box = {{0, 0, 0}, {1, 1, 1}};
    for (int axis = 0; axis < means->bricks->dimension && axis < 3; axis++) {
        box.start[axis] = node[axis] - reach;
        box.size[axis] = 2 * reach;
    }
    return box;
}

bool shtc_means_are_mixed(const shtc_means *means, const int node[3], int least_reach) {
    if (means->correction == 0) {
        const shtc_box box = box_around(
            means, node, least_reach > means->box_reach ? least_reach : means->box_reach);
        return !shtc_bricks_are_pure(means->bricks, &box);
    }
    for (int axis = 0; axis < means->bricks->dimension && axis < 3; axis++) {
        shtc_box box = box_around(means, node, HAT_REACH);
        box.start[axis] -= 2;
        box.size[axis] += 4;
        if (!shtc_bricks_are_pure(means->bricks, &box))
            return true;
    }
    return false;
}

/* Each entry has three sums for the gradient of its mean under the hat, and its largest size. */
static void add_slopes(const shtc_means *means, const double slopes[3], const double *values) {
    for (int q = 0; q < means->quantities->entry_count; q++) {
        double *sums = means->gradients + (ptrdiff_t)4 * q;
        for (int axis = 0; axis < 3; axis++)
            sums[axis] += slopes[axis] * values[q];
        sums[3] = fabs(values[q]) > sums[3] ? fabs(values[q]) : sums[3];
    }
}

/* `from` is the half-cell's index, less the node's. */
static void add_part(const shtc_means *means, shtc_window *window, const int from[3],
                     const shtc_part *part) {
    const int dimension = means->bricks->dimension;
    const double volume = part->share / (1 << dimension);
    double hat[3] = {1, 1, 1}, slope[3] = {0};
    bool is_in_box = true;
    for (int axis = 0; axis < dimension && axis < 3; axis++) {
        hat[axis] = 1 - fabs(from[axis] + part->centroid[axis]) / HAT_REACH;
        slope[axis] = from[axis] < 0 ? -volume : volume;
        is_in_box &= -means->box_reach <= from[axis] && from[axis] < means->box_reach;
    }
    if (is_in_box)
        shtc_mixture_add(&window->box, part->phase,
                         means->box_reach == 1 ? volume : volume / (1 << dimension),
                         part->quantities);
    if (means->correction != 0 && means->box_reach == 1)
        shtc_mixture_add(&window->wide, part->phase, volume * hat[0] * hat[1] * hat[2],
                         part->quantities);
    add_slopes(means,
               (double[]){slope[0] * hat[1] * hat[2], hat[0] * slope[1] * hat[2],
                          hat[0] * hat[1] * slope[2]},
               part->quantities);
}

static void sum_gradients(const shtc_means *means, double tensor[3][3]) {
    const shtc_domain *domain = &means->quantities->grid->domain;
    for (int q = 0; q < means->quantities->entry_count; q++) {
        const double *sums = means->gradients + (ptrdiff_t)4 * q;
        double g[3] = {0};
        for (int axis = 0; sums[3] > 0 && axis < domain->dimension && axis < 3; axis++)
            g[axis] = sums[axis] / sums[3] / shtc_domain_spacing(domain, axis);
        for (int a = 0; a < 3; a++)
            for (int b = 0; b < 3; b++)
                tensor[a][b] += g[a] * g[b];
    }
}

static void fill_window(const shtc_means *means, shtc_window *window) {
    const int *node = window->node;
    const shtc_box box = box_around(means, node, HAT_REACH);
    window->box.count = window->wide.count = 0;
    memset(window->tensor, 0, sizeof window->tensor);
    memset(means->gradients, 0, 4 * (size_t)means->quantities->entry_count * sizeof(double));
    for (int k = box.start[2]; k < box.start[2] + box.size[2]; k++)
        for (int j = box.start[1]; j < box.start[1] + box.size[1]; j++)
            for (int i = box.start[0]; i < box.start[0] + box.size[0]; i++) {
                const shtc_brick *brick;
                const shtc_half_cell *own = shtc_bricks_find(means->bricks, i, j, k, &brick);
                for (int p = own->first; p < own->first + own->count; p++)
                    add_part(means, window, (int[]){i - node[0], j - node[1], k - node[2]},
                             shtc_brick_part(brick, p));
            }
    if (!shtc_bricks_are_pure(means->bricks, &box))
        sum_gradients(means, window->tensor);
}

static const shtc_window *window_at(shtc_means *means, const int node[3]) {
    int slot = 0;
    for (int axis = 0; axis < 3; axis++)
        slot = slot * SHTC_MEMO_SIDE + (node[axis] + 2) / 2 % SHTC_MEMO_SIDE;
    shtc_window *window = &means->memo[slot];
    if (!window->is_known || memcmp(window->node, node, sizeof window->node) != 0) {
        memcpy(window->node, node, sizeof window->node);
        window->is_known = true;
        fill_window(means, window);
    }
    return window;
}

static void add_window(shtc_means *means, const shtc_window *window, double weight, double share,
                       shtc_dense *tensor) {
    if (means->correction != 0)
        shtc_mixture_merge(&means->sharp, weight,
                           means->box_reach == 1 ? &window->wide : &window->box);
    for (int a = 0; a < tensor->size; a++)
        for (int b = 0; b < tensor->size; b++)
            tensor->at[a][b] += share * window->tensor[a][b];
}

/* The tensor's eigenvectors, with shares like the squares of its eigenvalues. */
static void find_normals(shtc_means *means, shtc_dense *tensor) {
    shtc_dense basis;
    shtc_dense_diagonalise(tensor, &basis);
    double largest = 0, sum = 0;
    for (int a = 0; a < tensor->size; a++)
        largest = fmax(largest, tensor->at[a][a]);
    means->normal_count = 0;
    for (int a = 0; a < tensor->size; a++) {
        const double ratio = largest > 0 && isfinite(largest) ? tensor->at[a][a] / largest : 1;
        if (!(ratio * ratio > LEAST_SHARE))
            continue;
        for (int axis = 0; axis < 3; axis++)
            means->normals[means->normal_count][axis] = axis < basis.size ? basis.at[a][axis] : 0;
        sum += means->shares[means->normal_count++] = ratio * ratio - LEAST_SHARE;
    }
    for (int n = 0; n < means->normal_count; n++)
        means->shares[n] /= sum;
}

void shtc_means_take(shtc_means *means, const int node[3]) {
    const int dimension = means->bricks->dimension;
    const shtc_window *own = window_at(means, node);
    shtc_dense tensor;
    shtc_dense_clear(&tensor, dimension);
    means->plain = &own->box;
    means->sharp.count = 0;
    add_window(means, own, 1 + 2 * dimension * means->correction, 1, &tensor);
    for (int side = 0; !means->quantities->has_voxels && side < 2 * dimension && side < 6; side++) {
        int next[3] = {node[0], node[1], node[2]};
        next[side / 2] += side % 2 ? 2 : -2;
        add_window(means, window_at(means, next), -means->correction, NEIGHBOUR_SHARE, &tensor);
    }
    find_normals(means, &tensor);
}
