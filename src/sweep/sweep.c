/* Takes down the description of a sweep. */
#include <stdlib.h>
#include <string.h>

#include "sweep/plan.h"

bool shtc_list_append(shtc_backend *backend, void *items, int *count, const void *item,
                      size_t size) {
    char *old = NULL;
    memcpy(&old, items, sizeof old);
    const bool is_full = (*count & (*count - 1)) == 0;
    char *room = is_full ? realloc(old, size * (size_t)(*count ? 2 * *count : 1)) : old;
    backend->out_of_memory |= !room;
    if (!room)
        return false;
    memcpy(items, &room, sizeof room);
    memcpy(room + size * (size_t)(*count)++, item, size);
    return true;
}

shtc_sweep *shtc_sweep_create(shtc_backend *backend, const char *name, shtc_usage usage) {
    shtc_sweep *sweep = calloc(1, sizeof *sweep);
    if (!sweep || shtc_graph_create(&sweep->graph, &(shtc_error){0}) != SHTC_OK) {
        backend->out_of_memory = true;
        if (sweep)
            shtc_graph_destroy(&sweep->graph);
        free(sweep);
        return &backend->spare;
    }
    sweep->backend = backend;
    sweep->name = name;
    sweep->usage = usage;
    backend->last = *(backend->last ? &backend->last->next : &backend->first) = sweep;
    shtc_sweep_pass(sweep, NULL, NULL);
    return sweep;
}

void shtc_sweep_stand_in(shtc_sweep *sweep, shtc_sweep *principal, const shtc_region *region) {
    if (principal->backend->out_of_memory)
        return;
    principal->stand_in = sweep;
    principal->region = region;
}

shtc_sweep *shtc_backend_latest(const shtc_backend *backend) {
    return backend->last;
}

void shtc_sweeps_stand_in(const shtc_sweep *before, const shtc_region *region) {
    if (!before || before->backend->out_of_memory)
        return;
    int count = 0;
    for (const shtc_sweep *sweep = before->next; sweep; sweep = sweep->next)
        count++;
    shtc_sweep *first = before->next, *second = first;
    for (int i = 0; i < count / 2; i++)
        second = second->next;
    for (; second; first = first->next, second = second->next) {
        if (count % 2 || strcmp(first->name, second->name) != 0)
            before->backend->unpaired = second;
        shtc_sweep_stand_in(first, second, region);
    }
}

shtc_graph *shtc_sweep_graph(shtc_sweep *sweep) {
    return &sweep->graph;
}

void shtc_sweep_pass(shtc_sweep *sweep, const shtc_region *region, const int *repeats) {
    SHTC_APPEND(sweep->backend, sweep->passes, {.region = region, .repeats = repeats});
}

static int number_of(shtc_sweep *sweep, shtc_row_source source) {
    SHTC_FOR_ITEMS(known, sweep->rows) {
        if (known->kind == source.kind && known->subject == source.subject &&
            known->index == source.index && known->shift[0] == source.shift[0] &&
            known->shift[1] == source.shift[1] && known->is_level == source.is_level)
            return (int)(known - sweep->rows.items);
    }
    return SHTC_APPEND(sweep->backend, sweep->rows, source) ? sweep->rows.count - 1 : 0;
}

static int new_row(shtc_sweep *sweep, shtc_row_kind kind, const void *subject, int index) {
    const shtc_row_source source = {kind, subject, index, .buffer = sweep->buffer_count++};
    return SHTC_APPEND(sweep->backend, sweep->rows, source) ? sweep->rows.count - 1 : 0;
}

/* Marked as state, so that the algebra gathers what is uniform into coefficients. */
static shtc_node input_of(shtc_sweep *sweep, int row, int shift) {
    return shtc_graph_input(&sweep->graph, (shtc_input){shift, row, SHTC_ON_CELLS, "row", 0});
}

/* The assignment of a row in the present pass; a new one starts as `value`. */
static shtc_node *assignment_of(shtc_sweep *sweep, int margins, int row, shtc_node value) {
    static shtc_node lost;
    if (sweep->backend->out_of_memory)
        return &lost;
    shtc_kernel *kernel = &sweep->passes.items[sweep->passes.count - 1].kernels[margins];
    SHTC_FOR_ITEMS(known, kernel->assignments) {
        if (known->row == row)
            return &known->value;
    }
    return SHTC_APPEND(sweep->backend, kernel->assignments, {row, value})
               ? &kernel->assignments.items[kernel->assignments.count - 1].value
               : &lost;
}

static int field_row(shtc_sweep *sweep, const shtc_field *field, int component) {
    return number_of(
        sweep, (shtc_row_source){.kind = SHTC_FIELD_ROW, .subject = field, .index = component});
}

shtc_node shtc_sweep_read(shtc_sweep *sweep, const shtc_field *field, int component) {
    return input_of(sweep, field_row(sweep, field, component), 0);
}

