/* Runs a sweep over one span: pass by pass, while its data are in cache. */
#include <math.h>
#include <string.h>

#include "base/vector.h"
#include "grid/halo.h"
#include "sweep/plan.h"

enum {
    FETCH_DISTANCE = 8 * SHTC_LANES, /* a core has few misses in flight */
    CACHE_BYTES = 20 << 20,          /* of the last level; virtual machines misreport it */
    CORES_OF_A_CACHE = 8
};

/* The part of a span that a kernel works on. */
typedef struct {
    shtc_backend *backend;
    const shtc_grid *grid;
    const shtc_span *span;
    shtc_piece piece;
    int margin[2]; /* points along x, and lines */
} site;

static bool is_one_run(const site *at) {
    return at->piece.width == at->grid->layout.stride[1];
}

static double *buffer_of(const site *at, const shtc_row_source *row) {
    return at->backend->buffers + (ptrdiff_t)row->buffer * SHTC_BUFFER_POINTS;
}

static shtc_rows field_lines(const site *at, const shtc_row_source *row) {
    const shtc_field *field = row->subject;
    const ptrdiff_t *stride = at->grid->layout.stride;
    if (field->storage == SHTC_SPARSE)
        return (shtc_rows){shtc_field_sparse_row(field, row->index) + at->piece.offset,
                           at->piece.width};
    const ptrdiff_t pitch = field->storage == SHTC_HALOED ? stride[1] : at->span->pitch;
    return (shtc_rows){shtc_row(shtc_field_rows(field, at->span), row->index) + at->piece.first +
                           (at->piece.line + row->shift[0]) * pitch + row->shift[1] * stride[2],
                       pitch};
}

/* The row at the piece's first point, and from one line to the next. */
static shtc_rows lines_of(const site *at, const shtc_row_source *row) {
    const ptrdiff_t pitch = at->span->pitch, start = at->piece.line * pitch + at->piece.first;
    const ptrdiff_t wide = at->piece.width + (is_one_run(at) ? 0 : 2 * SHTC_LANES);
    switch (row->kind) {
    case SHTC_FIELD_ROW:
        return field_lines(at, row);
    case SHTC_MASK_ROW:
        return (shtc_rows){(double *)at->span->mask[row->index] + start, pitch};
    case SHTC_WEIGHT_ROW:
        return (shtc_rows){(double *)at->span->weight[row->index] + start, pitch};
    case SHTC_ADDED_ROW:
        if (!at->backend->is_written[row->buffer])
            return (shtc_rows){shtc_zero_rows().base + start, pitch};
        return (shtc_rows){buffer_of(at, row) + start, pitch};
    case SHTC_BOX_ROW:
        return (shtc_rows){buffer_of(at, row) + start, pitch};
    case SHTC_SHARED_ROW:
        return (shtc_rows){buffer_of(at, row) + SHTC_LANES +
                               (at->grid->layout.halo[1] + row->shift[0]) * wide,
                           wide};
    default:
        return (shtc_rows){buffer_of(at, row), at->piece.width};
    }
}

static void mark_box(const site *at, const shtc_row_source *row) {
    const shtc_span *span = at->span;
    const int *corner = at->grid->owned[row->index].start;
    const shtc_box own = {
        {corner[0] + span->start[0], corner[1] + span->start[1], corner[2] + span->start[2]},
        {span->pitch, span->lines, 1}};
    const shtc_box both = shtc_box_intersect(&own, row->subject);
    double *marks = memset(buffer_of(at, row), 0, (size_t)span->count * sizeof(double));
    for (int j = 0; both.size[2] > 0 && j < both.size[1]; j++)
        for (int i = 0; i < both.size[0]; i++)
            marks[(both.start[1] - own.start[1] + j) * span->pitch + both.start[0] - own.start[0] +
                  i] = 1;
}

