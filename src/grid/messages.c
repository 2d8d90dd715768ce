#include "grid/messages.h"

#include <stdlib.h>

#include "grid/fill.h"
#include "grid/petsc.h"

enum { UNIT = 32 }; /* values in a node of the forest, which keeps its indices few */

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

static void add_parcel(const planner *plan, const int direction[3], shtc_box box,
                       shtc_parcel_list *list) {
    ptrdiff_t values = 0;
    for (int c = 0; c < plan->field->components; c++)
        values += travels(plan->shape, c, direction) ? shtc_box_volume(&box) : 0;
    if (values == 0)
        return;
    list->parcels[list->count++] =
        (shtc_parcel){{direction[0], direction[1], direction[2]}, box, list->values};
    list->values += (values + UNIT - 1) / UNIT * UNIT;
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
            add_parcel(plan, direction, boxes[i], list);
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
static void find_roots(const planner *plan, const shtc_parcel_list *received, PetscSFNode *roots) {
    shtc_parcel_list theirs;
    PetscSFNode root = {0, 0};
    for (int p = 0; p < received->count; p++) {
        const shtc_parcel *parcel = &received->parcels[p];
        if (p == 0 || number_of(parcel) != number_of(parcel - 1)) {
            root.rank = neighbour_in(plan->field->grid, parcel->direction);
            list_parcels(plan, (int)root.rank, SENDER, &theirs);
            for (int t = theirs.count - 1; t >= 0; t--)
                if (number_of(&theirs.parcels[t]) == number_of(parcel))
                    root.index = (PetscInt)(theirs.parcels[t].offset / UNIT);
        }
        const ptrdiff_t end = p + 1 < received->count ? parcel[1].offset : received->values;
        for (ptrdiff_t leaf = parcel->offset / UNIT; leaf < end / UNIT; leaf++, root.index++)
            roots[leaf] = root;
    }
}

static PetscErrorCode create_forest(const planner *plan, shtc_messages *messages) {
    const PetscInt leaves = (PetscInt)(messages->received.values / UNIT);
    PetscSFNode *roots = NULL;
    PetscInt destinations = 0;
    PetscCall(PetscMalloc1(leaves, &roots));
    find_roots(plan, &messages->received, roots);
    PetscCall(PetscSFCreate(plan->field->grid->team.comm, &messages->forest));
    MPI_Type_contiguous(UNIT, MPI_DOUBLE, &messages->unit);
    MPI_Type_commit(&messages->unit);
    PetscCall(PetscSFSetGraph(messages->forest, (PetscInt)(messages->sent.values / UNIT), leaves,
                              NULL, PETSC_OWN_POINTER, roots, PETSC_OWN_POINTER));
    PetscCall(PetscSFSetType(messages->forest, PETSCSFBASIC));
    PetscCall(PetscSFSetUp(messages->forest));
    PetscCall(PetscSFGetLeafRanks(messages->forest, &destinations, NULL, NULL, NULL));
    messages->destinations = (int)destinations;
    return 0;
}

shtc_status shtc_messages_create(const shtc_field *field, const shtc_halo_shape *shape,
                                 shtc_batch batch, shtc_messages *messages, shtc_error *error) {
    const shtc_team *team = &field->grid->team;
    if (team->size == 1)
        return SHTC_OK;
    const planner plan = {field, shape, batch};
    list_parcels(&plan, team->rank, SENDER, &messages->sent);
    list_parcels(&plan, team->rank, RECEIVER, &messages->received);
    /* All ranks use the forest or none does: PETSc counts its tags on each rank alone. */
    int parcels = messages->sent.count;
    MPI_Allreduce(MPI_IN_PLACE, &parcels, 1, MPI_INT, MPI_MAX, team->comm);
    if (parcels == 0)
        return SHTC_OK;
    messages->outbox = calloc((size_t)messages->sent.values + 1, sizeof(double));
    messages->inbox = calloc((size_t)messages->received.values + 1, sizeof(double));
    SHTC_TRY(shtc_agree(team->comm,
                        messages->outbox && messages->inbox ? SHTC_OK : shtc_fail_memory(error),
                        error));
    return shtc_petsc_status(create_forest(&plan, messages), SHTC_INTERNAL_ERROR, "planning a halo",
                             error);
}

void shtc_messages_destroy(shtc_messages *messages) {
    if (messages->forest) {
        (void)PetscSFDestroy(&messages->forest);
        MPI_Type_free(&messages->unit);
    }
    free(messages->outbox);
    free(messages->inbox);
}

static void pack(const shtc_parcel_list *list, const shtc_field *field,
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

/* A failure within a message aborts the job, since other ranks would wait for ever. */
void shtc_messages_send(const shtc_messages *messages, const shtc_field *field,
                        const shtc_halo_shape *shape) {
    if (!messages->forest)
        return;
    shtc_team *team = &field->grid->team;
    const double start = MPI_Wtime();
    pack(&messages->sent, field, shape, SHTC_PACK, messages->outbox);
    PetscCallAbort(team->comm, PetscSFBcastBegin(messages->forest, messages->unit, messages->outbox,
                                                 messages->inbox, MPI_REPLACE));
    team->traffic.messages += messages->destinations;
    team->traffic.message_bytes += messages->sent.values * (int64_t)sizeof(double);
    team->traffic.halo_seconds += MPI_Wtime() - start;
}

void shtc_messages_receive(const shtc_messages *messages, const shtc_field *field,
                           const shtc_halo_shape *shape) {
    if (!messages->forest)
        return;
    const double start = MPI_Wtime();
    PetscCallAbort(PetscObjectComm((PetscObject)messages->forest),
                   PetscSFBcastEnd(messages->forest, messages->unit, messages->outbox,
                                   messages->inbox, MPI_REPLACE));
    if (!field)
        return;
    pack(&messages->received, field, shape, SHTC_UNPACK, messages->inbox);
    field->grid->team.traffic.halo_seconds += MPI_Wtime() - start;
}
