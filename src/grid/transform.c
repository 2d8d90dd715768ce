#include "grid/transform.h"

#include <complex.h> /* before FFTW, which then uses C's complex type */
#include <stdlib.h>
#include <string.h>

#include <fftw3.h>

enum { MOST_LINES = 8 }; /* transformed at once: their points share cache lines in the grid */

typedef struct {
    MPI_Comm row; /* the ranks along this axis */
    int ranks, period, batch;
    ptrdiff_t lines, inner; /* through the owned box; the stride of a line's points there */
    ptrdiff_t own_lines;    /* that this rank transforms */
    int *start;             /* by rank of the row, and one past: its first point */
    int *sent, *sent_at, *received, *received_at;
    fftw_plan plan[2];
} axis_plan;

struct shtc_transform {
    shtc_grid *grid;
    axis_plan axes[3];
    fftw_complex *lines, *spectra;   /* one batch */
    fftw_complex *outgoing, *pieces; /* of a trade */
};

/* Points start <= j < start + size of many lines. Point j of line l is at
 * first[(l / inner * size + j - start) * inner + l % inner]. */
typedef struct {
    fftw_complex *first;
    int start, size;
    ptrdiff_t inner;
} piece;

bool shtc_transform_is_available(void) {
    return true;
}

static ptrdiff_t share_of(ptrdiff_t lines, int ranks, int position) {
    return lines * (position + 1) / ranks - lines * position / ranks;
}

static void describe_axis(const shtc_grid *grid, int axis, axis_plan *plan) {
    const shtc_box *owned = &grid->owned[SHTC_VERTICES];
    int rank_stride = 1;
    plan->inner = 1;
    for (int before = 0; before < axis; before++) {
        rank_stride *= grid->partition.ranks[before];
        plan->inner *= owned->size[before];
    }
    plan->ranks = grid->partition.ranks[axis];
    const int position = grid->team.rank / rank_stride % plan->ranks;
    const int first_rank = grid->team.rank - position * rank_stride;
    MPI_Comm_split(grid->team.comm, first_rank, position, &plan->row);
    plan->period = shtc_transform_period(&grid->domain, axis);
    plan->lines = shtc_box_volume(owned) / owned->size[axis];
    plan->own_lines = share_of(plan->lines, plan->ranks, position);
    plan->batch = plan->lines < MOST_LINES ? 1 : MOST_LINES;
    if (!(plan->start = calloc(5 * (size_t)plan->ranks + 1, sizeof(int))))
        return;
    plan->sent = plan->start + plan->ranks + 1;
    plan->sent_at = plan->sent + plan->ranks;
    plan->received = plan->sent_at + plan->ranks;
    plan->received_at = plan->received + plan->ranks;
    for (int r = 0; r < plan->ranks; r++) {
        const shtc_box box = shtc_partition_box(&grid->partition, &grid->domain, SHTC_VERTICES,
                                                first_rank + r * rank_stride);
        plan->start[r + 1] = box.start[axis] + box.size[axis];
        plan->sent[r] = (int)share_of(plan->lines, plan->ranks, r) * owned->size[axis];
        plan->sent_at[r] = r ? plan->sent_at[r - 1] + plan->sent[r - 1] : 0;
        plan->received[r] = (int)plan->own_lines * box.size[axis];
        plan->received_at[r] = (int)plan->own_lines * box.start[axis];
    }
}

static size_t larger(size_t a, size_t b) {
    return a > b ? a : b;
}

static bool build(shtc_transform *transform) {
    const shtc_grid *grid = transform->grid;
    const int dimension = grid->domain.dimension;
    size_t batch = 1, traded = 1;
    for (int axis = 0; axis < dimension; axis++)
        describe_axis(grid, axis, &transform->axes[axis]);
    for (const axis_plan *plan = transform->axes; plan < transform->axes + dimension; plan++) {
        if (!plan->start)
            return false;
        batch = larger(batch, (size_t)plan->batch * (size_t)plan->period);
        if (plan->ranks > 1)
            traded = larger(larger(traded, (size_t)shtc_box_volume(&grid->owned[SHTC_VERTICES])),
                            (size_t)plan->own_lines * (size_t)plan->start[plan->ranks]);
    }
    transform->lines = fftw_alloc_complex(batch);
    transform->spectra = fftw_alloc_complex(batch);
    transform->outgoing = fftw_alloc_complex(traded);
    transform->pieces = fftw_alloc_complex(traded);
    if (!transform->lines || !transform->spectra || !transform->outgoing || !transform->pieces)
        return false;
    memset(transform->lines, 0, batch * sizeof(fftw_complex));
    /* A measured plan could differ between runs, and a restart would then round differently. */
    for (axis_plan *plan = transform->axes; plan < transform->axes + dimension; plan++)
        for (shtc_direction way = SHTC_FORWARD; way <= SHTC_BACKWARD; way++)
            plan->plan[way] = fftw_plan_many_dft(
                1, &plan->period, plan->batch, transform->lines, NULL, 1, plan->period,
                transform->spectra, NULL, 1, plan->period,
                way == SHTC_FORWARD ? FFTW_FORWARD : FFTW_BACKWARD, FFTW_ESTIMATE);
    return true;
}

