/* FOLDER/monitors/NAME.h5 and, for a flux, NAME.csv. Every call is collective. */
#ifndef SHTC_IO_MONITOR_FILE_H
#define SHTC_IO_MONITOR_FILE_H

#include "analysis/monitor/monitor.h"

/* Writes what the monitor holds now, in place of what it held. Uses the state's scratch. */
shtc_status shtc_monitor_write(shtc_monitor *monitor, const char *folder, const char *case_text,
                               shtc_error *error);

/* Starts a flux from minus the transforms of its reference, which are those of `step` there. Fails
 * with SHTC_BAD_INPUT if they are not of the same monitor on the same grid. */
shtc_status shtc_monitor_subtract(shtc_monitor *monitor, int64_t *step, shtc_error *error);

#endif
