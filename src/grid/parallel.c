#include "grid/parallel.h"

#include <limits.h>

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
