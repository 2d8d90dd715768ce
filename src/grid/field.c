#include "grid/field.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "grid/sample.h"

enum {
    CACHE_LINE = 64,
    PAGE = 4096,
    HUGE_PAGE = 2 << 20,
    SKEW_LINES = 11 /* between fields, which keeps a point of each in a different cache set */
};

int64_t shtc_field_bytes(const shtc_field *field, const shtc_layout *layout) {
    int64_t points = 0;
    for (int c = 0; c < field->components; c++)
        points += field->storage == SHTC_SPARSE   ? field->regions[c]->points
                  : field->storage == SHTC_HALOED ? layout->halo_points
                                                  : layout->plain_points;
    return points * (int64_t)sizeof(double);
}

static size_t bytes_of(const shtc_field *field) {
    const shtc_box owned = shtc_field_owned_box(field);
    if (field->storage == SHTC_BOXED)
        return (size_t)(shtc_box_volume(&owned) * field->components) * sizeof(double);
    return (size_t)shtc_field_bytes(field, &field->grid->layout);
}

/* Whether a byte of the data belongs to such a component. */
static bool is_spared(const shtc_field *field, size_t byte) {
    return field->mostly_zero &&
           shtc_field_is_mostly_zero(field, (ptrdiff_t)(byte / sizeof(double)) /
                                                field->grid->layout.halo_points);
}

/* A sweep touches dozens of arrays at once, more than the TLB maps in small pages. */
static void choose_pages(const shtc_field *field, size_t bytes) {
#ifdef MADV_HUGEPAGE
    char *data = (char *)field->data;
    size_t at = (HUGE_PAGE - (uintptr_t)data % HUGE_PAGE) % HUGE_PAGE;
    for (; at + HUGE_PAGE <= bytes; at += HUGE_PAGE)
        (void)madvise(data + at, HUGE_PAGE,
                      is_spared(field, at + HUGE_PAGE - 1) ? MADV_NOHUGEPAGE : MADV_HUGEPAGE);
#else
    (void)field, (void)bytes;
#endif
}

shtc_status shtc_field_create(shtc_grid *grid, shtc_place place, shtc_storage storage,
                              int components, shtc_field *field, shtc_error *error) {
    *field = (shtc_field){.place = place, .storage = storage, .components = components};
    return shtc_field_allocate(field, grid, error);
}

shtc_status shtc_field_allocate(shtc_field *field, shtc_grid *grid, shtc_error *error) {
    shtc_field_destroy(field);
    field->grid = grid;
    const size_t bytes = bytes_of(field);
    char *room = field->allocation = calloc(1, bytes + 2 * PAGE);
    if (!room)
        return shtc_fail(error, SHTC_INTERNAL_ERROR,
                         "out of memory for a field of %.3g GB; use more ranks or fewer cells",
                         1e-9 * (double)bytes);
    const size_t skew = (size_t)grid->fields_created++ * SKEW_LINES * CACHE_LINE % PAGE;
    field->data = (double *)(room + PAGE - (uintptr_t)room % PAGE + skew);
    choose_pages(field, bytes);
    return SHTC_OK;
}

void shtc_field_destroy(shtc_field *field) {
    free(field->allocation);
    free(field->span_offsets);
    field->allocation = field->data = NULL;
    field->span_offsets = NULL;
}

void shtc_field_clear(const shtc_field *field) {
    if (!field->mostly_zero)
        memset(field->data, 0, bytes_of(field));
    for (size_t i = 0, end = field->mostly_zero ? bytes_of(field) / sizeof(double) : 0; i < end;
         i++)
        if (field->data[i] != 0)
            field->data[i] = 0;
}

void shtc_field_touch(const shtc_field *field) {
    volatile char *bytes = (char *)field->data;
    for (size_t i = 0, end = field->span_offsets ? 0 : bytes_of(field); i < end; i += PAGE)
        if (!is_spared(field, i))
            (void)__atomic_fetch_add(bytes + i, 0, __ATOMIC_RELAXED); /* a read would fault twice */
}

