/* shtc info and shtc compare. */
#include "io/inspect.h"

#include <string.h>

#include "run/environment.h"
#include "run/listener.h"
#include "run/schedule.h"

shtc_status shtc_info(MPI_Comm comm, const char *path, shtc_listener listener, shtc_error *error) {
    SHTC_TRY(shtc_environment_require(error));
    shtc_text text = {0};
    const shtc_status status = shtc_file_describe(comm, path, &text, error);
    SHTC_TRY(shtc_tell_text(shtc_listener_on(comm, listener), SHTC_REPORT, &text, error));
    return status;
}

static void warn_of_mismatches(const shtc_comparison *comparison, shtc_listener listener) {
    const double *time = comparison->time;
    if (!shtc_time_reaches(time[0], time[1]) || !shtc_time_reaches(time[1], time[0]))
        shtc_tell(listener, SHTC_WARNING, "the snapshots are of different times, %.15g and %.15g",
                  time[0], time[1]);
    if (comparison->unmatched > 0)
        shtc_tell(listener, SHTC_WARNING, "left out %d field%s that only one snapshot holds",
                  comparison->unmatched, comparison->unmatched == 1 ? "" : "s");
}

shtc_status shtc_compare(MPI_Comm comm, const char *first, const char *second,
                         shtc_listener listener, double *largest, shtc_error *error) {
    SHTC_TRY(shtc_environment_require(error));
    shtc_comparison comparison;
    SHTC_TRY(shtc_snapshot_compare(comm, first, second, &comparison, error));
    *largest = comparison.max;
    listener = shtc_listener_on(comm, listener);
    warn_of_mismatches(&comparison, listener);
    int width = 16;
    for (int i = 0; i < comparison.count; i++)
        if ((int)strlen(comparison.fields[i].name) > width)
            width = (int)strlen(comparison.fields[i].name);
    shtc_tell(listener, SHTC_REPORT, "%-*s%14s%14s%14s", width, "field", "l2", "max", "amplitude");
    for (int i = 0; i < comparison.count; i++) {
        const shtc_difference *field = &comparison.fields[i];
        shtc_tell(listener, SHTC_REPORT, "%-*s%14.6e%14.6e%14.6e", width, field->name, field->l2,
                  field->max, field->amplitude);
    }
    return SHTC_OK;
}
