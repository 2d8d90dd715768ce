#include "grid/parcels.h"

typedef enum { SENDER, RECEIVER } role;

typedef struct {
    const shtc_field *field;
    const shtc_halo_shape *shape;
    shtc_batch batch;
} planner;

static unsigned axes_of(const int direction[3]) {
    return (direction[0] != 0) | (direction[1] != 0) << 1 | (direction[2] != 0) << 2;
}

static bool travels(const shtc_halo_shape *shape, int component, const int direction[3]) {
    return (shape->axes[component] & axes_of(direction)) == axes_of(direction);
}

/* Whether a rank with these cells has such a parcel. */
static bool has_parcel(const planner *plan, const shtc_box *cells, role who,
                       const int direction[3]) {
    const shtc_grid *grid = plan->field->grid;
    const unsigned axes = axes_of(direction);
    for (int axis = 0; axis < 3; axis++) {
        const int toward = who == RECEIVER ? direction[axis] : -direction[axis];
        const bool at_end =
            toward < 0 ? cells->start[axis] == 0
                       : cells->start[axis] + cells->size[axis] == grid->domain.cells[axis];
        if (toward != 0 && (grid->partition.ranks[axis] == 1 ||
                            (at_end && !shtc_domain_is_periodic(&grid->domain, axis))))
            return false;
    }
    return axes != 0 && (plan->shape->with_corners || (axes & (axes - 1)) == 0);
}

/* An undivided x axis has its halo by now, so whole lines travel. */
static shtc_box parcel_box(const planner *plan, const shtc_box *owned, role who,
                           const int direction[3]) {
    const int *depth = plan->shape->depth;
    shtc_box box = {{0}, {owned->size[0], owned->size[1], owned->size[2]}};
    for (int axis = 0; axis < 3; axis++) {
        if (direction[axis] == 0)
            continue;
        const int above = direction[axis] > 0, n = owned->size[axis];
        box.size[axis] = depth[above];
        box.start[axis] = who == RECEIVER ? (above ? n : -depth[0]) : (above ? 0 : n - depth[0]);
    }
    if (plan->field->grid->partition.ranks[0] == 1 && plan->shape->with_corners) {
        box.start[0] -= plan->field->grid->layout.halo[0];
        box.size[0] += 2 * plan->field->grid->layout.halo[0];
    }
    return box;
}

static void add_parcel(const planner *plan, shtc_parcel parcel, shtc_parcel_list *list) {
    ptrdiff_t values = 0;
    for (int c = 0; c < plan->field->components; c++)
        values += travels(plan->shape, c, parcel.direction) ? shtc_box_volume(&parcel.box) : 0;
    if (values == 0)
        return;
    parcel.offset = list->values;
    list->parcels[list->count++] = parcel;
    list->values += (values + SHTC_PARCEL_UNIT - 1) / SHTC_PARCEL_UNIT * SHTC_PARCEL_UNIT;
}

/* Arithmetic alone, so that a rank can tell where its parcels lie in a neighbour's buffer. */
static void list_parcels(const planner *plan, int rank, role who, shtc_parcel_list *list) {
    const shtc_grid *grid = plan->field->grid;
    const shtc_box cells = shtc_partition_box(&grid->partition, &grid->domain, SHTC_CELLS, rank);
    const shtc_box owned =
        shtc_partition_box(&grid->partition, &grid->domain, plan->field->place, rank);
    const int last_axis = grid->domain.dimension - 1;
    const int shell =
        shtc_layout_shell(&grid->domain, &grid->partition, &cells, grid->layout.halo[0]);
    *list = (shtc_parcel_list){0};
    for (int d = 0; d < 27; d++) {
        const int direction[3] = {d % 3 - 1, d / 3 % 3 - 1, d / 9 - 1};
        if (!has_parcel(plan, &cells, who, direction))
            continue;
        const shtc_box whole = parcel_box(plan, &owned, who, direction);
        shtc_box boxes[2] = {whole};
        const int count = direction[last_axis] != 0
                              ? plan->batch == SHTC_SHELL_BATCH
                              : shtc_layout_cut(&whole, last_axis, cells.size[last_axis], shell,
                                                plan->batch, boxes);
        for (int i = 0; i < count; i++)
            add_parcel(plan,
                       (shtc_parcel){{direction[0], direction[1], direction[2]}, .box = boxes[i]},
                       list);
    }
}

