/* The monitors of a run. Calls that take an error are collective. */
#ifndef SHTC_RUN_MONITORS_H
#define SHTC_RUN_MONITORS_H

#include "analysis/monitor/monitor.h"
#include "case/case.h"
#include "shtc.h"

typedef struct {
    int count;
    shtc_monitor *each;
    MPI_Comm comm;

    /* The solver's and then the monitors': all that a checkpoint holds. */
    shtc_record *records;
} shtc_monitors;

shtc_monitor_bytes shtc_monitors_forecast(const shtc_case *the_case,
                                          const shtc_partition *partition);

/* Destroy them even after a failure. That is collective, and accepts a zeroed struct. */
shtc_status shtc_monitors_create(const shtc_case *the_case, const shtc_state *state,
                                 shtc_monitors *monitors, shtc_error *error);
void shtc_monitors_destroy(shtc_monitors *monitors);

/* Lists the records anew, since the solver's list can change. */
const shtc_record *shtc_monitors_records(shtc_monitors *monitors, const shtc_solver *solver,
                                         int *count);

/* Once the state is there: reads the references of those that have no sums yet. */
shtc_status shtc_monitors_begin(shtc_simulation *simulation, shtc_error *error);

#endif
