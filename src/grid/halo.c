#include "grid/halo.h"

#include <string.h>

/* The axes are exchanged in turn, each with the halos of those before it, so edges and corners
 * arrive without messages of their own. */

/* A box of points in memory. */
typedef struct {
    double *first;
    ptrdiff_t stride[3];
} view;

/* The slabs of one component that are normal to one axis. */
typedef struct {
    view origin; /* the slab at local index 0 */
    int size[3]; /* of a slab as thick as the halo */
    int axis, owned;
    shtc_place place;
    bool odd;
} slabs;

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

/* For slabs normal to x, which are too thin for an inner loop along it. */
static void copy_columns(view to, view from, const int size[3], double factor) {
    for (int k = 0; k < size[2]; k++)
        for (int i = 0; i < size[0]; i++) {
            double *target = to.first + i * to.stride[0] + k * to.stride[2];
            const double *source = from.first + i * from.stride[0] + k * from.stride[2];
            for (int j = 0; j < size[1]; j++)
                target[j * to.stride[1]] = factor * source[j * from.stride[1]];
        }
}

static void copy(const slabs *shape, view to, view from, double factor) {
    (shape->axis == 0 ? copy_columns : copy_lines)(to, from, shape->size, factor);
}

static slabs slabs_of(const shtc_halo_part *part, int component, int axis) {
    const shtc_field *field = part->field;
    const shtc_layout *layout = &field->grid->layout;
    const int *owned = field->grid->owned[field->place].size;
    slabs result = {.axis = axis,
                    .owned = owned[axis],
                    .place = field->place,
                    .odd = part->odd && (part->odd[component] >> axis & 1U)};
    result.origin.first =
        field->data + (part->first + component) * shtc_field_stride(field) + layout->origin;
    for (int other = 0; other < 3; other++) {
        const int filled = other < axis ? layout->halo[other] : 0;
        result.origin.first -= filled * layout->stride[other];
        result.origin.stride[other] = layout->stride[other];
        result.size[other] = other == axis ? layout->halo[axis] : owned[other] + 2 * filled;
    }
    return result;
}

static view slab_at(const slabs *shape, int index) {
    view result = shape->origin;
    result.first += index * result.stride[shape->axis];
    return result;
}

static void wrap(slabs shape) {
    const int halo = shape.size[shape.axis], n = shape.owned;
    for (int done = 0; done < halo;
         done += n) { /* once, unless the axis is shorter than the halo */
        const int thickness = shape.size[shape.axis] = halo - done < n ? halo - done : n;
        copy(&shape, slab_at(&shape, -done - thickness), slab_at(&shape, n - thickness), 1);
        copy(&shape, slab_at(&shape, n + done), slab_at(&shape, 0), 1);
    }
}

static void mirror(const slabs *shape, int side) {
    const int halo = shape->size[shape->axis], on_wall = shape->place == SHTC_VERTICES;
    view image = slab_at(shape, side ? shape->owned - 1 - on_wall : halo - 1 + on_wall);
    image.stride[shape->axis] *= -1;
    copy(shape, slab_at(shape, side ? shape->owned : -halo), image, shape->odd ? -1 : 1);
}

static void zero_on_wall(slabs shape, int side) {
    double zero = 0;
    shape.size[shape.axis] = 1;
    if (shape.odd && shape.place == SHTC_VERTICES)
        copy_columns(slab_at(&shape, side ? shape.owned - 1 : 0), (view){&zero, {0, 0, 0}},
                     shape.size, 1);
}

typedef enum { WRAP, ZERO_ON_WALL, MIRROR, PACK, UNPACK } action;

/* Acts on one side of every component. Returns the length of the message in `buffer`. */
static int for_components(const shtc_halo_part *part, int axis, int side, action what,
                          double *buffer) {
    int length = 0;
    for (int c = 0; c < part->count; c++) {
        const slabs shape = slabs_of(part, c, axis);
        const int *size = shape.size, halo = size[axis];
        const view packed = {buffer + length, {1, size[0], size[0] * size[1]}};
        if (what == WRAP)
            wrap(shape);
        else if (what == ZERO_ON_WALL)
            zero_on_wall(shape, side);
        else if (what == MIRROR)
            mirror(&shape, side);
        else if (what == PACK)
            copy(&shape, packed, slab_at(&shape, side ? shape.owned - halo : 0), 1);
        else
            copy(&shape, slab_at(&shape, side ? shape.owned : -halo), packed, 1);
        length += what >= PACK ? size[0] * size[1] * size[2] : 0;
    }
    return length;
}

