#include "io/trade.h"

#include <string.h>

#include "io/sample.h"

enum { TAG = 7001 };

static int rank_of(const shtc_group *group, int member) {
    int rank = 0;
    for (int axis = 0, stride = 1; axis < 3; stride *= group->grid->partition.ranks[axis++]) {
        rank += stride * (group->ranks.start[axis] + member % group->ranks.size[axis]);
        member /= group->ranks.size[axis];
    }
    return rank;
}

/* The array's points that a member owns. Vertex N of a periodic axis has no owner; `to_the_end`
 * adds it to the last rank, which has it in its halo. */
static shtc_box part_of(const shtc_group *group, int member, bool to_the_end) {
    const shtc_domain *domain = &group->grid->domain;
    const shtc_place place = group->array->place;
    shtc_box box =
        shtc_partition_box(&group->grid->partition, domain, place, rank_of(group, member));
    for (int axis = 0; to_the_end && axis < 3; axis++)
        if (box.start[axis] + box.size[axis] == shtc_domain_points(domain, place, axis))
            box.size[axis]++;
    return shtc_lattice_within(&group->array->lattice, &box);
}

shtc_group shtc_group_of_chunk(const shtc_grid *grid, const shtc_array *array, const int chunk[3]) {
    shtc_group group = {grid, array, .share = {.comm = grid->team.comm, .takers = 1}};
    for (int axis = 0, rest = grid->team.rank; axis < 3; axis++) {
        const int ranks = grid->partition.ranks[axis], position = rest % ranks;
        const int64_t wanted = ((int64_t)chunk[axis] * ranks - 1) / grid->domain.cells[axis] + 1;
        const int start = (int)(position - position % wanted);
        group.ranks.start[axis] = start;
        group.ranks.size[axis] = wanted < ranks - start ? (int)wanted : ranks - start;
        group.share.taker += group.share.takers * (position - start);
        group.share.takers *= group.ranks.size[axis];
        rest /= ranks;
    }
    const shtc_box last = part_of(&group, group.share.takers - 1, true);
    shtc_box *region = &group.share.region;
    *region = part_of(&group, 0, true);
    for (int axis = 0; axis < 3; axis++)
        region->size[axis] = last.start[axis] + last.size[axis] - region->start[axis];
    return group;
}

shtc_group shtc_group_of_row(const shtc_grid *grid, const shtc_array *array) {
    return shtc_group_of_chunk(grid, array, (const int[3]){grid->domain.cells[0], 1, 1});
}

/* The points of one member's slab that another owns, and the rank to trade them with. */
typedef struct {
    shtc_box box;
    int partner; /* MPI_PROC_NULL if there are none */
} piece;

/* At step s each member is owner to the taker s after it, and taker to the owner s before it. */
typedef struct {
    piece owned, taken;
    bool is_whole_slab; /* and this rank's own, so that nothing need be sent */
} pairing;

static piece piece_of(const shtc_group *group, const shtc_stream *stream, int owner, int taker) {
    const shtc_box slab = shtc_slabs_at(&stream->slabs, taker, stream->round);
    const shtc_box part = part_of(group, owner, stream->file->writable);
    const shtc_box both = shtc_box_intersect(&slab, &part);
    const int other = owner == group->share.taker ? taker : owner;
    return (piece){both, shtc_box_volume(&both) > 0 ? rank_of(group, other) : MPI_PROC_NULL};
}

static pairing pair_up(const shtc_group *group, const shtc_stream *stream, int step) {
    const int self = group->share.taker, members = group->share.takers;
    pairing pair = {.owned = piece_of(group, stream, self, (self + step) % members),
                    .taken = piece_of(group, stream, (self + members - step) % members, self)};
    pair.is_whole_slab = step == 0 && memcmp(&pair.owned.box, &stream->slab, sizeof(shtc_box)) == 0;
    return pair;
}

/* The owned piece is dense, in the stream's spare room; the taken one lies within the slab. */
static void swap(const shtc_stream *stream, const pairing *pair) {
    const int components = stream->array->components;
    const int count = (int)shtc_box_volume(&pair->owned.box) * components;
    const int takes = pair->taken.partner != MPI_PROC_NULL;
    MPI_Datatype within = MPI_DOUBLE;
    if (takes) {
        int slab[4] = {components}, size[4] = {components}, start[4] = {0};
        for (int axis = 0; axis < 3; axis++) {
            slab[axis + 1] = stream->slab.size[axis];
            size[axis + 1] = pair->taken.box.size[axis];
            start[axis + 1] = pair->taken.box.start[axis] - stream->slab.start[axis];
        }
        MPI_Type_create_subarray(4, slab, size, start, MPI_ORDER_FORTRAN, MPI_DOUBLE, &within);
        MPI_Type_commit(&within);
    }
    if (stream->file->writable)
        MPI_Sendrecv(stream->spare, count, MPI_DOUBLE, pair->owned.partner, TAG, stream->values,
                     takes, within, pair->taken.partner, TAG, stream->share.comm,
                     MPI_STATUS_IGNORE);
    else
        MPI_Sendrecv(stream->values, takes, within, pair->taken.partner, TAG, stream->spare, count,
                     MPI_DOUBLE, pair->owned.partner, TAG, stream->share.comm, MPI_STATUS_IGNORE);
    if (takes)
        MPI_Type_free(&within);
}

void shtc_group_collect(const shtc_group *group, const shtc_stream *stream, shtc_halo_part from) {
    for (int step = 0; step < group->share.takers; step++) {
        const pairing pair = pair_up(group, stream, step);
        shtc_sample(from, &group->array->lattice, &pair.owned.box,
                    pair.is_whole_slab ? stream->values : stream->spare);
        if (!pair.is_whole_slab)
            swap(stream, &pair);
    }
}

void shtc_group_deliver(const shtc_group *group, const shtc_stream *stream, int first,
                        shtc_halo_part to) {
    for (int step = 0; step < group->share.takers; step++) {
        const pairing pair = pair_up(group, stream, step);
        if (!pair.is_whole_slab)
            swap(stream, &pair);
        const double *values = (pair.is_whole_slab ? stream->values : stream->spare) + first;
        shtc_box points = pair.owned.box;
        for (int axis = 0; axis < 3; axis++)
            points.start[axis] += group->array->lattice.first[axis];
        for (int c = 0; pair.owned.partner != MPI_PROC_NULL && c < to.count; c++)
            shtc_field_set(to.field, to.first + c, &points, values + c, group->array->components);
    }
}
