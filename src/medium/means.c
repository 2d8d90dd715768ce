#include "medium/means.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { WINDOWS = SHTC_MEMO_SIDE * SHTC_MEMO_SIDE * SHTC_MEMO_SIDE };

/* The neighbours' normals count too, since a thin sheet has no gradient at its centre. */
static const double NEIGHBOUR_SHARE = 1.0 / 12;

/* A second normal with less than this share only shows that the surface is curved. */
static const double LEAST_SHARE = 1e-3;

shtc_status shtc_means_create(shtc_means *means, const shtc_bricks *bricks,
                              const shtc_stencil *stencil, shtc_error *error) {
    const shtc_quantities *quantities = means->quantities = bricks->quantities;
    const bool is_central = !stencil->staggered && !stencil->is_yee;
    means->bricks = bricks;
    means->correction = is_central ? 1.0 / 6 : 1.0 / 12;
    means->lobe = is_central ? 1.0 / 12 : 0.044;
    if (stencil->reach == 1 || quantities->has_voxels || quantities->entry_count == 0)
        means->correction = 0;
    bool has_room = shtc_window_sampler_create(&means->sampler, bricks, is_central ? 2 : 1) &&
                    shtc_mixture_create(&means->sharp, quantities->count);
    for (int w = 0; has_room && w < WINDOWS; w++)
        has_room = shtc_mixture_create(&means->memo[w].box, quantities->count) &&
                   shtc_mixture_create(&means->memo[w].hat, quantities->count);
    return has_room ? SHTC_OK : shtc_fail_memory(error);
}

void shtc_means_destroy(shtc_means *means) {
    for (int w = 0; w < WINDOWS; w++) {
        free(means->memo[w].box.sums);
        free(means->memo[w].hat.sums);
    }
    free(means->sharp.sums);
    free(means->sampler.gradients);
}

bool shtc_means_are_mixed(const shtc_means *means, const int node[3], int least_reach) {
    if (means->correction == 0) {
        const shtc_box box = shtc_box_around(
            node, means->bricks->dimension,
            least_reach > means->sampler.box_reach ? least_reach : means->sampler.box_reach);
        return !shtc_bricks_are_pure(means->bricks, &box);
    }
    for (int axis = 0; axis < means->bricks->dimension && axis < 3; axis++) {
        shtc_box box = shtc_box_around(node, means->bricks->dimension, SHTC_WINDOW_REACH);
        box.start[axis] -= 2;
        box.size[axis] += 4;
        if (!shtc_bricks_are_pure(means->bricks, &box))
            return true;
    }
    return false;
}

static const shtc_window *window_at(shtc_means *means, const int node[3]) {
    int slot = 0;
    for (int axis = 0; axis < 3; axis++)
        slot = slot * SHTC_MEMO_SIDE + (node[axis] + 2) / 2 % SHTC_MEMO_SIDE;
    shtc_window *window = &means->memo[slot];
    if (!window->is_known || memcmp(window->node, node, sizeof window->node) != 0) {
        memcpy(window->node, node, sizeof window->node);
        window->is_known = true;
        shtc_window_fill(window, &means->sampler);
    }
    return window;
}

static void add_window(shtc_means *means, const shtc_window *window, double weight, double share,
                       shtc_dense *tensor) {
    if (means->correction != 0)
        shtc_mixture_merge(&means->sharp, weight,
                           means->sampler.box_reach == 1 ? &window->hat : &window->box);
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

static const shtc_window *window_beside(shtc_means *means, const int node[3], int side) {
    int next[3] = {node[0], node[1], node[2]};
    next[side / 2] += side % 2 ? 2 : -2;
    return window_at(means, next);
}

const shtc_mixture *shtc_means_beside(shtc_means *means, const int node[3], int side) {
    return &window_beside(means, node, side)->box;
}

void shtc_means_take(shtc_means *means, const int node[3]) {
    const int dimension = means->bricks->dimension;
    const shtc_window *own = window_at(means, node);
    shtc_dense tensor;
    shtc_dense_clear(&tensor, dimension);
    means->plain = &own->box;
    means->sharp.count = 0;
    add_window(means, own, 1 + 2 * dimension * means->correction, 1, &tensor);
    for (int side = 0; !means->quantities->has_voxels && side < 2 * dimension && side < 6; side++)
        add_window(means, window_beside(means, node, side), -means->correction, NEIGHBOUR_SHARE,
                   &tensor);
    find_normals(means, &tensor);
}
