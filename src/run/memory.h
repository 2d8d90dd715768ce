/* The memory that a run needs, may have, and has used. */
#ifndef SHTC_RUN_MEMORY_H
#define SHTC_RUN_MEMORY_H

#include "case/case.h"
#include "scheme/forecast.h"
#include "shtc.h"

/* The machine's memory, or the limit of this process's control group if that is less. */
double shtc_memory_limit(void);

/* The same for control groups listed in the file `groups` and mounted on `root`; may be infinite.
 */
double shtc_memory_group_limit(const char *groups, const char *root);

/* The largest resident size of this process so far. */
double shtc_memory_peak(void);

/* shtc_forecast_size for a case, with the arrays of its output. */
shtc_status shtc_memory_forecast(const shtc_case *the_case, int ranks, shtc_forecast *forecast,
                                 shtc_error *error);

/* The peak of the largest rank of a run. */
double shtc_memory_predict(const shtc_forecast *forecast);

/* Collective. Fails with SHTC_BAD_INPUT if the ranks of some node are sure to need more than it
 * has, and warns if that is only expected. */
shtc_status shtc_memory_check(MPI_Comm comm, const shtc_forecast *forecast, shtc_listener listener,
                              shtc_error *error);

#endif
