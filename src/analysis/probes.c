#include "analysis/probes.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/sampler.h"

enum {
    TAG = 2,
    BATCH_VALUES = 1 << 17, /* on rank 0, which holds the most */
    LEAST_ROWS = 4,
    MOST_ROWS = 256,
    LEVELS = 31
};

/* A probe's components at one offset. */
typedef struct {
    int home, offset, probe;
} part;

/* Rank r gathers from the ranks r + 2^level below its own lowest bit. Each brings the values of
 * the next 2^level ranks, so a row of the batch is in the order of the homes. */
struct shtc_probes {
    const shtc_state *state;
    MPI_Comm comm;
    shtc_sampler *samplers[SHTC_OFFSET_COUNT]; /* NULL where no component lies */

    int own_width, child_widths[LEVELS], width; /* of a row of the batch */
    double *batch;
    int rows, most_rows;
    int64_t steps[MOST_ROWS];
    double times[MOST_ROWS];

    /* On rank 0. */
    int *columns; /* of each value of the batch's row */
    double *row;
};

static int compare_parts(const void *first, const void *second) {
    const part *a = first, *b = second;
    if (a->home != b->home)
        return a->home - b->home;
    return a->offset != b->offset ? a->offset - b->offset : a->probe - b->probe;
}

static void add_part(shtc_probes *probes, part one) {
    const shtc_set components = shtc_sampler_components(probes->state, (shtc_offset)one.offset);
    const int rank = probes->state->grid->team.rank, distance = one.home - rank;
    if (distance < 0 || (rank > 0 && distance >= (rank & -rank)))
        return;
    int level = 0;
    while (distance >> level > 1)
        level++;
    *(distance == 0 ? &probes->own_width : &probes->child_widths[level]) +=
        2 * shtc_set_size(components);
    const int n = probes->state->system->component_count;
    for (int dual = 0; dual < 2; dual++)
        SHTC_FOR_SET(c, components) {
            if (probes->columns)
                probes->columns[probes->width] = 1 + (2 * one.probe + dual) * n + c;
            probes->width++;
        }
}

/* A probe's home is the owner of its first tap. Appends its parts. */
static bool add_sampler(shtc_probes *probes, shtc_offset offset, int count, const double *positions,
                        part **parts) {
    const shtc_grid *grid = probes->state->grid;
    const shtc_interpolation rule = shtc_sampler_rule(probes->state, offset);
    shtc_site *sites = calloc((size_t)count, sizeof *sites);
    for (int i = 0; sites && i < count; i++) {
        memcpy(sites[i].position, positions + 3 * i, sizeof sites->position);
        const shtc_taps taps = shtc_taps_around(&grid->domain, &rule, sites[i].position);
        sites[i].home =
            shtc_partition_owner(&grid->partition, &grid->domain, shtc_taps_at(&taps, 0).index);
        *(*parts)++ = (part){sites[i].home, (int)offset, i};
    }
    probes->samplers[offset] =
        sites ? shtc_sampler_create(probes->state, rule, count, sites, probes->comm) : NULL;
    free(sites);
    return probes->samplers[offset] != NULL;
}

static bool lay_out_row(shtc_probes *probes, int count, const double *positions) {
    part *parts = calloc((size_t)count * SHTC_OFFSET_COUNT, sizeof *parts), *end = parts;
    bool has_room = parts != NULL;
    for (shtc_offset offset = 0; has_room && offset < SHTC_OFFSET_COUNT; offset++)
        has_room = !shtc_sampler_components(probes->state, offset) ||
                   add_sampler(probes, offset, count, positions, &end);
    if (has_room)
        qsort(parts, (size_t)(end - parts), sizeof *parts, compare_parts);
    for (const part *one = parts; has_room && one < end; one++)
        add_part(probes, *one);
    free(parts);
    return has_room;
}

