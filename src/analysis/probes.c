/* The owner of each point of a probe's stencil contributes its state and duals, and every other
 * rank zero. Their sum is exact, so all ranks interpolate the same numbers in the same order. */
#include "analysis/probes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A point of a probe's stencil. */
typedef struct {
    const shtc_span *span; /* NULL if another rank owns it */
    int point;
    double weight;
} tap;

struct shtc_probes {
    const shtc_state *state;
    int count;
    int taps_per_stencil;
    tap *taps;        /* by probe, block and point */
    double *gathered; /* by probe, state or dual, component and point */
    double *values;
};

typedef struct {
    int index[2 * SHTC_MAX_REACH];
    double weight[2 * SHTC_MAX_REACH];
} axis_stencil;

/* Lagrange weights on the `width` nearest points. Near a wall the stencil shifts inwards: the state
 * cannot be mirrored, since the energy need not be even. */
static axis_stencil stencil_along(const shtc_domain *domain, shtc_place place, int axis, int width,
                                  double coordinate) {
    axis_stencil stencil = {.weight = {1}};
    if (axis >= domain->dimension)
        return stencil;
    const int points = shtc_domain_points(domain, place, axis);
    const double at = (coordinate - domain->lower[axis]) /
                          (domain->upper[axis] - domain->lower[axis]) * domain->cells[axis] -
                      (place == SHTC_CELLS ? 0.5 : 0);
    int first = (int)floor(at) + 1 - width / 2;
    if (!shtc_domain_is_periodic(domain, axis)) {
        width = width < points ? width : points;
        first = first < 0 ? 0 : first + width > points ? points - width : first;
    }
    for (int j = 0; j < width; j++) {
        stencil.index[j] = ((first + j) % points + points) % points;
        stencil.weight[j] = 1;
        for (int other = 0; other < width; other++)
            if (other != j)
                stencil.weight[j] *= (at - (first + other)) / (j - other);
    }
    return stencil;
}

static void find_point(const shtc_grid *grid, shtc_place place, const int index[3], tap *found) {
    const shtc_box *owned = &grid->owned[place];
    const shtc_box point = {{index[0], index[1], index[2]}, {1, 1, 1}};
    const shtc_box within = shtc_box_intersect(owned, &point);
    if (shtc_box_volume(&within) == 0)
        return;
    SHTC_FOR_SPANS(span, grid) {
        const int i = index[0] - owned->start[0] - span->start[0];
        const int j = index[1] - owned->start[1] - span->start[1];
        if (index[2] - owned->start[2] == span->start[2] && i >= 0 && i < span->line_count &&
            j >= 0 && j < span->lines) {
            found->span = span;
            found->point = j * span->line_count + i;
            return;
        }
    }
}

static tap *taps_of(const shtc_probes *probes, int probe, int block) {
    return probes->taps + ((ptrdiff_t)probe * 2 + block) * probes->taps_per_stencil;
}

static void place_taps(const shtc_probes *probes, int probe, int block, const double position[3]) {
    const shtc_grid *grid = probes->state->grid;
    const shtc_place place = probes->state->block[block]->place;
    const int width = 2 * probes->state->stencil.reach;
    axis_stencil along[3];
    for (int axis = 0; axis < 3; axis++)
        along[axis] = stencil_along(&grid->domain, place, axis, width, position[axis]);
    for (int t = 0; t < probes->taps_per_stencil; t++) {
        tap *one = &taps_of(probes, probe, block)[t];
        int index[3];
        one->weight = 1;
        for (int axis = 0, rest = t; axis < 3; axis++, rest /= width) {
            index[axis] = along[axis].index[rest % width];
            one->weight *= along[axis].weight[rest % width];
        }
        find_point(grid, place, index, one);
    }
}

static size_t value_count(const shtc_probes *probes) {
    return 2 * (size_t)probes->count * (size_t)probes->state->system->component_count;
}

static bool build(shtc_probes *probes, const double *positions) {
    const shtc_state *state = probes->state;
    probes->taps_per_stencil = 1;
    for (int axis = 0; axis < state->stencil.dimension; axis++)
        probes->taps_per_stencil *= 2 * state->stencil.reach;
    const size_t taps = (size_t)probes->taps_per_stencil;
    probes->taps = calloc(2 * (size_t)probes->count * taps + 1, sizeof(tap));
    probes->gathered = calloc(value_count(probes) * taps + 1, sizeof(double));
    probes->values = calloc(value_count(probes) + 1, sizeof(double));
    if (!probes->taps || !probes->gathered || !probes->values)
        return false;
    for (int probe = 0; probe < probes->count; probe++)
        for (int block = 0; block < state->block_count; block++)
            place_taps(probes, probe, block, positions + 3 * probe);
    return true;
}

shtc_status shtc_probes_create(const shtc_state *state, int count, const double *positions,
                               shtc_probes **probes, shtc_error *error) {
    shtc_probes *made = calloc(1, sizeof *made);
    if (made)
        *made = (shtc_probes){.state = state, .count = count};
    const shtc_status status =
        shtc_agree(state->grid->team.comm,
                   made && build(made, positions) ? SHTC_OK : shtc_fail_memory(error), error);
    if (status != SHTC_OK)
        shtc_probes_destroy(made);
    *probes = status == SHTC_OK ? made : NULL;
    return status;
}

void shtc_probes_destroy(shtc_probes *probes) {
    if (!probes)
        return;
    free(probes->taps);
    free(probes->gathered);
    free(probes->values);
    free(probes);
}

/* Rows 0 to n - 1 of `out` take the state, and the next n its duals. */
static void contribute(const shtc_state *state, int b, const tap *one, shtc_rows out) {
    const shtc_block *block = state->block[b];
    const int lane = one->point % SHTC_LANES, n = state->system->component_count;
    shtc_rows q = shtc_state_values(state, b, one->span);
    shtc_rows materials = shtc_state_materials(state, b, one->span);
    q.base += one->point - lane;
    materials.base += one->point - lane;
    double room[SHTC_MAX_COMPONENTS * SHTC_LANES];
    const shtc_rows p = {room, SHTC_LANES};
    shtc_block_dual(block, SHTC_LANES, q, materials, p);
    for (int c = 0; c < block->size; c++) {
        *shtc_row(out, block->first + c) = shtc_row(q, c)[lane];
        *shtc_row(out, n + block->first + c) = shtc_row(p, c)[lane];
    }
}

const double *shtc_probes_sample(shtc_probes *probes) {
    const shtc_state *state = probes->state;
    const int n = state->system->component_count, taps = probes->taps_per_stencil;
    const size_t values = value_count(probes);
    memset(probes->gathered, 0, values * (size_t)taps * sizeof(double));
    for (int probe = 0; probe < probes->count; probe++)
        for (int b = 0; b < state->block_count; b++)
            for (int t = 0; t < taps; t++)
                if (taps_of(probes, probe, b)[t].span)
                    contribute(
                        state, b, &taps_of(probes, probe, b)[t],
                        (shtc_rows){probes->gathered + (ptrdiff_t)probe * 2 * n * taps + t, taps});
    shtc_team_add(&state->grid->team, probes->gathered, (int)values * taps);
    for (int v = 0; v < (int)values; v++) {
        const tap *stencil = taps_of(probes, v / (2 * n), shtc_state_block_of(state, v % n));
        probes->values[v] = 0;
        for (int t = 0; t < taps; t++)
            probes->values[v] += stencil[t].weight * probes->gathered[(ptrdiff_t)v * taps + t];
    }
    return probes->values;
}