static void trade(const shtc_halo_part *part, int axis) {
    shtc_grid *grid = part->field->grid;
    const int *neighbour = grid->neighbour[axis];
    const double start = MPI_Wtime();
    MPI_Request sent[2], received[2];
    double *inbox[2], *free_room = grid->halo_buffer;
    for (int side = 0; side < 2; side++) {
        const bool linked = neighbour[side] != MPI_PROC_NULL;
        const int length = linked ? for_components(part, axis, side, PACK, free_room) : 0;
        inbox[side] = free_room + length;
        MPI_Irecv(inbox[side], length, MPI_DOUBLE, neighbour[side], 1 - side, grid->team.comm,
                  &received[side]);
        MPI_Isend(free_room, length, MPI_DOUBLE, neighbour[side], side, grid->team.comm,
                  &sent[side]);
        free_room += 2 * length;
        grid->team.traffic.messages += linked;
        grid->team.traffic.message_bytes += length * (int64_t)sizeof(double);
    }
    for (int side = 0; side < 2; side++) {
        MPI_Wait(&received[side], MPI_STATUS_IGNORE);
        if (neighbour[side] != MPI_PROC_NULL)
            for_components(part, axis, side, UNPACK, inbox[side]);
    }
    for (int side = 0; side < 2; side++)
        MPI_Wait(&sent[side], MPI_STATUS_IGNORE);
    grid->team.traffic.halo_seconds += MPI_Wtime() - start;
}

static void at_walls(const shtc_halo_part *part, int axis, action what) {
    const shtc_grid *grid = part->field->grid;
    for (int side = 0; side < 2; side++)
        if (grid->neighbour[axis][side] == MPI_PROC_NULL)
            for_components(part, axis, side, what, grid->halo_buffer);
}

static void exchange_from(const shtc_halo_part *part, int first_axis) {
    const shtc_grid *grid = part->field->grid;
    for (int axis = first_axis; axis < grid->domain.dimension; axis++) {
        at_walls(part, axis, ZERO_ON_WALL);
        if (grid->partition.ranks[axis] > 1)
            trade(part, axis);
        else if (shtc_domain_is_periodic(&grid->domain, axis))
            for_components(part, axis, 0, WRAP, grid->halo_buffer);
        at_walls(part, axis, MIRROR);
    }
}

void shtc_halo_exchange(const shtc_halo_part *part) {
    exchange_from(part, 0);
}

static bool wraps_within_spans(const shtc_grid *grid) {
    const shtc_layout *layout = &grid->layout;
    return grid->partition.ranks[0] == 1 && shtc_domain_is_periodic(&grid->domain, 0) &&
           layout->size[0] >= layout->halo[0] && grid->spans.first->line_count == layout->stride[1];
}

void shtc_halo_begin(const shtc_halo_part *part, const shtc_span *span) {
    const shtc_grid *grid = part->field->grid;
    if (!wraps_within_spans(grid))
        return;
    const shtc_rows rows = shtc_rows_from(shtc_field_rows(part->field, span), part->first);
    const int n = grid->layout.size[0], halo = grid->layout.halo[0];
    for (int c = 0; c < part->count; c++)
        for (int i = 0; i < halo; i++)
            for (int first = 0; first < span->count; first += span->line_count) {
                double *line = shtc_row(rows, c) + first;
                line[-1 - i] = line[n - 1 - i];
                line[n + i] = line[i];
            }
}

void shtc_halo_finish(const shtc_halo_part *part) {
    exchange_from(part, wraps_within_spans(part->field->grid) ? 1 : 0);
}

void shtc_halo_average(const shtc_field *from, int from_component, const shtc_field *to,
                       int to_component) {
    const shtc_grid *grid = from->grid;
    const int corners = 1 << grid->domain.dimension, toward = from->place == SHTC_CELLS ? -1 : 1;
    shtc_halo_exchange(&(shtc_halo_part){from, from_component, 1, NULL});
    SHTC_FOR_SPANS(span, grid) {
        const double *source = shtc_row(shtc_field_rows(from, span), from_component);
        double *mean = shtc_row(shtc_field_rows(to, span), to_component);
        memset(mean, 0, (size_t)span->count * sizeof *mean);
        for (int corner = 0; corner < corners; corner++) {
            ptrdiff_t offset = 0;
            for (int axis = 0; axis < 3; axis++)
                offset += (corner >> axis & 1) * toward * grid->layout.stride[axis];
            for (int i = 0; i < span->count; i++)
                mean[i] += source[i + offset] / corners;
        }
    }
}