static bool build(shtc_probes *probes, int count, const double *positions) {
    const shtc_state *state = probes->state;
    const int values = 2 * count * state->system->component_count, rows = BATCH_VALUES / values;
    probes->most_rows = rows < LEAST_ROWS ? LEAST_ROWS : rows > MOST_ROWS ? MOST_ROWS : rows;
    if (state->grid->team.rank == 0) {
        probes->columns = calloc((size_t)values, sizeof(int));
        probes->row = calloc((size_t)values + 1, sizeof(double));
        if (!probes->columns || !probes->row)
            return false;
    }
    if (!lay_out_row(probes, count, positions))
        return false;
    probes->batch = calloc((size_t)probes->most_rows * (size_t)probes->width + 1, sizeof(double));
    return probes->batch != NULL;
}

shtc_status shtc_probes_create(const shtc_state *state, int count, const double *positions,
                               shtc_probes **probes, shtc_error *error) {
    MPI_Comm comm = state->grid->team.comm;
    shtc_probes *made = *probes = calloc(1, sizeof *made);
    shtc_status status = shtc_agree(comm, made ? SHTC_OK : shtc_fail_memory(error), error);
    if (made)
        *made = (shtc_probes){.state = state, .comm = MPI_COMM_NULL};
    if (made && status == SHTC_OK) {
        MPI_Comm_dup(comm, &made->comm);
        status = shtc_agree(comm, build(made, count, positions) ? SHTC_OK : shtc_fail_memory(error),
                            error);
    }
    if (status != SHTC_OK) {
        shtc_probes_destroy(made);
        *probes = NULL;
    }
    return status;
}

void shtc_probes_destroy(shtc_probes *probes) {
    if (!probes)
        return;
    if (probes->comm != MPI_COMM_NULL)
        MPI_Comm_free(&probes->comm);
    for (shtc_offset offset = 0; offset < SHTC_OFFSET_COUNT; offset++)
        shtc_sampler_destroy(probes->samplers[offset]);
    free(probes->batch);
    free(probes->columns);
    free(probes->row);
    free(probes);
}

bool shtc_probes_sample(shtc_probes *probes) {
    double *values = probes->batch + (ptrdiff_t)probes->rows * probes->width;
    for (shtc_offset offset = 0; offset < SHTC_OFFSET_COUNT; offset++)
        if (probes->samplers[offset])
            values = shtc_sampler_take(probes->samplers[offset], values);
    probes->steps[probes->rows] = probes->state->step;
    probes->times[probes->rows] = probes->state->time;
    return ++probes->rows == probes->most_rows;
}

static void gather(const shtc_probes *probes) {
    const int rank = probes->state->grid->team.rank;
    double *next = probes->batch + probes->own_width;
    for (int level = 0; level < LEVELS; next += probes->child_widths[level++]) {
        if (probes->child_widths[level] == 0)
            continue;
        MPI_Datatype columns;
        MPI_Type_vector(probes->rows, probes->child_widths[level], probes->width, MPI_DOUBLE,
                        &columns);
        MPI_Type_commit(&columns);
        MPI_Recv(next, 1, columns, rank + (1 << level), TAG, probes->comm, MPI_STATUS_IGNORE);
        MPI_Type_free(&columns);
    }
    if (rank > 0 && probes->width > 0)
        MPI_Send(probes->batch, probes->rows * probes->width, MPI_DOUBLE, rank & (rank - 1), TAG,
                 probes->comm);
}

void shtc_probes_deliver(shtc_probes *probes, shtc_probe_receiver *receive, void *context) {
    if (probes->rows == 0)
        return;
    gather(probes);
    for (int r = 0; probes->row && r < probes->rows; r++) {
        const double *values = probes->batch + (ptrdiff_t)r * probes->width;
        probes->row[0] = probes->times[r];
        for (int v = 0; v < probes->width; v++)
            probes->row[probes->columns[v]] = values[v];
        receive(probes->steps[r], probes->row, context);
    }
    probes->rows = 0;
}