shtc_status shtc_transform_create(shtc_grid *grid, shtc_transform **transform, shtc_error *error) {
    *transform = calloc(1, sizeof **transform);
    shtc_status status =
        shtc_agree(grid->team.comm, *transform ? SHTC_OK : shtc_fail_memory(error), error);
    if (status == SHTC_OK && *transform) {
        (*transform)->grid = grid;
        status = shtc_agree(grid->team.comm, build(*transform) ? SHTC_OK : shtc_fail_memory(error),
                            error);
    }
    if (status != SHTC_OK) {
        shtc_transform_destroy(*transform);
        *transform = NULL;
    }
    return status;
}

void shtc_transform_destroy(shtc_transform *transform) {
    if (!transform)
        return;
    for (axis_plan *plan = transform->axes; plan < transform->axes + 3 && plan->ranks; plan++) {
        MPI_Comm_free(&plan->row);
        free(plan->start);
        fftw_destroy_plan(plan->plan[SHTC_FORWARD]);
        fftw_destroy_plan(plan->plan[SHTC_BACKWARD]);
    }
    fftw_free(transform->lines);
    fftw_free(transform->spectra);
    fftw_free(transform->outgoing);
    fftw_free(transform->pieces);
    free(transform);
}

/* Copies lines `first` to `first + count` of a piece to, or from, whole lines `pitch` apart. */
static void move_lines(piece part, ptrdiff_t first, ptrdiff_t count, fftw_complex *whole,
                       ptrdiff_t pitch, bool to_whole) {
    for (ptrdiff_t l = first; l < first + count; l++, whole += pitch) {
        fftw_complex *line = part.first + l / part.inner * part.size * part.inner + l % part.inner;
        for (int j = 0; to_whole && j < part.size; j++)
            whole[part.start + j] = line[j * part.inner];
        for (int j = 0; !to_whole && j < part.size; j++)
            line[j * part.inner] = whole[part.start + j];
    }
}

static void mirror_line(fftw_complex *line, int period, bool odd) {
    if (odd)
        line[0] = line[period / 2] = 0;
    for (int j = 1; j < period / 2; j++)
        line[period - j] = odd ? -line[j] : line[j];
}

static piece piece_of(const shtc_transform *transform, const axis_plan *plan, int r,
                      fftw_complex *values) {
    const int start = plan->start[r], size = plan->start[r + 1] - start;
    if (plan->ranks == 1)
        return (piece){values, start, size, plan->inner};
    return (piece){transform->pieces + plan->received_at[r], start, size, 1};
}

static void transform_lines(const shtc_transform *transform, int axis, shtc_direction direction,
                            bool odd, fftw_complex *values) {
    const axis_plan *plan = &transform->axes[axis];
    const bool walled = !shtc_domain_is_periodic(&transform->grid->domain, axis);
    for (ptrdiff_t first = 0; first < plan->own_lines; first += plan->batch) {
        const ptrdiff_t left = plan->own_lines - first,
                        count = left < plan->batch ? left : plan->batch;
        for (int r = 0; r < plan->ranks; r++)
            move_lines(piece_of(transform, plan, r, values), first, count, transform->lines,
                       plan->period, true);
        for (ptrdiff_t l = 0; walled && l < count; l++)
            mirror_line(transform->lines + l * plan->period, plan->period, odd);
        fftw_execute(plan->plan[direction]);
        for (int r = 0; r < plan->ranks; r++)
            move_lines(piece_of(transform, plan, r, values), first, count, transform->spectra,
                       plan->period, false);
    }
}

static void trade(shtc_transform *transform, int axis, bool outward, fftw_complex *values) {
    const axis_plan *plan = &transform->axes[axis];
    shtc_traffic *traffic = &transform->grid->team.traffic;
    const int size = transform->grid->owned[SHTC_VERTICES].size[axis];
    const piece own = {values, 0, size, plan->inner};
    const double start = MPI_Wtime();
    if (outward) {
        move_lines(own, 0, plan->lines, transform->outgoing, size, true);
        MPI_Alltoallv(transform->outgoing, plan->sent, plan->sent_at, MPI_C_DOUBLE_COMPLEX,
                      transform->pieces, plan->received, plan->received_at, MPI_C_DOUBLE_COMPLEX,
                      plan->row);
    } else {
        MPI_Alltoallv(transform->pieces, plan->received, plan->received_at, MPI_C_DOUBLE_COMPLEX,
                      transform->outgoing, plan->sent, plan->sent_at, MPI_C_DOUBLE_COMPLEX,
                      plan->row);
        move_lines(own, 0, plan->lines, transform->outgoing, size, false);
    }
    traffic->halo_seconds += MPI_Wtime() - start;
    traffic->messages += plan->ranks - 1;
    traffic->message_bytes += (plan->lines - plan->own_lines) * size * (int64_t)sizeof *values;
}

void shtc_transform_apply(shtc_transform *transform, shtc_direction direction, unsigned odd,
                          double _Complex *values) {
    for (int axis = 0; axis < transform->grid->domain.dimension; axis++) {
        const bool divided = transform->axes[axis].ranks > 1;
        if (divided)
            trade(transform, axis, true, values);
        transform_lines(transform, axis, direction, odd >> axis & 1U, values);
        if (divided)
            trade(transform, axis, false, values);
    }
}
