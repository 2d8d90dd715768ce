/* Components stored over one rank's cells or vertices. Nothing here communicates. */
#ifndef SHTC_GRID_FIELD_H
#define SHTC_GRID_FIELD_H

#include "formula/formula.h"
#include "grid/grid.h"

typedef enum {
    SHTC_PLAIN,  /* span after span, each with all its components: one stream through memory */
    SHTC_HALOED, /* component after component, with room for neighbours: what stencils read */
    SHTC_SLIDING /* the same, with room to be overwritten in place; see shtc_field_slid */
} shtc_storage;

typedef struct {
    shtc_grid *grid;
    shtc_place place;
    shtc_storage storage;
    int components;
    double *data;
    void *allocation; /* that holds the data */
} shtc_field;

/* Zero-filled. It can fail on one rank alone. */
shtc_status shtc_field_create(shtc_grid *grid, shtc_place place, shtc_storage storage,
                              int components, shtc_field *field, shtc_error *error);

/* Accepts a zeroed struct. */
void shtc_field_destroy(shtc_field *field);

int64_t shtc_field_bytes(const shtc_layout *layout, shtc_storage storage, int components);
void shtc_field_clear(const shtc_field *field);

static inline void shtc_field_swap(shtc_field *a, shtc_field *b) {
    const shtc_field kept = *a;
    *a = *b;
    *b = kept;
}

/* Any number of rows of zeros, as long as a span. Never write to them. */
shtc_rows shtc_zero_rows(void);

static inline ptrdiff_t shtc_stored_points(const shtc_layout *layout, shtc_storage storage) {
    if (storage == SHTC_PLAIN)
        return layout->plain_points;
    return storage == SHTC_HALOED ? layout->halo_points : layout->sliding_points;
}

/* From one component to the next, in a field with a halo. */
static inline ptrdiff_t shtc_field_stride(const shtc_field *field) {
    return shtc_stored_points(&field->grid->layout, field->storage);
}

/* A view of a sliding field after some of its layout's `slide_count` slides. */
static inline shtc_field shtc_field_slid(const shtc_field *field, int slides) {
    shtc_field view = *field;
    view.data += (field->grid->layout.slide_count - slides) * field->grid->layout.slide;
    return view;
}

static inline shtc_rows shtc_field_rows(const shtc_field *field, const shtc_span *span) {
    if (field->storage != SHTC_PLAIN)
        return (shtc_rows){field->data + span->halo_offset, shtc_field_stride(field)};
    return (shtc_rows){field->data + span->plain_offset * field->components, span->count};
}

/* Copy one component between a box of owned points and dense[point * step], x fastest. In a field
 * with a halo the box may reach into the halo. */
void shtc_field_get(const shtc_field *field, int component, const shtc_box *box, double *dense,
                    int step);
void shtc_field_set(const shtc_field *field, int component, const shtc_box *box,
                    const double *dense, int step);

/* A formula at the points of one span, or of a whole component. */
void shtc_span_evaluate(const shtc_grid *grid, const shtc_span *span, shtc_place place,
                        const shtc_formula *formula, double time, double *values);
void shtc_field_set_formula(const shtc_field *field, int component, const shtc_formula *formula,
                            double time);

/* Between fields on one grid, plain or with a halo. */
void shtc_field_copy(const shtc_field *from, int from_first, const shtc_field *to, int to_first,
                     int components);

/* Fills the padding of a plain field with copies of the rank's first point. */
void shtc_field_pad(const shtc_field *field);

#endif