shtc_rows shtc_zero_rows(void) {
    static _Alignas(CACHE_LINE) double zeros[SHTC_MAX_SPAN];
    return (shtc_rows){zeros, 0};
}

/* A run of points along x, in a field and in a dense array. */
typedef struct {
    ptrdiff_t stored, dense;
    int count;
} line_run;

typedef struct {
    const shtc_field *field;
    const double *from; /* NULL when reading the field */
    double *to;
    int step;
} transfer;

/* NOLINTBEGIN(clang-analyzer-core.NullDereference): a job has either `to` or `from` */
static void move_run(const transfer *job, line_run run, ptrdiff_t step) {
    double *stored = job->field->data + run.stored;
    const bool spares = is_spared(job->field, (size_t)run.stored * sizeof(double));
    for (ptrdiff_t i = 0; i < run.count; i++) {
        const ptrdiff_t dense = (run.dense + i) * job->step;
        if (job->to)
            job->to[dense] = stored[i * step];
        else if (!spares || stored[i * step] != job->from[dense])
            stored[i * step] = job->from[dense];
    }
}
/* NOLINTEND(clang-analyzer-core.NullDereference) */

/* Moves the part of `box` within `stored`, a box whose first point is at `offset`. */
static void move_overlap(const transfer *job, const shtc_box *box, const shtc_box *stored,
                         ptrdiff_t offset, const ptrdiff_t stride[3]) {
    const shtc_box both = shtc_box_intersect(box, stored);
    for (int k = both.start[2]; k < both.start[2] + both.size[2]; k++)
        for (int j = both.start[1]; j < both.start[1] + both.size[1]; j++) {
            const ptrdiff_t line =
                (ptrdiff_t)(k - box->start[2]) * box->size[1] + j - box->start[1];
            move_run(job,
                     (line_run){offset + (both.start[0] - stored->start[0]) * stride[0] +
                                    (j - stored->start[1]) * stride[1] +
                                    (k - stored->start[2]) * stride[2],
                                line * box->size[0] + both.start[0] - box->start[0], both.size[0]},
                     stride[0]);
        }
}

static void move_pieces(const transfer *job, int component, const shtc_box *box,
                        const shtc_span *span) {
    const shtc_field *field = job->field;
    const int *corner = field->grid->owned[field->place].start;
    const ptrdiff_t row = shtc_field_sparse_row(field, component) - field->data;
    SHTC_FOR_PIECES(piece, field->regions[component], field->grid, span) {
        const shtc_box stored = {{corner[0] + span->start[0] + piece->first,
                                  corner[1] + span->start[1] + piece->line,
                                  corner[2] + span->start[2]},
                                 {piece->width, piece->lines, 1}};
        move_overlap(job, box, &stored, row + piece->offset,
                     (const ptrdiff_t[3]){1, piece->width, 0});
    }
}

static void move_box(const transfer *job, int component, const shtc_box *box) {
    const shtc_field *field = job->field;
    const shtc_layout *layout = &field->grid->layout;
    const int *corner = field->grid->owned[field->place].start;
    if (field->storage == SHTC_BOXED) {
        const shtc_box owned = shtc_field_owned_box(field);
        const ptrdiff_t line = (ptrdiff_t)field->components * owned.size[0];
        move_overlap(job, box, &owned, component,
                     (const ptrdiff_t[3]){field->components, line, line * owned.size[1]});
        return;
    }
    if (field->storage == SHTC_HALOED) {
        ptrdiff_t offset = component * layout->halo_points + layout->origin;
        for (int axis = 0; axis < 3; axis++)
            offset += (box->start[axis] - corner[axis]) * layout->stride[axis];
        move_overlap(job, box, box, offset, layout->stride);
        return;
    }
    SHTC_FOR_SPANS(span, field->grid) {
        if (field->storage == SHTC_SPARSE) {
            move_pieces(job, component, box, span);
            continue;
        }
        const shtc_box stored = {
            {corner[0] + span->start[0], corner[1] + span->start[1], corner[2] + span->start[2]},
            {span->pitch, span->lines, 1}};
        move_overlap(job, box, &stored,
                     shtc_row(shtc_field_rows(field, span), component) - field->data,
                     (const ptrdiff_t[3]){1, span->pitch, 0});
    }
}

