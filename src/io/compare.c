#include "io/inspect.h"

#include <math.h>
#include <string.h>

#include "base/sum.h"
#include "grid/parallel.h"
#include "io/contents.h"
#include "io/stream.h"

typedef struct {
    const char *path[2];
    shtc_contents contents[2];
    shtc_h5_file file[2];
} snapshot_pair;

static bool same_grid(const shtc_domain *a, const shtc_domain *b) {
    for (int axis = 0; axis < 3; axis++) {
        const double slack = 1e-12 * (a->upper[axis] - a->lower[axis]);
        if (a->cells[axis] != b->cells[axis] || !(fabs(a->lower[axis] - b->lower[axis]) <= slack) ||
            !(fabs(a->upper[axis] - b->upper[axis]) <= slack))
            return false;
    }
    return a->dimension == b->dimension;
}

static shtc_status check_grids(const snapshot_pair *pair, shtc_error *error) {
    const shtc_domain *a = &pair->contents[0].header.domain, *b = &pair->contents[1].header.domain;
    if (same_grid(a, b))
        return SHTC_OK;
    shtc_text text = {0};
    for (int i = 0; i < 2; i++) {
        shtc_text_append(&text, "%s%s has ", i > 0 ? ", but " : "", pair->path[i]);
        shtc_text_append_grid(&text, i > 0 ? b : a);
    }
    shtc_error_set(error, SHTC_BAD_INPUT, "the grids differ: %s", shtc_text_string(&text));
    shtc_text_free(&text);
    return SHTC_BAD_INPUT;
}

static shtc_status check_points(const snapshot_pair *pair, const shtc_array *a, const shtc_array *b,
                                shtc_error *error) {
    if (a->place != b->place)
        return shtc_fail(error, SHTC_BAD_INPUT, "%s lies on %s in %s, but on %s in %s", a->name,
                         shtc_place_names[a->place], pair->path[0], shtc_place_names[b->place],
                         pair->path[1]);
    if (a->components != b->components || memcmp(&a->lattice, &b->lattice, sizeof a->lattice) != 0)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "%s and %s hold %s at different points: their stride, box or plane differ",
                         pair->path[0], pair->path[1], a->name);
    return SHTC_OK;
}

/* Overwrites `a` with the squares. largest: of the difference, and of the values. */
static void measure_slab(double *a, const double *b, int64_t count, double largest[2],
                         shtc_sum *squares) {
    for (int64_t i = 0; i < count; i++) {
        const double difference = a[i] - b[i];
        largest[0] = isfinite(difference) ? fmax(largest[0], fabs(difference)) : INFINITY;
        largest[1] = fmax(largest[1], fmax(fabs(a[i]), fabs(b[i])));
        a[i] = difference * difference;
    }
    shtc_sum_add(squares, a, count);
}

static shtc_status measure(const snapshot_pair *pair, const shtc_array *a, const shtc_array *b,
                           shtc_difference *difference, shtc_error *error) {
    shtc_team team = {.comm = pair->file[0].comm};
    MPI_Comm_rank(team.comm, &team.rank);
    MPI_Comm_size(team.comm, &team.size);
    const shtc_share share = shtc_share_of_whole(a, team.comm);
    shtc_stream first = shtc_stream_open(&pair->file[0], a->name, a, share, error);
    shtc_stream second = shtc_stream_open(&pair->file[1], b->name, b, share, error);
    double largest[2] = {0, 0};
    shtc_sum squares = {0};
    while (shtc_stream_read(&first) && shtc_stream_read(&second))
        measure_slab(first.values, second.values, shtc_box_volume(&first.slab) * a->components,
                     largest, &squares);
    const shtc_status closed = shtc_stream_close(&second);
    SHTC_TRY(shtc_stream_close(&first));
    SHTC_TRY(closed);
    shtc_team_max(&team, largest, 2);
    shtc_team_merge(&team, &squares, 1);
    const int *count = a->lattice.count;
    memcpy(difference->name, a->name, sizeof difference->name);
    difference->max = isfinite(largest[0]) ? largest[0] : NAN;
    difference->l2 =
        sqrt(shtc_sum_value(&squares) / count[0] / count[1] / count[2] / a->components);
    difference->amplitude = largest[1];
    return SHTC_OK;
}

static int count_fields(const shtc_contents *contents) {
    int count = 0;
    for (int i = 0; i < contents->array_count; i++)
        count += contents->arrays[i].role == SHTC_FIELD_ARRAY;
    return count;
}

static shtc_status compare_fields(const snapshot_pair *pair, shtc_comparison *comparison,
                                  shtc_error *error) {
    const shtc_contents *contents = pair->contents;
    for (int i = 0; i < contents[0].array_count; i++) {
        const shtc_array *a = &contents[0].arrays[i],
                         *b = shtc_contents_find(&contents[1], a->name);
        if (a->role != SHTC_FIELD_ARRAY || !b)
            continue;
        if (comparison->count == SHTC_MAX_DIFFERENCES)
            return shtc_fail(error, SHTC_BAD_INPUT, "%s and %s have more than %d fields in common",
                             pair->path[0], pair->path[1], SHTC_MAX_DIFFERENCES);
        shtc_difference *difference = &comparison->fields[comparison->count++];
        SHTC_TRY(check_points(pair, a, b, error));
        SHTC_TRY(measure(pair, a, b, difference, error));
        if (isnan(difference->max) || difference->max > comparison->max)
            comparison->max = difference->max;
    }
    if (comparison->count == 0)
        return shtc_fail(error, SHTC_BAD_INPUT, "%s and %s have no field in common", pair->path[0],
                         pair->path[1]);
    comparison->unmatched =
        count_fields(&contents[0]) + count_fields(&contents[1]) - 2 * comparison->count;
    return SHTC_OK;
}

static shtc_status compare(MPI_Comm comm, snapshot_pair *pair, shtc_comparison *comparison,
                           shtc_error *error) {
    for (int i = 0; i < 2; i++) {
        SHTC_TRY(shtc_contents_read(comm, pair->path[i], &pair->contents[i], error));
        SHTC_TRY(shtc_contents_expect(&pair->contents[i], pair->path[i], SHTC_SNAPSHOT, error));
        comparison->time[i] = pair->contents[i].header.time;
    }
    SHTC_TRY(check_grids(pair, error));
    SHTC_TRY(shtc_h5_open_together(comm, pair->path[0], false, &pair->file[0], error));
    shtc_status status = shtc_h5_open_together(comm, pair->path[1], false, &pair->file[1], error);
    if (status == SHTC_OK)
        status = shtc_h5_close(&pair->file[1], compare_fields(pair, comparison, error), error);
    return shtc_h5_close(&pair->file[0], status, error);
}

shtc_status shtc_snapshot_compare(MPI_Comm comm, const char *a, const char *b,
                                  shtc_comparison *comparison, shtc_error *error) {
    snapshot_pair pair = {.path = {a, b}};
    *comparison = (shtc_comparison){0};
    const shtc_status status = compare(comm, &pair, comparison, error);
    shtc_contents_free(&pair.contents[0]);
    shtc_contents_free(&pair.contents[1]);
    return status;
}