static int neighbour_in(const shtc_grid *grid, const int direction[3]) {
    int index = 0;
    for (int axis = grid->domain.dimension - 1; axis >= 0; axis--)
        index = 3 * index + 1 + direction[axis];
    return grid->neighbours[index];
}

static int number_of(const shtc_parcel *parcel) {
    return parcel->direction[0] + 3 * parcel->direction[1] + 9 * parcel->direction[2];
}

/* Parcels of one direction follow each other, on both sides alike. */
static void find_origins(const planner *plan, shtc_parcel_list *received) {
    shtc_parcel_list theirs;
    for (int p = 0; p < received->count; p++) {
        shtc_parcel *parcel = &received->parcels[p];
        parcel->sender = neighbour_in(plan->field->grid, parcel->direction);
        if (p > 0 && number_of(parcel) == number_of(parcel - 1)) {
            parcel->origin = parcel[-1].origin + parcel->offset - parcel[-1].offset;
            continue;
        }
        list_parcels(plan, parcel->sender, SENDER, &theirs);
        for (int t = theirs.count - 1; t >= 0; t--)
            if (number_of(&theirs.parcels[t]) == number_of(parcel))
                parcel->origin = theirs.parcels[t].offset;
    }
}

void shtc_parcels_plan(const shtc_field *field, const shtc_halo_shape *shape, shtc_batch batch,
                       shtc_parcel_list *sent, shtc_parcel_list *received) {
    const planner plan = {field, shape, batch};
    list_parcels(&plan, field->grid->team.rank, SENDER, sent);
    list_parcels(&plan, field->grid->team.rank, RECEIVER, received);
    find_origins(&plan, received);
}

void shtc_parcels_pack(const shtc_parcel_list *list, const shtc_field *field,
                       const shtc_halo_shape *shape, shtc_packing way, double *buffer) {
    for (const shtc_parcel *parcel = list->parcels; parcel < list->parcels + list->count;
         parcel++) {
        double *dense = buffer + parcel->offset;
        for (int c = 0; c < field->components; c++)
            if (travels(shape, c, parcel->direction)) {
                shtc_fill_pack(field, c, &parcel->box, way, dense);
                dense += shtc_box_volume(&parcel->box);
            }
    }
}

/* A note has the points that are cut off below along each axis, the new size and the new offset. */
enum { NOTE_CUT = 0, NOTE_SIZE = 3, NOTE_OFFSET = 6 };

/* The halo of an undivided x axis may repeat the line's other end. */
static shtc_box part_near(const shtc_grid *grid, const shtc_box *box, const shtc_region *region) {
    shtc_box part = shtc_region_bounds(region, grid, box);
    if (grid->partition.ranks[0] == 1 &&
        (part.start[0] <= 0 || part.start[0] + part.size[0] >= grid->owned[SHTC_CELLS].size[0])) {
        part.start[0] = box->start[0];
        part.size[0] = box->size[0];
    }
    return part;
}

void shtc_parcels_narrow(shtc_parcel_list *sent, const shtc_field *field,
                         const shtc_halo_shape *shape, const shtc_region *region, double *notes) {
    const shtc_parcel_list whole = *sent;
    *sent = (shtc_parcel_list){0};
    for (int p = 0; p < whole.count; p++) {
        shtc_parcel parcel = whole.parcels[p];
        const shtc_box part = part_near(field->grid, &parcel.box, region);
        double *note = notes + parcel.offset;
        for (int axis = 0; axis < 3; axis++) {
            note[NOTE_CUT + axis] = part.start[axis] - parcel.box.start[axis];
            note[NOTE_SIZE + axis] = part.size[axis];
        }
        note[NOTE_OFFSET] = (double)sent->values;
        parcel.box = part;
        add_parcel(&(planner){.field = field, .shape = shape}, parcel, sent);
    }
}

void shtc_parcels_follow(shtc_parcel_list *received, const shtc_field *field,
                         const shtc_halo_shape *shape, const double *notes) {
    const shtc_parcel_list whole = *received;
    *received = (shtc_parcel_list){0};
    for (int p = 0; p < whole.count; p++) {
        shtc_parcel parcel = whole.parcels[p];
        const double *note = notes + parcel.offset;
        for (int axis = 0; axis < 3; axis++) {
            parcel.box.start[axis] += (int)note[NOTE_CUT + axis];
            parcel.box.size[axis] = (int)note[NOTE_SIZE + axis];
        }
        parcel.origin = (ptrdiff_t)note[NOTE_OFFSET];
        add_parcel(&(planner){.field = field, .shape = shape}, parcel, received);
    }
}
