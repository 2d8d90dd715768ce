#include "medium/smooth.h"

#include <stdlib.h>

#include "medium/average.h"
#include "medium/joints.h"
#include "medium/poles.h"

/* The rows of a block at one offset. */
typedef struct {
    const shtc_block *block;
    const shtc_field *field;
    shtc_offset offset;
    int count, rows[SHTC_MAX_MATERIAL_ROWS];
    uint64_t components; /* that its entries belong to */
    bool has_joints;
    int least_reach; /* in half-cells, within which an interface changes it */
} lattice;

typedef struct {
    shtc_quantities quantities;
    shtc_bricks bricks;
    shtc_means means;
    shtc_mixture blend;
    double *room; /* for a softening */
    shtc_joints joints;
    unsigned pole_axes[SHTC_MAX_MATERIAL_ROWS]; /* of Yee's one block; otherwise zero */
    int lattice_count;
    lattice lattices[SHTC_OFFSET_COUNT];
    const shtc_span **lines; /* the first span of each line along x */
    unsigned char *marks;    /* bit o: the point at offset o was averaged */
    shtc_dense hessian;      /* of the whole system, at the latest point */
} smoother;

static void enlist_row(const smoother *work, lattice *own, int m) {
    const shtc_block_material *row = &own->block->materials[m];
    own->rows[own->count++] = m;
    if (row->definition == SHTC_A_SOFTENING)
        own->components |= (uint64_t)1
                           << work->quantities.smoothing->clusters[row->cluster].components[0];
    if (row->definition != SHTC_AN_ENTRY)
        return;
    own->components |= (uint64_t)1 << row->entry[0];
    if (!shtc_joints_hold(&work->joints, row))
        return;
    own->has_joints = true;
    if (work->quantities.smoothing->hessian.at[row->entry[0]][row->entry[1]] != SHTC_ZERO)
        own->least_reach = 2; /* a medium's own joints must heed their averaged neighbours */
}

static void list_lattices(smoother *work, const shtc_block *block, const shtc_field *field) {
    for (shtc_offset offset = 0; offset < SHTC_OFFSET_COUNT; offset++) {
        lattice own = {block, field, offset, .count = 0};
        for (int m = 0; m < block->material_count; m++)
            if (block->materials[m].offset == offset &&
                block->materials[m].definition != SHTC_A_COORDINATE)
                enlist_row(work, &own, m);
        if (own.count > 0)
            work->lattices[work->lattice_count++] = own;
    }
}

static shtc_status prepare(smoother *work, const shtc_energy *energy, const shtc_field *materials,
                           shtc_error *error) {
    const shtc_grid *grid = materials->grid;
    const int *size = grid->layout.size;
    SHTC_TRY(shtc_quantities_create(&work->quantities, energy, error));
    SHTC_TRY(shtc_bricks_create(&work->bricks, &work->quantities, error));
    SHTC_TRY(shtc_means_create(&work->means, &work->bricks, work->joints.stencil, error));
    work->lines = calloc((size_t)size[1] * (size_t)size[2], sizeof(const shtc_span *));
    work->marks = calloc((size_t)grid->layout.plain_points, 1);
    work->room = calloc((size_t)work->quantities.smoothing->graph.count, sizeof(double));
    if (!work->lines || !work->room || !work->marks ||
        !shtc_mixture_create(&work->blend, work->quantities.count))
        return shtc_fail_memory(error);
    SHTC_FOR_SPANS(span, grid) {
        for (int line = 0; span->start[0] == 0 && line < span->lines; line++)
            work->lines[(ptrdiff_t)span->start[2] * size[1] + span->start[1] + line] = span;
    }
    if (work->joints.stencil->is_yee)
        SHTC_TRY(shtc_pole_axes(work->quantities.smoothing->system, shtc_energy_block(energy, 0),
                                work->pole_axes, error));
    for (int b = 0; b < shtc_energy_block_count(energy); b++) {
        list_lattices(work, shtc_energy_block(energy, b), &materials[b]);
        SHTC_TRY(shtc_quantities_sample(&work->quantities, shtc_energy_block(energy, b),
                                        &materials[b], error));
    }
    return SHTC_OK;
}

static void average_cluster(smoother *work, const lattice *own, const shtc_cluster *cluster) {
    bool is_wanted = false;
    for (int i = 0; i < cluster->size; i++)
        is_wanted |= own->components >> cluster->components[i] & 1U;
    if (!is_wanted)
        return;
    shtc_dense hessian;
    shtc_average(&work->means, cluster, &work->blend, &hessian);
    if (own->has_joints)
        shtc_joints_correlate(&work->joints, cluster, &hessian);
    for (int i = 0; i < cluster->size; i++)
        for (int j = 0; j < cluster->size; j++)
            work->hessian.at[cluster->components[i]][cluster->components[j]] = hessian.at[i][j];
}

