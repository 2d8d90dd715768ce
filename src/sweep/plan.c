/* From the description of a sweep to a program for each of its kernels. */
#include "sweep/plan.h"

#include <petsclog.h>
#include <stdlib.h>

/* A kernel numbers its own rows and scalars, so that equal kernels of any sweep emit equal code. */
typedef struct {
    shtc_sweep *sweep;
    shtc_kernel *kernel;
    int *rows; /* by the sweep's number: the kernel's, plus 1 */
} numbering;

static int own_row(const numbering *work, int row) {
    if (!work->rows[row] &&
        SHTC_APPEND(work->sweep->backend, work->kernel->rows, work->sweep->rows.items[row]))
        work->rows[row] = work->kernel->rows.count;
    return work->rows[row] - 1;
}

static void note(shtc_backend *backend, shtc_fields *fields, const shtc_field *field) {
    if (!shtc_fields_have(fields, field))
        SHTC_APPEND(backend, *fields, field);
}

static shtc_node renumber(shtc_graph *graph, shtc_input input, void *context) {
    const numbering *work = context;
    shtc_sweep *sweep = work->sweep;
    if (input.depends & SHTC_ON_POINT) {
        const shtc_row_source *row = &sweep->rows.items[input.index];
        if (row->kind == SHTC_FIELD_ROW && (input.group || row->shift[0] || row->shift[1]))
            note(sweep->backend, &sweep->neighbours_read, row->subject);
        input.index = own_row(work, input.index);
    } else if (input.depends & SHTC_ON_SCALAR) {
        SHTC_APPEND(sweep->backend, work->kernel->scalars, sweep->scalars.items[input.index]);
        input.index = work->kernel->scalars.count - 1;
    }
    return shtc_graph_input(graph, input);
}

/* A sweep first meets a component at its highest plane and line. */
static bool is_streamed(const shtc_kernel *kernel, const shtc_row_source *row) {
    SHTC_FOR_ITEMS(other, kernel->rows) {
        if (other->subject == row->subject && other->index == row->index &&
            (other->shift[1] != row->shift[1] ? other->shift[1] > row->shift[1]
                                              : other->shift[0] > row->shift[0]))
            return false;
    }
    return row->kind == SHTC_FIELD_ROW && !row->is_level;
}

static shtc_status translate(const numbering *work, shtc_graph *graph, shtc_node *values,
                             shtc_error *error) {
    shtc_sweep *sweep = work->sweep;
    shtc_kernel *kernel = work->kernel;
    const int count = kernel->assignments.count;
    shtc_assignment *assignments = kernel->assignments.items;
    SHTC_TRY(shtc_graph_create(graph, error));
    for (int i = 0; i < count; i++)
        values[i] = assignments[i].value;
    shtc_graph_copy(graph, &sweep->graph, count, values, renumber, (void *)work, values);
    for (int i = 0; i < count; i++) {
        const shtc_row_source *row = &sweep->rows.items[assignments[i].row];
        for (const shtc_field *field = row->kind == SHTC_FIELD_ROW ? row->subject : NULL; field;
             field = field->twin)
            note(sweep->backend, &sweep->stored, field);
        assignments[i] = (shtc_assignment){own_row(work, assignments[i].row), values[i]};
        SHTC_APPEND(sweep->backend, kernel->stored, assignments[i].row);
    }
    for (int r = 0; r < kernel->rows.count; r++)
        if (is_streamed(kernel, &kernel->rows.items[r]))
            SHTC_APPEND(sweep->backend, kernel->streamed, r);
    if (sweep->backend->out_of_memory)
        return shtc_fail_memory(error);
    return shtc_program_create(graph, count, assignments, &kernel->program, error);
}

static shtc_status finish_kernel(shtc_sweep *sweep, shtc_kernel *kernel, shtc_error *error) {
    const numbering work = {sweep, kernel, calloc((size_t)sweep->rows.count, sizeof(int))};
    shtc_node *values = calloc((size_t)kernel->assignments.count, sizeof *values);
    shtc_graph graph = {0};
    const shtc_status status =
        work.rows && values ? translate(&work, &graph, values, error) : shtc_fail_memory(error);
    shtc_graph_destroy(&graph);
    free(work.rows);
    free(values);
    return status;
}

shtc_status shtc_sweep_finish(shtc_sweep *sweep, shtc_error *error) {
    SHTC_TRY(shtc_graph_check(&sweep->graph, error));
    SHTC_FOR_KERNELS(kernel, sweep) {
        if (kernel->assignments.count > 0)
            SHTC_TRY(finish_kernel(sweep, kernel, error));
        const shtc_kernel *shared = pass_of_kernel->kernels + 1;
        kernel->takes_lines = pass_of_kernel->region &&
                              shared[0].assignments.count + shared[1].assignments.count == 0;
    }
    shtc_graph_destroy(&sweep->graph);
    PetscLogEvent event = -1;
    (void)PetscLogEventRegister(sweep->name, 0, &event);
    sweep->event = event;
    sweep->finished = true;
    return SHTC_OK;
}

void shtc_sweep_await_for_stand_ins(shtc_sweep *sweep) {
    for (const shtc_sweep *other = sweep->stand_in; other; other = other->stand_in)
        SHTC_FOR_ITEMS(field, other->neighbours_read) {
            note(sweep->backend, &sweep->neighbours_read, *field);
        }
}

void shtc_sweep_release(shtc_sweep *sweep) {
    SHTC_FOR_KERNELS(kernel, sweep) {
        shtc_program_destroy(&kernel->program);
        free(kernel->assignments.items);
        free(kernel->rows.items);
        free(kernel->scalars.items);
        free(kernel->stored.items);
        free(kernel->streamed.items);
    }
    shtc_graph_destroy(&sweep->graph);
    free(sweep->rows.items);
    free(sweep->scalars.items);
    free(sweep->passes.items);
    free(sweep->neighbours_read.items);
    free(sweep->stored.items);
}
