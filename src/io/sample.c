#include "io/sample.h"

static void interleave(shtc_rows rows, int components, int count, double *values) {
    for (int i = 0; i < count; i++)
        for (int c = 0; c < components; c++)
            *values++ = shtc_row(rows, c)[i];
}

/* All components in one sweep. shtc_field_get would pass through memory once for each. */
static void copy_owned(shtc_halo_part from, const shtc_box *box, double *values) {
    const shtc_grid *grid = from.field->grid;
    SHTC_FOR_SPANS(span, grid) {
        shtc_box stored = {.size = {span->pitch, span->lines, 1}};
        for (int axis = 0; axis < 3; axis++)
            stored.start[axis] = grid->owned[from.field->place].start[axis] + span->start[axis];
        const shtc_box both = shtc_box_intersect(box, &stored);
        const shtc_rows rows = shtc_rows_from(shtc_field_rows(from.field, span), from.first);
        for (int j = both.start[1]; shtc_box_volume(&both) > 0 && j < both.start[1] + both.size[1];
             j++) {
            const ptrdiff_t line =
                (ptrdiff_t)(both.start[2] - box->start[2]) * box->size[1] + j - box->start[1];
            interleave(shtc_rows_at(rows, (j - stored.start[1]) * span->pitch + both.start[0] -
                                              stored.start[0]),
                       from.count, both.size[0],
                       values + (line * box->size[0] + both.start[0] - box->start[0]) * from.count);
        }
    }
}

/* In runs that are boxes of the grid: whole, by planes, by lines or by points. */
void shtc_sample(shtc_halo_part from, const shtc_lattice *lattice, const shtc_box *box,
                 double *values) {
    shtc_box run = {.size = {1, 1, 1}};
    for (int axis = 0; axis < 3 && lattice->stride[axis] == 1; axis++)
        run.size[axis] = box->size[axis];
    for (int64_t point = 0; point < shtc_box_volume(box); point += shtc_box_volume(&run)) {
        int64_t rest = point;
        for (int axis = 0; axis < 3; axis++) {
            const int index = box->start[axis] + (int)(rest % box->size[axis]);
            run.start[axis] = lattice->first[axis] + index * lattice->stride[axis];
            rest /= box->size[axis];
        }
        double *first = values + point * from.count;
        if (from.field->storage == SHTC_PLAIN)
            copy_owned(from, &run, first);
        else
            for (int c = 0; c < from.count; c++)
                shtc_field_get(from.field, from.first + c, &run, first + c, from.count);
    }
}
