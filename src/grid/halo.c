#include "grid/halo.h"

#include <stdlib.h>

#include "grid/fill.h"
#include "grid/messages.h"

struct shtc_halo {
    shtc_halo_shape shape;
    shtc_messages messages[SHTC_BATCH_COUNT];
    bool under_way[SHTC_BATCH_COUNT];
    shtc_line_ends ends;
};

shtc_status shtc_halo_create(const shtc_field *field, const shtc_halo_shape *shape,
                             shtc_halo **halo, shtc_error *error) {
    *halo = calloc(1, sizeof **halo);
    SHTC_TRY(shtc_agree(field->grid->team.comm, *halo ? SHTC_OK : shtc_fail_memory(error), error));
    if (!*halo)
        return shtc_fail_memory(error);
    (*halo)->shape = *shape;
    shtc_fill_plan_lines(field, shape, &(*halo)->ends);
    for (shtc_batch batch = 0; batch < SHTC_BATCH_COUNT; batch++)
        SHTC_TRY(shtc_messages_create(field, shape, batch, &(*halo)->messages[batch], error));
    return SHTC_OK;
}

void shtc_halo_destroy(shtc_halo *halo) {
    for (shtc_batch batch = 0; halo && batch < SHTC_BATCH_COUNT; batch++) {
        if (halo->under_way[batch])
            shtc_messages_receive(&halo->messages[batch], NULL, &halo->shape);
        shtc_messages_destroy(&halo->messages[batch]);
    }
    free(halo);
}

shtc_status shtc_halo_narrow(const shtc_field *field, const shtc_region *region,
                             shtc_error *error) {
    shtc_halo *halo = field->halo;
    for (shtc_batch batch = 0; batch < SHTC_BATCH_COUNT; batch++) {
        shtc_halo_receive(field, batch);
        SHTC_TRY(shtc_messages_narrow(&halo->messages[batch], field, &halo->shape, region, error));
    }
    return SHTC_OK;
}

static bool is_x_divided(const shtc_grid *grid) {
    return grid->partition.ranks[0] > 1;
}

void shtc_halo_fill_span(const shtc_field *field, const shtc_span *span) {
    if (span->start[0] + span->pitch == field->grid->layout.stride[1]) /* its lines are complete */
        shtc_fill_lines(field, &field->halo->shape, &field->halo->ends, span);
}

void shtc_halo_send(const shtc_field *field, shtc_batch batch) {
    shtc_messages_send(&field->halo->messages[batch], field, &field->halo->shape);
    field->halo->under_way[batch] = true;
}

/* The owned points, and the halo where edges and corners need it. */
static shtc_box extent_of(const shtc_field *field) {
    const shtc_halo_shape *shape = &field->halo->shape;
    shtc_box box = {{0}, {0}};
    for (int axis = 0; axis < 3; axis++) {
        const int margin = shape->with_corners ? field->grid->layout.halo[axis] : 0;
        box.start[axis] = -margin;
        box.size[axis] = field->grid->owned[field->place].size[axis] + 2 * margin;
    }
    return box;
}

/* A line's lower halo lies in the padding of the line before it. In 2D, those before the core and
 * before the rim are swept later. */
static void mend_seams(const shtc_field *field) {
    const shtc_layout *layout = &field->grid->layout;
    if (field->grid->domain.dimension != 2 || is_x_divided(field->grid) || layout->shell == 0)
        return;
    for (int line = layout->shell; line <= layout->shell + layout->halo[1]; line += layout->halo[1])
        shtc_fill_across(field, &field->halo->shape, 0, &(shtc_box){{0, line, 0}, {0, 1, 1}});
}

/* The axes take turns, each over the halos of the others, so the last one completes the corners. */
void shtc_halo_receive(const shtc_field *field, shtc_batch batch) {
    shtc_halo *halo = field->halo;
    const shtc_grid *grid = field->grid;
    if (!halo->under_way[batch])
        return;
    halo->under_way[batch] = false;
    shtc_messages_receive(&halo->messages[batch], field, &halo->shape);
    if (batch == SHTC_RIM_BATCH)
        mend_seams(field);
    const int last_axis = grid->domain.dimension - 1, first_axis = is_x_divided(grid) ? 0 : 1;
    const shtc_box extent = extent_of(field);
    shtc_box boxes[2];
    const int count = shtc_layout_cut(&extent, last_axis, grid->owned[SHTC_CELLS].size[last_axis],
                                      grid->layout.shell, batch, boxes);
    for (int axis = first_axis; axis < last_axis; axis++)
        for (int i = 0; i < count; i++)
            shtc_fill_across(field, &halo->shape, axis, &boxes[i]);
    if (batch == SHTC_SHELL_BATCH && last_axis >= first_axis)
        shtc_fill_across(field, &halo->shape, last_axis, &extent);
}

void shtc_halo_progress(const shtc_grid *grid) {
    int unused = 0;
    if (grid->team.size > 1)
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, grid->team.comm, &unused, MPI_STATUS_IGNORE);
}

void shtc_halo_exchange(const shtc_halo_part *part) {
    shtc_field one = *part->field;
    one.components = 1;
    one.halo = one.grid->whole_halo[one.place];
    for (int c = 0; c < part->count; c++) {
        one.data = part->field->data + (part->first + c) * one.grid->layout.halo_points;
        one.halo->shape.odd[0] = part->odd ? (unsigned char)part->odd[c] : 0;
        shtc_fill_plan_lines(&one, &one.halo->shape, &one.halo->ends);
        SHTC_FOR_SPANS(span, one.grid) {
            shtc_halo_fill_span(&one, span);
        }
        for (shtc_batch batch = 0; batch < SHTC_BATCH_COUNT; batch++)
            shtc_halo_send(&one, batch);
        for (shtc_batch batch = 0; batch < SHTC_BATCH_COUNT; batch++)
            shtc_halo_receive(&one, batch);
    }
}