static void prepare_rows(const site *at, const shtc_kernel *kernel) {
    shtc_backend *backend = at->backend;
    SHTC_FOR_ITEMS(stored, kernel->stored) {
        const shtc_row_source *row = &kernel->rows.items[*stored];
        if (row->kind == SHTC_ADDED_ROW && !backend->is_written[row->buffer]) {
            memset(buffer_of(at, row), 0, (size_t)at->span->count * sizeof(double));
            backend->is_written[row->buffer] = true;
        }
    }
    const ptrdiff_t pitch = at->grid->layout.stride[1];
    const ptrdiff_t start = at->span->halo_offset + at->piece.line * pitch + at->piece.first;
    for (int r = 0; r < kernel->rows.count; r++) {
        const shtc_row_source *row = &kernel->rows.items[r];
        if (row->kind == SHTC_BOX_ROW)
            mark_box(at, row);
        const shtc_rows lines =
            row->origin ? (shtc_rows){row->origin + start, pitch} : lines_of(at, row);
        backend->pointers[r] = lines.base - at->margin[0] - at->margin[1] * lines.stride;
        backend->pitches[r] = lines.stride;
    }
}

static void call(const shtc_kernel *kernel, int count, double *const *rows, bool fetches) {
    if (kernel->machine_code)
        kernel->machine_code(count, rows, kernel->program.values, fetches, 1, 0);
    else
        shtc_program_interpret(&kernel->program, count, rows);
}

/* Rows are short, so the end of each fetches the start of the next span's. */
static void call_and_fetch(const site *at, const shtc_kernel *kernel, int count) {
    double **rows = at->backend->pointers, **ahead = rows + kernel->rows.count;
    const int body = count - FETCH_DISTANCE;
    for (int s = 0; s < kernel->streamed.count; s++)
        ahead[s] = rows[kernel->streamed.items[s]] + FETCH_DISTANCE;
    call(kernel, body, rows, true);
    site next = *at;
    next.span++;
    for (int s = 0; s < kernel->streamed.count; s++)
        ahead[s] = field_lines(&next, &kernel->rows.items[kernel->streamed.items[s]]).base;
    for (int r = 0; r < kernel->rows.count; r++)
        rows[r] += body;
    call(kernel, FETCH_DISTANCE, rows, true);
}

static void interpret_and_fetch(const site *at, const shtc_kernel *kernel, int count) {
    double **rows = at->backend->pointers, **ahead = rows + kernel->rows.count;
    site next = *at;
    next.span++;
    for (int r = 0; r < kernel->rows.count; r++)
        ahead[r] = kernel->rows.items[r].kind == SHTC_FIELD_ROW
                       ? field_lines(&next, &kernel->rows.items[r]).base
                       : rows[r];
    shtc_program_interpret_before(&kernel->program, count, rows, ahead);
}

static void reduce(const site *at, const shtc_row_source *row) {
    const double *terms = buffer_of(at, row);
    const int count = at->piece.lines * at->piece.width;
    double *total = (double *)row->subject;
    if (row->kind == SHTC_SUM_ROW)
        *total += shtc_vector_sum(count, terms);
    if (row->kind == SHTC_EXACT_SUM_ROW)
        shtc_sum_add((shtc_sum *)row->subject, terms, count);
    if (row->kind == SHTC_LARGEST_ROW) /* whose pass is over all points */
        *total = fmax(*total, shtc_vector_max(count, at->span->mask[row->index], terms));
}

static void call_by_lines(const site *at, const shtc_kernel *kernel, int count, int lines) {
    double **rows = at->backend->pointers;
    if (kernel->machine_code && kernel->takes_lines) {
        kernel->machine_code(count, rows, kernel->program.values, false, lines, at->span->pitch);
        return;
    }
    call(kernel, count, rows, false);
    for (int line = 1; line < lines; line++) {
        for (int r = 0; r < kernel->rows.count; r++)
            rows[r] += at->backend->pitches[r];
        call(kernel, count, rows, false);
    }
}

static void run_kernel(const site *at, const shtc_kernel *kernel, bool may_fetch) {
    const int lines = at->piece.lines + 2 * at->margin[1];
    prepare_rows(at, kernel);
    const int count = (is_one_run(at) ? lines : 1) * at->piece.width + 2 * at->margin[0];
    if (may_fetch && count > FETCH_DISTANCE && (is_one_run(at) || lines == 1))
        (kernel->machine_code ? call_and_fetch : interpret_and_fetch)(at, kernel, count);
    else
        call_by_lines(at, kernel, count, is_one_run(at) ? 1 : lines);
    SHTC_FOR_ITEMS(stored, kernel->stored) {
        if (kernel->rows.items[*stored].kind >= SHTC_SUM_ROW)
            reduce(at, &kernel->rows.items[*stored]);
    }
}

