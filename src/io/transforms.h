/* The HDF5 file of a flux: its transforms, for another run to subtract. Both are collective. */
#ifndef SHTC_IO_TRANSFORMS_H
#define SHTC_IO_TRANSFORMS_H

#include "analysis/monitor/monitor.h"
#include "io/contents.h"

/* `contents` has only its header, and the monitor's tally is concluded. */
shtc_status shtc_transforms_write(shtc_monitor *monitor, const char *path, shtc_contents contents,
                                  shtc_error *error);

/* Sets the monitor's entries to minus those of a file with these contents. */
shtc_status shtc_transforms_subtract(shtc_monitor *monitor, const char *path,
                                     const shtc_contents *contents, shtc_error *error);

#endif