shtc_node shtc_sweep_level(shtc_sweep *sweep, const shtc_field *field, int component) {
    const shtc_row_source source = {SHTC_FIELD_ROW, field, component, .is_level = true};
    return input_of(sweep, number_of(sweep, source), 0);
}

void shtc_sweep_store(shtc_sweep *sweep, const shtc_field *field, int component, shtc_node value) {
    *assignment_of(sweep, 0, field_row(sweep, field, component), value) = value;
}

typedef struct {
    shtc_sweep *sweep;
    int axis, cells;
} displacement;

static shtc_node displace(shtc_graph *graph, shtc_input input, void *context) {
    const displacement *by = context;
    if (!(input.depends & SHTC_ON_POINT) || by->sweep->backend->out_of_memory ||
        by->sweep->rows.items[input.index].is_level)
        return shtc_graph_input(graph, input);
    shtc_row_source source = by->sweep->rows.items[input.index];
    if (by->axis > 0)
        source.shift[by->axis - 1] += by->cells;
    return input_of(by->sweep, number_of(by->sweep, source),
                    input.group + (by->axis ? 0 : by->cells));
}

shtc_node shtc_sweep_shift(shtc_sweep *sweep, shtc_node value, int axis, int cells) {
    shtc_graph_copy(&sweep->graph, &sweep->graph, 1, &value, displace,
                    &(displacement){sweep, axis, cells}, &value);
    return value;
}

shtc_node shtc_sweep_share(shtc_sweep *sweep, shtc_node value, int axes) {
    if (value == SHTC_ZERO)
        return value;
    const int row = new_row(sweep, SHTC_SHARED_ROW, NULL, sweep->buffer_count);
    assignment_of(sweep, axes, row, value);
    return input_of(sweep, row, 0);
}

static shtc_node scalar_of(shtc_sweep *sweep, shtc_scalar_source source) {
    int index = 0;
    while (index < sweep->scalars.count &&
           (sweep->scalars.items[index].at != source.at ||
            sweep->scalars.items[index].is_series != source.is_series))
        index++;
    if (index == sweep->scalars.count)
        SHTC_APPEND(sweep->backend, sweep->scalars, source);
    return shtc_graph_input(&sweep->graph, (shtc_input){0, index, SHTC_ON_SCALAR, "scalar", 0});
}

shtc_node shtc_sweep_scalar(shtc_sweep *sweep, const double *value) {
    return scalar_of(sweep, (shtc_scalar_source){value, false});
}

shtc_node shtc_sweep_series(shtc_sweep *sweep, const double *values) {
    return scalar_of(sweep, (shtc_scalar_source){values, true});
}

static shtc_node pattern_of(shtc_sweep *sweep, shtc_row_kind kind, shtc_place place) {
    return input_of(sweep, number_of(sweep, (shtc_row_source){.kind = kind, .index = place}), 0);
}

/* A choice, since a product would let a NaN through. */
shtc_node shtc_sweep_owned(shtc_sweep *sweep, shtc_place place, shtc_node value) {
    return shtc_graph_apply(&sweep->graph, SHTC_OP_SELECT, pattern_of(sweep, SHTC_MASK_ROW, place),
                            value, SHTC_ZERO);
}

shtc_node shtc_sweep_weight(shtc_sweep *sweep, shtc_place place) {
    return pattern_of(sweep, SHTC_WEIGHT_ROW, place);
}

shtc_node shtc_sweep_inside(shtc_sweep *sweep, shtc_place place, const shtc_box *box) {
    return input_of(sweep, new_row(sweep, SHTC_BOX_ROW, box, place), 0);
}

void shtc_sweep_add_to(shtc_sweep *sweep, shtc_node *sum, shtc_node value) {
    if (value == SHTC_ZERO)
        return;
    if (*sum == SHTC_ZERO)
        *sum = input_of(sweep, new_row(sweep, SHTC_ADDED_ROW, NULL, sweep->buffer_count), 0);
    shtc_node *assigned = assignment_of(sweep, 0, sweep->graph.nodes[*sum].index, *sum);
    *assigned = shtc_graph_add(&sweep->graph, *assigned, value);
}

static void reduce(shtc_sweep *sweep, shtc_row_kind kind, void *total, int place, shtc_node value) {
    if (value != SHTC_ZERO)
        assignment_of(sweep, 0, new_row(sweep, kind, total, place), value);
}

void shtc_sweep_sum(shtc_sweep *sweep, double *total, shtc_node value) {
    reduce(sweep, SHTC_SUM_ROW, total, 0, value);
}

void shtc_sweep_sum_exactly(shtc_sweep *sweep, shtc_sum *total, shtc_node value) {
    reduce(sweep, SHTC_EXACT_SUM_ROW, total, 0, value);
}

void shtc_sweep_largest(shtc_sweep *sweep, shtc_place place, double *total, shtc_node value) {
    reduce(sweep, SHTC_LARGEST_ROW, total, place, value);
}
