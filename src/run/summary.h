/* summary.json. */
#ifndef SHTC_RUN_SUMMARY_H
#define SHTC_RUN_SUMMARY_H

#include "io/json.h"
#include "run/simulation.h"

/* The members that a prediction has too: kernels, ranks, partition, cells and absorption. */
void shtc_summary_add_problem(shtc_json *json, const shtc_case *the_case,
                              const shtc_partition *partition, bool compiled);

/* Collective. The status follows from the stage, and from `stop_reason` unless that is NULL. */
shtc_status shtc_summary_write(const shtc_simulation *simulation, const char *stop_reason,
                               shtc_error *error);

typedef struct {
    bool had_checkpoint;
    int64_t finished_step; /* -1 unless the run finished */
} shtc_recollection;

/* Collective. What the summary of an earlier job in the folder says, if there is one. */
shtc_recollection shtc_summary_recall(MPI_Comm comm, const char *folder);

#endif
