#include "scheme/deltas.h"

#include <math.h>
#include <stdlib.h>

#include "grid/delta/canvas.h"
#include "grid/delta/quadrature.h"
#include "grid/delta/support.h"
#include "grid/sample.h"

enum { BATCH = 64 };

/* Points of a quadrature, whose weights hold the shape once the batch is closed. */
typedef struct batch {
    int count;
    double at[3][BATCH], weight[BATCH];
    struct batch *next;
} batch;

typedef struct piece {
    const shtc_formula_delta *delta;
    shtc_formula_term factors;
    batch *batches; /* kept only if the piece varies in time */
    struct piece *next;
} piece;

struct shtc_deltas {
    piece *pieces;
    bool varies;
    shtc_canvas canvas;
};

shtc_status shtc_deltas_add(shtc_deltas **deltas, const shtc_formula_delta *delta,
                            shtc_formula_term factors, shtc_error *error) {
    *deltas = *deltas ? *deltas : calloc(1, sizeof **deltas);
    piece *added = *deltas ? malloc(sizeof *added) : NULL;
    if (!added) {
        shtc_formula_term_destroy(&factors);
        return shtc_fail_memory(error);
    }
    *added = (piece){delta, factors, NULL, (*deltas)->pieces};
    (*deltas)->pieces = added;
    (*deltas)->varies |= factors.signal || factors.rest;
    return SHTC_OK;
}

void shtc_deltas_destroy(shtc_deltas *self) {
    if (!self)
        return;
    for (piece *own; (own = self->pieces); free(own)) {
        self->pieces = own->next;
        shtc_formula_term_destroy(&own->factors);
        for (batch *points; (points = own->batches); free(points))
            own->batches = points->next;
    }
    shtc_canvas_destroy(&self->canvas);
    free(self);
}

bool shtc_deltas_vary(const shtc_deltas *self) {
    return self && self->varies;
}

static void sample(const shtc_deltas *self, const shtc_formula *formula, const batch *points,
                   double time, double *values) {
    shtc_sample_formula(self->canvas.lattice.domain, formula, points->count,
                        (const double *const[]){points->at[0], points->at[1], points->at[2]}, time,
                        values);
}

static void draw(shtc_deltas *self, const batch *points, int i, double factor) {
    if (points->weight[i] != 0 && factor != 0) /* outside the shape, the rest may be NaN */
        shtc_canvas_draw(&self->canvas,
                         (const double[]){points->at[0][i], points->at[1][i], points->at[2][i]},
                         points->weight[i] * factor);
}

typedef struct {
    shtc_deltas *deltas;
    piece *piece;
    batch open;
} collector;

/* What varies is drawn as NaN, which marks each point that it can reach, whatever might cancel. */
static void close_batch(collector *self) {
    shtc_deltas *deltas = self->deltas;
    double shape[BATCH];
    sample(deltas, self->piece->factors.shape, &self->open, 0, shape);
    for (int i = 0; i < self->open.count; i++) {
        self->open.weight[i] *= shape[i];
        draw(deltas, &self->open, i, deltas->varies ? NAN : 1);
    }
    batch *kept = deltas->varies ? malloc(sizeof *kept) : NULL;
    deltas->canvas.out_of_memory |= deltas->varies && !kept;
    if (kept) {
        *kept = self->open;
        kept->next = self->piece->batches;
        self->piece->batches = kept;
    }
    self->open.count = 0;
}

static bool wants(void *context, const shtc_interval box[3]) {
    const collector *self = context;
    return shtc_lattice_feels(&self->deltas->canvas.lattice, box);
}

static void take(void *context, const double at[3], double weight) {
    collector *self = context;
    for (int axis = 0; axis < 3; axis++)
        self->open.at[axis][self->open.count] = at[axis];
    self->open.weight[self->open.count++] = weight;
    if (self->open.count == BATCH)
        close_batch(self);
}

static void mark(void *context, const shtc_span *span, double *marks) {
    shtc_canvas_read(context, span, &(shtc_piece){.width = span->pitch, .lines = span->lines},
                     marks);
}

static void store(const shtc_deltas *self, const shtc_field *rows, int row) {
    SHTC_FOR_SPANS(span, rows->grid) {
        SHTC_FOR_PIECES(part, rows->regions[0], rows->grid, span) {
            shtc_canvas_read(&self->canvas, span, part,
                             shtc_field_sparse_row(rows, row) + part->offset);
        }
    }
}

static shtc_status create_canvas(shtc_deltas *self, const shtc_state *state, int component,
                                 shtc_place place, shtc_error *error) {
    const shtc_lattice lattice = {&state->grid->domain, &state->stencil, state->grid->owned[place],
                                  shtc_state_offset_of(state, component), state->odd[component]};
    double common[3];
    SHTC_TRY(shtc_support_find_planes(lattice.domain, self->pieces->delta, common, error));
    for (const piece *own = self->pieces; own; own = own->next)
        if (own->delta != self->pieces->delta)
            common[0] = common[1] = common[2] = NAN;
    return shtc_canvas_create(&self->canvas, lattice, common, error);
}

shtc_status shtc_deltas_place(shtc_deltas *self, const shtc_state *state, int component,
                              shtc_region *region, shtc_field *rows, shtc_error *error) {
    SHTC_TRY(create_canvas(self, state, component, rows->place, error));
    const int gauss_points = state->stencil.reach < 2 ? 2 : state->stencil.reach;
    for (piece *own = self->pieces; own; own = own->next) {
        collector points = {.deltas = self, .piece = own};
        SHTC_TRY(shtc_delta_integrate(&state->grid->domain, own->delta, gauss_points,
                                      (shtc_point_sink){wants, take, &points}, error));
        if (points.open.count > 0)
            close_batch(&points);
    }
    if (self->canvas.out_of_memory)
        return shtc_fail_memory(error);
    SHTC_TRY(shtc_region_create(state->grid, mark, &self->canvas, region, error));
    SHTC_TRY(shtc_field_allocate(rows, state->grid, error));
    store(self, rows, 0);
    if (!self->varies)
        shtc_canvas_destroy(&self->canvas);
    return SHTC_OK;
}

void shtc_deltas_evaluate(shtc_deltas *self, double time, const shtc_field *rows, int row) {
    shtc_canvas_clear(&self->canvas);
    for (const piece *own = self->pieces; own; own = own->next) {
        double signal = 1, rest[BATCH];
        if (own->factors.signal && own->batches)
            shtc_formula_evaluate(own->factors.signal, 1, NULL, time, &signal);
        for (const batch *points = own->batches; points && signal != 0; points = points->next) {
            if (own->factors.rest)
                sample(self, own->factors.rest, points, time, rest);
            for (int i = points->count - 1; i >= 0; i--) /* as the batches are: last first */
                draw(self, points, i, own->factors.rest ? signal * rest[i] : signal);
        }
    }
    store(self, rows, row);
}