static double value_of(const smoother *work, const shtc_block_material *row, const int index[3]) {
    const shtc_quantities *quantities = &work->quantities;
    if (row->definition == SHTC_AN_ENTRY)
        return work->hessian.at[row->entry[0]][row->entry[1]];
    if (row->definition != SHTC_A_SOFTENING)
        return shtc_mixture_mean(work->means.plain, quantities->of_material[row->definition]);
    double position[3];
    for (int axis = 0; axis < 3; axis++)
        position[axis] = shtc_domain_coordinate(
            &quantities->grid->domain, shtc_place_along(row->offset, axis), axis, index[axis]);
    return shtc_average_softening(&work->means, &quantities->smoothing->clusters[row->cluster],
                                  &work->hessian, position, work->room);
}

static bool keeps_its_value(smoother *work, const lattice *own, int r, const int node[3]) {
    const int m = own->rows[r];
    return work->pole_axes[m] &&
           shtc_pole_is_crossed(&work->means, node,
                                work->quantities.of_material[own->block->materials[m].definition],
                                work->pole_axes[m]);
}

static void store(smoother *work, const lattice *own, const int index[3], const int node[3]) {
    const shtc_grid *grid = own->field->grid;
    const int *corner = grid->owned[own->field->place].start;
    const int i = index[0] - corner[0], j = index[1] - corner[1], k = index[2] - corner[2];
    const shtc_span *span = work->lines[(ptrdiff_t)k * grid->layout.size[1] + j];
    span += i / span->pitch;
    const int point = (j - span->start[1]) * span->pitch + i - span->start[0];
    work->marks[span->plain_offset + point] |= 1U << own->offset;
    for (int r = 0; r < own->count; r++)
        if (!keeps_its_value(work, own, r, node))
            shtc_row(shtc_field_rows(own->field, span), own->rows[r])[point] =
                value_of(work, &own->block->materials[own->rows[r]], index);
}

static void smooth_point(smoother *work, const lattice *own, const int index[3]) {
    const shtc_smoothing *smoothing = work->quantities.smoothing;
    int node[3] = {0};
    for (int axis = 0; axis < smoothing->dimension && axis < 3; axis++)
        node[axis] = 2 * index[axis] + !(own->offset >> axis & 1U);
    if (!shtc_means_are_mixed(&work->means, node, own->least_reach))
        return;
    shtc_means_take(&work->means, node);
    for (int c = 0; c < smoothing->cluster_count; c++)
        average_cluster(work, own, &smoothing->clusters[c]);
    store(work, own, index, node);
}

static void smooth_brick(smoother *work, const lattice *own, const int brick[3]) {
    const shtc_box cells = {
        {brick[0] * SHTC_BRICK_CELLS, brick[1] * SHTC_BRICK_CELLS, brick[2] * SHTC_BRICK_CELLS},
        {SHTC_BRICK_CELLS, SHTC_BRICK_CELLS, SHTC_BRICK_CELLS}};
    const shtc_box box = shtc_box_intersect(&cells, &own->field->grid->owned[own->field->place]);
    for (int k = box.start[2]; k < box.start[2] + box.size[2]; k++)
        for (int j = box.start[1]; j < box.start[1] + box.size[1]; j++)
            for (int i = box.start[0]; i < box.start[0] + box.size[0]; i++)
                smooth_point(work, own, (int[]){i, j, k});
}

static shtc_status smooth_interfaces(smoother *work, shtc_error *error) {
    const shtc_box *box = &work->bricks.owned;
    for (int k = box->start[2]; k < box->start[2] + box->size[2]; k++)
        for (int j = box->start[1]; j < box->start[1] + box->size[1]; j++)
            for (int i = box->start[0]; i < box->start[0] + box->size[0]; i++) {
                const bool is_near = shtc_bricks_visit(&work->bricks, (int[]){i, j, k});
                for (int l = 0; is_near && l < work->lattice_count; l++)
                    smooth_brick(work, &work->lattices[l], (int[]){i, j, k});
            }
    return work->bricks.mason.out_of_memory ? shtc_fail_memory(error) : SHTC_OK;
}

static void release(smoother *work) {
    if (!work)
        return;
    free(work->room);
    free(work->marks);
    free(work->lines);
    free(work->blend.sums);
    shtc_means_destroy(&work->means);
    shtc_bricks_destroy(&work->bricks);
    shtc_quantities_destroy(&work->quantities);
    free(work);
}

shtc_status shtc_smooth(const shtc_energy *energy, const shtc_stencil *stencil,
                        const shtc_material_data *data, const shtc_field *materials,
                        shtc_error *error) {
    smoother *work = calloc(1, sizeof *work);
    shtc_status status = work ? SHTC_OK : shtc_fail_memory(error);
    if (work) {
        work->quantities.grid = materials->grid;
        work->quantities.data = data;
        work->quantities.smoothing = shtc_energy_smoothing(energy);
        work->joints =
            (shtc_joints){shtc_energy_smoothing(energy), shtc_energy_block(energy, 0), stencil};
        status = prepare(work, energy, materials, error);
    }
    if (status == SHTC_OK && work && work->lattice_count > 0)
        status = smooth_interfaces(work, error);
    status = shtc_agree(materials->grid->team.comm, status, error);
    if (status == SHTC_OK && work && stencil->is_yee)
        status = shtc_joints_scale(&work->joints, work->marks, materials, error);
    release(work);
    return status;
}
