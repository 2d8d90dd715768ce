/* Components stored over one rank's cells or vertices. Nothing here communicates. */
#ifndef SHTC_GRID_FIELD_H
#define SHTC_GRID_FIELD_H

#include "formula/formula.h"
#include "grid/region.h"

typedef enum {
    SHTC_PLAIN,  /* span after span, each with all its components: one stream through memory */
    SHTC_HALOED, /* component after component, with room for neighbours: what stencils read */
    SHTC_SPARSE, /* component after component, each on a region of its own and zero elsewhere */
    SHTC_BOXED   /* point after point, x fastest, over the owned part of a box. Not for sweeps */
} shtc_storage;

typedef struct shtc_field {
    shtc_grid *grid;
    shtc_place place;
    shtc_storage storage;
    int components;
    double *data;
    void *allocation;              /* that holds the data, unless it is borrowed */
    ptrdiff_t *span_offsets;       /* in the data, once a plain field is folded */
    const char *name;              /* a literal, for emitted code; may be NULL */
    shtc_halo *halo;               /* if sweeps keep that filled; not owned */
    const struct shtc_field *twin; /* the same values with another halo, which sweeps fill too */
    const shtc_region *const *regions; /* by component, if it is sparse */
    shtc_box box;                      /* in global indices, if it is boxed */

    /* On cells: across the axes in which a component is odd, its point i is vertex i. The first
     * lies on the lower wall, and the upper wall's in the halo. */
    bool is_yee;

    /* With a halo: a bit for each component that is mostly zero. The functions here write to those
     * only what changes them, so their pages of zeros never come into memory. */
    uint64_t mostly_zero;
} shtc_field;

/* Zero-filled, and in memory only once it is touched. It can fail on one rank alone. */
shtc_status shtc_field_create(shtc_grid *grid, shtc_place place, shtc_storage storage,
                              int components, shtc_field *field, shtc_error *error);

/* The same for a field whose shape is set, replacing what it held. */
shtc_status shtc_field_allocate(shtc_field *field, shtc_grid *grid, shtc_error *error);

/* Accepts a zeroed struct. */
void shtc_field_destroy(shtc_field *field);

int64_t shtc_field_bytes(const shtc_field *field, const shtc_layout *layout);
void shtc_field_clear(const shtc_field *field);
void shtc_field_touch(const shtc_field *field);

static inline bool shtc_field_is_mostly_zero(const shtc_field *field, ptrdiff_t component) {
    return component < 64 && field->mostly_zero >> component & 1U;
}

static inline void shtc_field_swap(shtc_field *a, shtc_field *b) {
    const shtc_field kept = *a;
    *a = *b;
    *b = kept;
}

/* Any number of rows of zeros, as long as a span. Never write to them. */
shtc_rows shtc_zero_rows(void);

/* One component of a sparse field: the points of its region, piece after piece. */
static inline double *shtc_field_sparse_row(const shtc_field *field, int component) {
    double *row = field->data;
    for (int c = 0; c < component; c++)
        row += field->regions[c]->points;
    return row;
}

static inline shtc_box shtc_field_owned_box(const shtc_field *field) {
    return shtc_box_intersect(&field->box, &field->grid->owned[field->place]);
}

/* For a plain field, or one with a halo. */
static inline shtc_rows shtc_field_rows(const shtc_field *field, const shtc_span *span) {
    if (field->storage == SHTC_HALOED)
        return (shtc_rows){field->data + span->halo_offset, field->grid->layout.halo_points};
    return (shtc_rows){field->data + (field->span_offsets
                                          ? field->span_offsets[span - field->grid->spans.first]
                                          : span->plain_offset * field->components),
                       span->count};
}

/* Copy one component between a box of owned points and dense[point * step], x fastest. In a field
 * with a halo the box may reach into the halo. */
void shtc_field_get(const shtc_field *field, int component, const shtc_box *box, double *dense,
                    int step);
void shtc_field_set(const shtc_field *field, int component, const shtc_box *box,
                    const double *dense, int step);

/* Sets a sparse component, over one span, from a row of that span. */
void shtc_field_set_span(const shtc_field *field, int component, const shtc_span *span,
                         const double *values);

/* A formula at the points of one span, or of a whole component. */
void shtc_span_evaluate(const shtc_grid *grid, const shtc_span *span, shtc_offset offset,
                        const shtc_formula *formula, double time, double *values);
void shtc_field_set_formula(const shtc_field *field, int component, shtc_offset offset,
                            const shtc_formula *formula, double time);

/* Sets one component over a span of a plain field, or one with a halo. */
void shtc_field_set_row(const shtc_field *field, int component, const shtc_span *span,
                        const double *values);

/* A shtc_marker whose context is such a field: its first component. */
void shtc_field_mark(void *field, const shtc_span *span, double *marks);

/* Between fields on one grid, plain or with a halo. */
void shtc_field_copy(const shtc_field *from, int from_first, const shtc_field *to, int to_first,
                     int components);

/* Fills the padding of a plain field with copies of the rank's first point. */
void shtc_field_pad(const shtc_field *field);

/* fold.c. Stores equal spans of a plain field once, which spares memory and its traffic where a
 * medium is uniform. The field must not change afterwards. */
void shtc_field_fold(shtc_field *field);

#endif
