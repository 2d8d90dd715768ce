/* Agreement and reductions among ranks, and what they cost. Every call is collective. */
#ifndef SHTC_GRID_PARALLEL_H
#define SHTC_GRID_PARALLEL_H

#include <mpi.h>

#include "base/error.h"
#include "base/sum.h"

/* Running totals of this rank's communication. */
typedef struct {
    double halo_seconds, reduction_seconds;
    int64_t messages, message_bytes, reductions;
} shtc_traffic;

typedef struct {
    MPI_Comm comm;
    int rank, size;
    shtc_traffic traffic;
} shtc_team;

/* If any rank failed, gives all of them the status and message of the lowest such rank. Call it
 * between anything that can fail on one rank alone and the next collective. */
shtc_status shtc_agree(MPI_Comm comm, shtc_status status, shtc_error *error);

enum { SHTC_MAX_COMBINED_WORDS = 512 };

/* In place. */
void shtc_team_max(shtc_team *team, double *values, int count);
void shtc_team_add(shtc_team *team, double *values, int count);
void shtc_team_merge(shtc_team *team, shtc_sum *sums, int count);

/* Both in one message. No maximum is negative. */
void shtc_team_combine(shtc_team *team, double *maxima, int maximum_count, shtc_sum *sums,
                       int sum_count);

#endif
