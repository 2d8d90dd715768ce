#include "grid/delta/canvas.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TAPS = 4 * SHTC_MAX_REACH, TILE_LINE = 32, TILE_SIDE = 4 };
enum { TILE_POINTS = TILE_LINE * TILE_SIDE * TILE_SIDE };

static ptrdiff_t tile_count(const shtc_canvas *self) {
    return (ptrdiff_t)self->tile_counts[0] * self->tile_counts[1] * self->tile_counts[2];
}

shtc_status shtc_canvas_create(shtc_canvas *self, const shtc_stencil *stencil, shtc_error *error) {
    self->order = 2 * stencil->reach;
    self->stride = stencil->is_yee ? 1 : 2;
    for (int axis = 0; axis < 3; axis++)
        self->tile_counts[axis] =
            self->grid->owned[self->place].size[axis] / (axis ? TILE_SIDE : TILE_LINE) + 1;
    self->tiles = calloc((size_t)tile_count(self), sizeof *self->tiles);
    return self->tiles ? SHTC_OK : shtc_fail_memory(error);
}

void shtc_canvas_destroy(shtc_canvas *self) {
    for (ptrdiff_t i = 0; self->tiles && i < tile_count(self); i++)
        free(self->tiles[i]);
    free(self->tiles);
    self->tiles = NULL;
}

void shtc_canvas_clear(const shtc_canvas *self) {
    for (ptrdiff_t i = 0; i < tile_count(self); i++)
        if (self->tiles[i])
            memset(self->tiles[i], 0, TILE_POINTS * sizeof(double));
}

/* An image is never nearer than the point itself. */
bool shtc_canvas_feels(const shtc_canvas *self, const shtc_interval box[3]) {
    const shtc_domain *domain = &self->grid->domain;
    const shtc_box *owned = &self->grid->owned[self->place];
    for (int axis = 0; axis < domain->dimension; axis++) {
        const double h = shtc_domain_spacing(domain, axis);
        double distance = fabs(((box[axis].low + box[axis].high) / 2 - domain->lower[axis]) / h -
                               (owned->start[axis] + owned->size[axis] / 2.0));
        if (shtc_domain_is_periodic(domain, axis))
            distance = fmin(distance, domain->cells[axis] - distance);
        if (2 * distance > (box[axis].high - box[axis].low) / h + owned->size[axis] +
                               self->order * self->stride + 1)
            return false;
    }
    return true;
}

/* The weights along one axis, at local indices. */
typedef struct {
    int count, index[MOST_TAPS];
    double weight[MOST_TAPS];
} taps;

/* Takes an index into the domain, and returns the factor of that image. A vertex on a wall is its
 * own image. */
static int fold(const shtc_canvas *self, int axis, int *index) {
    const shtc_domain *domain = &self->grid->domain;
    const int cells = domain->cells[axis];
    if (*index > 0 && *index < cells)
        return 1;
    const bool is_periodic = shtc_domain_is_periodic(domain, axis);
    const bool on_vertices = shtc_place_along(self->offset, axis) == SHTC_VERTICES;
    const int period = is_periodic ? cells : 2 * cells, sign = self->odd >> axis & 1U ? -1 : 1;
    *index = (*index % period + period) % period;
    if (!is_periodic && on_vertices && *index % cells == 0)
        return 1 + sign;
    if (*index < cells)
        return 1;
    *index = period - *index - !on_vertices;
    return sign;
}

/* The Lagrange polynomials on the points 0 to count - 1, at s. */
static void interpolate(int count, double s, double *weights) {
    static const double inverse_factorial[] = {1,        1,         1.0 / 2,   1.0 / 6,
                                               1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040};
    double below = 1, above = 1;
    for (int i = 0; i < count; below *= s - i++)
        weights[i] = below * inverse_factorial[i];
    for (int i = count - 1; i >= 0; above *= i-- - s)
        weights[i] *= above * inverse_factorial[count - 1 - i];
}

static void find_taps(const shtc_canvas *self, int axis, double coordinate, taps *found) {
    const shtc_domain *domain = &self->grid->domain;
    const shtc_box *owned = &self->grid->owned[self->place];
    const double h = shtc_domain_spacing(domain, axis);
    found->count = axis >= domain->dimension;
    found->index[0] = 0;
    found->weight[0] = 1;
    if (found->count)
        return;
    const double place = (coordinate - domain->lower[axis]) / h -
                         (shtc_place_along(self->offset, axis) == SHTC_CELLS ? 0.5 : 0);
    const int width = self->order * self->stride, first = (int)floor(place) + 1 - width / 2;
    double weights[2][MOST_TAPS / 2];
    for (int lattice = 0; lattice < self->stride; lattice++)
        interpolate(self->order, (place - (first + lattice)) / self->stride, weights[lattice]);
    const double scale = 1 / (self->stride * h);
    for (int i = 0; i < width; i++) {
        int index = first + i;
        const double weight = fold(self, axis, &index) * scale *
                              (self->stride == 1 ? weights[0][i] : weights[i % 2][i / 2]);
        index -= owned->start[axis];
        if (weight != 0 && index >= 0 && index < owned->size[axis]) {
            found->index[found->count] = index;
            found->weight[found->count++] = weight;
        }
    }
}

static double **tile_of(const shtc_canvas *self, unsigned x, unsigned y, unsigned z) {
    const size_t row = (size_t)(z / TILE_SIDE) * self->tile_counts[1] + y / TILE_SIDE;
    return &self->tiles[row * self->tile_counts[0] + x / TILE_LINE];
}

static unsigned place_in_tile(unsigned x, unsigned y, unsigned z) {
    return (z % TILE_SIDE * TILE_SIDE + y % TILE_SIDE) * TILE_LINE + x % TILE_LINE;
}

/* Draws `count` neighbours along x, which lie in one tile. */
SHTC_KERNEL static void draw_run(shtc_canvas *self, int x, int count,
                                 const double *restrict weights, const taps *y, const taps *z,
                                 double weight) {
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
    taps along[3];
    for (int axis = 0; axis < 3; axis++)
        find_taps(self, axis, at[axis], &along[axis]);
    const taps *x = &along[0];
    for (int first = 0, end = 1; first < x->count; first = end++) {
        while (end < x->count && x->index[end] == x->index[end - 1] + 1 &&
               x->index[end] % TILE_LINE != 0)
            end++;
        draw_run(self, x->index[first], end - first, x->weight + first, &along[1], &along[2],
                 weight);
    }
}

void shtc_canvas_read(const shtc_canvas *self, const shtc_span *span, const shtc_piece *piece,
                      double *values) {
    const int *size = self->grid->owned[self->place].size;
    const int first = span->start[0] + piece->first, z = span->start[2];
    const int end = size[0] < first + piece->width ? size[0] : first + piece->width;
    memset(values, 0, (size_t)piece->lines * piece->width * sizeof *values);
    for (int line = 0; line < piece->lines; line++) {
        const int y = span->start[1] + piece->line + line;
        for (int x = first, count; x < end && y < size[1] && z < size[2]; x += count) {
            const double *tile = *tile_of(self, x, y, z);
            count = TILE_LINE - x % TILE_LINE < end - x ? TILE_LINE - x % TILE_LINE : end - x;
            if (tile)
                memcpy(values + line * piece->width + x - first, tile + place_in_tile(x, y, z),
                       (size_t)count * sizeof *values);
        }
    }
}
