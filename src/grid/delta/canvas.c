#include "grid/delta/canvas.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TILE_LINE = 32, TILE_SIDE = 4, TILE_POINTS = TILE_LINE * TILE_SIDE * TILE_SIDE };

static const shtc_spread unspread = {1, {0}, {1}};

static ptrdiff_t tile_count(const shtc_canvas *self) {
    return (ptrdiff_t)self->tile_counts[0] * self->tile_counts[1] * self->tile_counts[2];
}

static void spread(shtc_canvas *self, int axis, double coordinate, shtc_spread *taps) {
    if (axis < self->lattice.domain->dimension)
        shtc_lattice_spread(&self->lattice, axis, coordinate, taps);
    else
        *taps = unspread;
    for (int i = 0; i < taps->count; i++) {
        self->low[axis] = taps->index[i] < self->low[axis] ? taps->index[i] : self->low[axis];
        self->high[axis] = taps->index[i] > self->high[axis] ? taps->index[i] : self->high[axis];
    }
}

shtc_status shtc_canvas_create(shtc_canvas *self, shtc_lattice lattice, const double common[3],
                               shtc_error *error) {
    *self = (shtc_canvas){.lattice = lattice,
                          .tile_counts = {1, 1, 1},
                          .low = {INT_MAX, INT_MAX, INT_MAX},
                          .high = {-1, -1, -1}};
    for (int axis = 0; axis < 3; axis++) {
        const int size = lattice.owned.size[axis];
        if (isnan(common[axis]) && axis < lattice.domain->dimension) {
            self->tile_counts[self->drawn_axes] =
                size / (self->drawn_axes ? TILE_SIDE : TILE_LINE) + 1;
            self->axes[self->drawn_axes++] = axis;
            continue;
        }
        if (!(self->profiles[axis] = calloc((size_t)size, sizeof(double))))
            return shtc_fail_memory(error);
        shtc_spread taps;
        spread(self, axis, common[axis], &taps);
        for (int i = 0; i < taps.count; i++)
            self->profiles[axis][taps.index[i]] += taps.weight[i];
    }
    self->tiles = calloc((size_t)tile_count(self), sizeof *self->tiles);
    return self->tiles ? SHTC_OK : shtc_fail_memory(error);
}

void shtc_canvas_destroy(shtc_canvas *self) {
    for (ptrdiff_t i = 0; self->tiles && i < tile_count(self); i++)
        free(self->tiles[i]);
    free(self->tiles);
    for (int axis = 0; axis < 3; axis++)
        free(self->profiles[axis]);
    *self = (shtc_canvas){0};
}

void shtc_canvas_clear(const shtc_canvas *self) {
    for (ptrdiff_t i = 0; i < tile_count(self); i++)
        if (self->tiles[i])
            memset(self->tiles[i], 0, TILE_POINTS * sizeof(double));
}

static double **tile_of(const shtc_canvas *self, unsigned x, unsigned y, unsigned z) {
    const size_t row = (size_t)(z / TILE_SIDE) * self->tile_counts[1] + y / TILE_SIDE;
    return &self->tiles[row * self->tile_counts[0] + x / TILE_LINE];
}

static unsigned place_in_tile(unsigned x, unsigned y, unsigned z) {
    return (z % TILE_SIDE * TILE_SIDE + y % TILE_SIDE) * TILE_LINE + x % TILE_LINE;
}

/* Draws `count` neighbours along the first index, which lie in one tile. */
SHTC_KERNEL static void draw_run(shtc_canvas *self, int x, int count,
                                 const double *restrict weights, const shtc_spread *y,
                                 const shtc_spread *z, double weight) {
    for (int k = 0; k < z->count; k++)
        for (int j = 0; j < y->count; j++) {
            double **tile = tile_of(self, x, y->index[j], z->index[k]);
            if (!*tile && !(*tile = calloc(TILE_POINTS, sizeof **tile))) {
                self->out_of_memory = true;
                return;
            }
            double *restrict line = *tile + place_in_tile(x, y->index[j], z->index[k]);
            const double share = weight * z->weight[k] * y->weight[j];
#pragma omp simd simdlen(4)
            for (int i = 0; i < count; i++)
                line[i] += share * weights[i];
        }
}

void shtc_canvas_draw(shtc_canvas *self, const double at[3], double weight) {
    shtc_spread room[3];
    const shtc_spread *taps[3] = {&unspread, &unspread, &unspread};
    for (int k = 0; k < self->drawn_axes; k++) {
        spread(self, self->axes[k], at[self->axes[k]], &room[k]);
        taps[k] = &room[k];
    }
    const int *index = taps[0]->index;
    for (int first = 0, end = 1; first < taps[0]->count; first = end++) {
        while (end < taps[0]->count && index[end] == index[end - 1] + 1 &&
               index[end] % TILE_LINE != 0)
            end++;
        draw_run(self, index[first], end - first, taps[0]->weight + first, taps[1], taps[2],
                 weight);
    }
}

static double value_at(const shtc_canvas *self, const int index[3]) {
    double factor = 1;
    int in_tiles[3] = {0};
    for (int axis = 0, k = 0; axis < 3; axis++)
        if (self->profiles[axis])
            factor *= self->profiles[axis][index[axis]];
        else
            in_tiles[k++] = index[axis];
    const double *tile = *tile_of(self, in_tiles[0], in_tiles[1], in_tiles[2]);
    return tile && factor != 0 ? factor * tile[place_in_tile(in_tiles[0], in_tiles[1], in_tiles[2])]
                               : 0;
}

void shtc_canvas_read(const shtc_canvas *self, const shtc_span *span, const shtc_piece *piece,
                      double *values) {
    const int first = span->start[0] + piece->first, z = span->start[2];
    memset(values, 0, (size_t)piece->lines * piece->width * sizeof *values);
    for (int line = 0; line < piece->lines && z >= self->low[2] && z <= self->high[2]; line++) {
        const int y = span->start[1] + piece->line + line;
        if (y < self->low[1] || y > self->high[1])
            continue;
        for (int x = first > self->low[0] ? first : self->low[0];
             x < first + piece->width && x <= self->high[0]; x++)
            values[line * piece->width + x - first] = value_at(self, (const int[]){x, y, z});
    }
}
