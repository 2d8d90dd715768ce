#include "grid/parallel.h"

#include <limits.h>
#include <string.h>

shtc_status shtc_agree(MPI_Comm comm, shtc_status status, shtc_error *error) {
    int rank = 0;
    MPI_Comm_rank(comm, &rank);
    int first_failed = status == SHTC_OK ? INT_MAX : rank;
    MPI_Allreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, comm);
    if (first_failed == INT_MAX)
        return SHTC_OK;
    error->status = status;
    MPI_Bcast(error, sizeof *error, MPI_BYTE, first_failed, comm);
    return error->status;
}

static void reduce(shtc_team *team, void *values, int count, MPI_Datatype type, MPI_Op operation) {
    team->traffic.reductions++;
    if (team->size == 1)
        return;
    const double start = MPI_Wtime();
    MPI_Allreduce(MPI_IN_PLACE, values, count, type, operation, team->comm);
    team->traffic.reduction_seconds += MPI_Wtime() - start;
}

void shtc_team_max(shtc_team *team, double *values, int count) {
    reduce(team, values, count, MPI_DOUBLE, MPI_MAX);
}

void shtc_team_add(shtc_team *team, double *values, int count) {
    reduce(team, values, count, MPI_DOUBLE, MPI_SUM);
}

void shtc_team_merge(shtc_team *team, shtc_sum *sums, int count) {
    reduce(team, sums, count * SHTC_SUM_WORDS, MPI_INT64_T, MPI_SUM);
}

/* Doubles that are not negative are ordered as their bits are. */
typedef struct {
    int64_t maximum_count, count, words[SHTC_MAX_COMBINED_WORDS];
} combination;

/* NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes the signature */
static void combine(void *from, void *to, int *length, MPI_Datatype *type) {
    (void)length, (void)type;
    const combination *other = from;
    combination *own = to;
    for (int64_t i = 0; i < own->count; i++)
        if (i >= own->maximum_count)
            own->words[i] += other->words[i];
        else if (other->words[i] > own->words[i])
            own->words[i] = other->words[i];
}

void shtc_team_combine(shtc_team *team, double *maxima, int maximum_count, shtc_sum *sums,
                       int sum_count) {
    combination all = {maximum_count, maximum_count + sum_count * SHTC_SUM_WORDS, {0}};
    memcpy(all.words, maxima, (size_t)maximum_count * sizeof *maxima);
    memcpy(all.words + maximum_count, sums, (size_t)sum_count * sizeof *sums);
    MPI_Datatype whole;
    MPI_Op operation;
    MPI_Type_contiguous((int)all.count + 2, MPI_INT64_T, &whole);
    MPI_Type_commit(&whole);
    MPI_Op_create(combine, 1, &operation);
    reduce(team, &all, 1, whole, operation);
    MPI_Op_free(&operation);
    MPI_Type_free(&whole);
    memcpy(maxima, all.words, (size_t)maximum_count * sizeof *maxima);
    memcpy(sums, all.words + maximum_count, (size_t)sum_count * sizeof *sums);
}
