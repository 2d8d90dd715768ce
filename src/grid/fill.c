#include "grid/fill.h"

#include <string.h>

/* A box of points in memory. */
typedef struct {
    double *first;
    ptrdiff_t stride[3];
} view;

static view view_of(const shtc_field *field, int component, const int start[3]) {
    const shtc_layout *layout = &field->grid->layout;
    view result = {field->data + component * layout->halo_points + layout->origin,
                   {1, layout->stride[1], layout->stride[2]}};
    for (int axis = 0; axis < 3; axis++)
        result.first += start[axis] * result.stride[axis];
    return result;
}

SHTC_KERNEL static void copy_lines(view to, view from, const int size[3], double factor) {
    for (int k = 0; k < size[2]; k++)
        for (int j = 0; j < size[1]; j++) {
            double *target = to.first + j * to.stride[1] + k * to.stride[2];
            const double *source = from.first + j * from.stride[1] + k * from.stride[2];
#pragma omp simd
            for (int i = 0; i < size[0]; i++)
                target[i] = factor * source[i];
        }
}

/* For boxes that are too thin for an inner loop along x. */
static void copy_columns(view to, view from, const int size[3], double factor) {
    const int ahead = 24; /* lines; a column is too sparse for the CPU to foresee */
    for (int k = 0; k < size[2]; k++)
        for (int i = 0; i < size[0]; i++) {
            double *target = to.first + i * to.stride[0] + k * to.stride[2];
            const double *source = from.first + i * from.stride[0] + k * from.stride[2];
            for (int j = 0; j < size[1]; j++) {
                __builtin_prefetch(target + (j + ahead) * to.stride[1]);
                __builtin_prefetch(source + (j + ahead) * from.stride[1]);
                target[j * to.stride[1]] = factor * source[j * from.stride[1]];
            }
        }
}

static void copy(view to, view from, const int size[3], double factor) {
    (size[0] < SHTC_LANES || from.stride[0] != 1 ? copy_columns : copy_lines)(to, from, size,
                                                                              factor);
}

void shtc_fill_pack(const shtc_field *field, int component, const shtc_box *box, shtc_packing way,
                    double *dense) {
    const view stored = view_of(field, component, box->start);
    const view packed = {dense, {1, box->size[0], (ptrdiff_t)box->size[0] * box->size[1]}};
    copy(way == SHTC_PACK ? packed : stored, way == SHTC_PACK ? stored : packed, box->size, 1);
}

static bool has_points_on_walls(const shtc_field *field) {
    return field->place == SHTC_VERTICES || field->is_yee;
}

/* The index of the point that one of the halo repeats or mirrors. */
static int source_of(const shtc_field *field, int axis, int side, int index) {
    const int n = field->grid->owned[field->place].size[axis],
              on_cells = field->place == SHTC_CELLS;
    if (!field->grid->at_wall[axis][side])
        return (index % n + n) % n;
    return side ? 2 * (n - 1) + on_cells - index : -index - on_cells;
}

/* An upper wall adds a vertex, which reaches one cell further. */
static int depth_of(const shtc_grid *grid, const shtc_halo_shape *shape, int axis, int side) {
    return side && grid->at_wall[axis][side] ? grid->layout.halo[axis] : shape->depth[side];
}

void shtc_fill_across(const shtc_field *field, const shtc_halo_shape *shape, int axis,
                      const shtc_box *box) {
    const shtc_grid *grid = field->grid;
    for (int side = 0; side < 2; side++) {
        const bool mirrors = grid->at_wall[axis][side];
        if (!mirrors && grid->partition.ranks[axis] > 1)
            continue;
        for (int depth = 0; depth < depth_of(grid, shape, axis, side); depth++) {
            shtc_box slab = *box;
            slab.start[axis] = side ? grid->owned[field->place].size[axis] + depth : -1 - depth;
            slab.size[axis] = 1;
            view to = view_of(field, 0, slab.start);
            slab.start[axis] = source_of(field, axis, side, slab.start[axis]);
            view from = view_of(field, 0, slab.start);
            for (int c = 0; c < field->components; c++) {
                const bool flips = mirrors && shape->odd[c] >> axis & 1U;
                view source = from;
                source.first += flips && field->is_yee ? from.stride[axis] : 0;
                if (shape->axes[c] >> axis & 1U)
                    copy(to, source, slab.size, flips ? -1 : 1);
                to.first += grid->layout.halo_points;
                from.first += grid->layout.halo_points;
            }
        }
    }
}