static void set_scalars(shtc_backend *backend, const shtc_kernel *kernel, int repeat) {
    for (int s = 0; s < kernel->scalars.count; s++)
        backend->scalars[s] =
            kernel->scalars.items[s].at[kernel->scalars.items[s].is_series ? repeat : 0];
    shtc_program_set_scalars(&kernel->program, backend->scalars);
}

/* Most rows are of fields with a halo, and found by one addition. */
static void set_origins(const shtc_kernel *kernel, const shtc_layout *layout) {
    SHTC_FOR_ITEMS(row, kernel->rows) {
        const shtc_field *field = row->subject;
        if (row->kind == SHTC_FIELD_ROW && field->storage == SHTC_HALOED)
            row->origin = field->data + row->index * layout->halo_points +
                          row->shift[0] * layout->stride[1] + row->shift[1] * layout->stride[2];
    }
}

static void run_piece(site at, const shtc_pass *pass, bool may_fetch) {
    const int repeats = pass->repeats ? *pass->repeats : 1;
    for (int repeat = 0; repeat < repeats; repeat++)
        for (int axes = 2; axes >= 0; axes--) {
            const shtc_kernel *kernel = &pass->kernels[axes];
            if (kernel->stored.count == 0)
                continue;
            if (repeats > 1)
                set_scalars(at.backend, kernel, repeat);
            at.margin[0] = axes > 0 ? SHTC_LANES : 0;
            at.margin[1] = axes > 1 ? at.grid->layout.halo[1] : 0;
            run_kernel(&at, kernel, may_fetch && repeat == 0 && !kernel->is_warm);
        }
}

bool shtc_fields_stay_in_cache(const shtc_grid *grid) {
    const int sharing = grid->team.size < CORES_OF_A_CACHE ? grid->team.size : CORES_OF_A_CACHE;
    return grid->swept_bytes * sharing < CACHE_BYTES;
}

static const shtc_sweep *sweep_for(const shtc_sweep *sweep, ptrdiff_t span) {
    while (sweep->stand_in && sweep->region->first_piece && !shtc_region_meets(sweep->region, span))
        sweep = sweep->stand_in;
    return sweep;
}

bool shtc_sweep_run_span(const shtc_sweep *sweep, const shtc_grid *grid, const shtc_span *span) {
    site at = {.backend = sweep->backend, .grid = grid, .span = span};
    const bool may_fetch =
        !shtc_fields_stay_in_cache(grid) && span + 1 < grid->spans.first + grid->spans.count;
    const shtc_sweep *chosen = sweep_for(sweep, span - grid->spans.first);
    memset(at.backend->is_written, 0, (size_t)chosen->buffer_count);
    /* The ends of a long line are filled after its last span, whatever ran on the others. */
    const bool is_part_of_line = span->pitch < grid->layout.stride[1];
    bool has_changed = is_part_of_line;
    SHTC_FOR_ITEMS(pass, chosen->passes) {
        if (pass->kernels[0].stored.count == 0)
            continue;
        if (!pass->region) {
            at.piece = (shtc_piece){.width = span->pitch, .lines = span->lines};
            run_piece(at, pass, may_fetch);
            has_changed = true;
            continue;
        }
        SHTC_FOR_PIECES(piece, pass->region, grid, span) {
            at.piece = *piece;
            run_piece(at, pass, false);
            has_changed = true;
        }
    }
    SHTC_FOR_ITEMS(field, (is_part_of_line ? sweep : chosen)->stored) {
        if ((*field)->halo && has_changed)
            shtc_halo_fill_span(*field, span);
    }
    return has_changed;
}

void shtc_sweep_arm(shtc_sweep *sweep, const shtc_grid *grid) {
    SHTC_FOR_KERNELS(kernel, sweep) {
        if (kernel->stored.count == 0)
            continue;
        set_scalars(sweep->backend, kernel, 0);
        set_origins(kernel, &grid->layout);
    }
    if (sweep->stand_in)
        shtc_sweep_arm(sweep->stand_in, grid);
}