void shtc_field_get(const shtc_field *field, int component, const shtc_box *box, double *dense,
                    int step) {
    for (int64_t i = 0; field->storage >= SHTC_SPARSE && i < shtc_box_volume(box); i++)
        dense[i * step] = 0;
    move_box(&(transfer){.field = field, .to = dense, .step = step}, component, box);
}

void shtc_field_set(const shtc_field *field, int component, const shtc_box *box,
                    const double *dense, int step) {
    move_box(&(transfer){.field = field, .from = dense, .step = step}, component, box);
}

void shtc_field_set_span(const shtc_field *field, int component, const shtc_span *span,
                         const double *values) {
    double *row = shtc_field_sparse_row(field, component);
    SHTC_FOR_PIECES(piece, field->regions[component], field->grid, span) {
        for (int line = 0; line < piece->lines; line++)
            memcpy(row + piece->offset + line * piece->width,
                   values + (piece->line + line) * span->pitch + piece->first,
                   (size_t)piece->width * sizeof(double));
    }
}

void shtc_span_evaluate(const shtc_grid *grid, const shtc_span *span, shtc_offset offset,
                        const shtc_formula *formula, double time, double *values) {
    SHTC_SPAN_ROWS(at, 3);
    shtc_grid_coordinates(grid, span, offset, at);
    const double *const position[3] = {shtc_row(at, 0), shtc_row(at, 1), shtc_row(at, 2)};
    shtc_sample_formula(&grid->domain, formula, span->count, position, time, values);
}

void shtc_field_set_formula(const shtc_field *field, int component, shtc_offset offset,
                            const shtc_formula *formula, double time) {
    SHTC_FOR_SPANS(span, field->grid) {
        shtc_span_evaluate(field->grid, span, offset, formula, time,
                           shtc_row(shtc_field_rows(field, span), component));
    }
}

void shtc_field_set_row(const shtc_field *field, int component, const shtc_span *span,
                        const double *values) {
    double *row = shtc_row(shtc_field_rows(field, span), component);
    if (!shtc_field_is_mostly_zero(field, component)) {
        memcpy(row, values, (size_t)span->count * sizeof(double));
        return;
    }
    for (int i = 0; i < span->count; i++)
        if (row[i] != values[i])
            row[i] = values[i];
}

void shtc_field_mark(void *field, const shtc_span *span, double *marks) {
    memcpy(marks, shtc_field_rows(field, span).base, (size_t)span->count * sizeof *marks);
}

void shtc_field_copy(const shtc_field *from, int from_first, const shtc_field *to, int to_first,
                     int components) {
    SHTC_FOR_SPANS(span, from->grid) {
        const shtc_rows source = shtc_field_rows(from, span);
        for (int c = 0; c < components; c++)
            shtc_field_set_row(to, to_first + c, span, shtc_row(source, from_first + c));
    }
}

void shtc_field_pad(const shtc_field *field) {
    const shtc_rows first = shtc_field_rows(field, field->grid->spans.first);
    SHTC_FOR_SPANS(span, field->grid) {
        const shtc_rows rows = shtc_field_rows(field, span);
        for (int i = 0; i < span->count; i++)
            for (int c = 0; span->mask[field->place][i] == 0 && c < field->components; c++)
                if (!shtc_field_is_mostly_zero(field, c))
                    shtc_row(rows, c)[i] = shtc_row(first, c)[0];
    }
}