/* Leaves pages of zeros alone. */
static void clear_sparingly(double *first, ptrdiff_t count, ptrdiff_t step) {
    for (double *point = first; point < first + count * step; point += step)
        if (*point != 0)
            *point = 0;
}

/* Zeros the lines of a span that lie on a wall across y or z, with their ends: on an upper wall of
 * Yee's grid no message reaches those. */
static void clear_lines_on_walls(const shtc_field *field, const shtc_halo_shape *shape,
                                 const shtc_span *span) {
    const shtc_grid *grid = field->grid;
    const shtc_layout *layout = &grid->layout;
    if (span->start[1] > 0 && span->start[1] + span->lines < layout->size[1] &&
        (layout->halo[2] == 0 || (span->start[2] > 0 && span->start[2] < layout->size[2] - 1)))
        return;
    for (int line = 0; line < span->lines; line++) {
        const int start[3] = {-layout->halo[0], span->start[1] + line, span->start[2]};
        unsigned walls = 0;
        for (int axis = 1; axis < 3; axis++)
            walls |= (unsigned)((start[axis] == 0 && grid->at_wall[axis][0]) ||
                                (start[axis] == layout->size[axis] - 1 && grid->at_wall[axis][1]))
                     << axis;
        const int count = layout->size[0] + 2 * layout->halo[0];
        for (int c = 0; walls && c < field->components; c++)
            if (shape->odd[c] & walls && shtc_field_is_mostly_zero(field, c))
                clear_sparingly(view_of(field, c, start).first, count, 1);
            else if (shape->odd[c] & walls)
                memset(view_of(field, c, start).first, 0, (size_t)count * sizeof(double));
    }
}

static void plan_side(const shtc_field *field, const shtc_halo_shape *shape, int side,
                      shtc_line_ends *ends) {
    const shtc_grid *grid = field->grid;
    const bool mirrors = grid->at_wall[0][side];
    const int depth = grid->partition.ranks[0] > 1 ? 0 : depth_of(grid, shape, 0, side);
    const int outwards = side ? 1 : -1, first = side ? grid->owned[field->place].size[0] : -1;
    for (int c = 0; c < field->components; c++) {
        const ptrdiff_t row = c * grid->layout.halo_points;
        const bool flips = mirrors && shape->odd[c] & 1U;
        if (flips && has_points_on_walls(field))
            ends->moves[ends->count++] =
                (shtc_move){.to = row + (side ? grid->layout.size[0] - 1 : 0),
                            .is_sparing = shtc_field_is_mostly_zero(field, c)};
        for (int d = 0; shape->axes[c] & 1U && d < depth; d++) {
            const int to = first + d * outwards;
            const int from = source_of(field, 0, side, to) + (flips && field->is_yee);
            ends->moves[ends->count++] =
                (shtc_move){.to = row + to, .from = row + from, .sign = flips ? -1 : 1};
        }
    }
}

void shtc_fill_plan_lines(const shtc_field *field, const shtc_halo_shape *shape,
                          shtc_line_ends *ends) {
    ends->count = 0;
    for (int side = 0; side < 2; side++)
        plan_side(field, shape, side, ends);
}

void shtc_fill_lines(const shtc_field *field, const shtc_halo_shape *shape,
                     const shtc_line_ends *ends, const shtc_span *span) {
    if (has_points_on_walls(field))
        clear_lines_on_walls(field, shape, span);
    const ptrdiff_t pitch = field->grid->layout.stride[1];
    double *first = field->data + span->halo_offset - span->start[0];
    const double *end = first + span->lines * pitch;
    for (int m = 0; m < ends->count; m++) {
        const shtc_move move = ends->moves[m];
        if (move.sign != 0)
            for (double *line = first; line < end; line += pitch)
                line[move.to] = move.sign * line[move.from];
        else if (move.is_sparing)
            clear_sparingly(first + move.to, span->lines, pitch);
        else
            for (double *line = first; line < end; line += pitch)
                line[move.to] = 0;
    }
}
