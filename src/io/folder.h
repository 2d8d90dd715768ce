/* The output folder and its lock. Rank 0 acts. Calls that take an error are collective. */
#ifndef SHTC_IO_FOLDER_H
#define SHTC_IO_FOLDER_H

#include <mpi.h>
#include <stdbool.h>

#include "base/error.h"

#define SHTC_CASE_FILE "case.yaml"
#define SHTC_SUMMARY_FILE "summary.json"
#define SHTC_DIAGNOSTICS_FILE "diagnostics.csv"
#define SHTC_PROBES_FILE "probes.csv"
#define SHTC_SERIES_FILE "snapshots.xdmf3"
#define SHTC_MONITOR_FOLDER "monitors"

/* Requests to a run. */
#define SHTC_STOP_FILE "STOP"
#define SHTC_YIELD_FILE "YIELD"
#define SHTC_CHECKPOINT_FILE "CHECKPOINT"

typedef struct shtc_folder shtc_folder;

/* Collective. Whether the folder holds any file that a run writes. Changes nothing. */
bool shtc_folder_has_results(MPI_Comm comm, const char *path);

/* Creates the folder and its parents, locks it, and removes the temporary files of a killed run.
 * Fails with SHTC_FILE_ERROR if a live run holds the lock, or a link leads nowhere. */
shtc_status shtc_folder_open(MPI_Comm comm, const char *path, shtc_folder **folder,
                             shtc_error *error);

/* Unlocks. Not collective; accepts NULL. */
void shtc_folder_close(shtc_folder *folder);

/* On rank 0, what the user should know if the file system has no locks; otherwise NULL. */
const char *shtc_folder_warning(const shtc_folder *folder);

/* Removes the files that a run writes, and no others. */
shtc_status shtc_folder_clear(shtc_folder *folder, shtc_error *error);

/* Not collective. True on rank 0 if there was a STOP file, which it removes; false elsewhere. */
bool shtc_folder_take_stop(shtc_folder *folder);

/* The same for another request, which counts only if its file could be removed. */
bool shtc_folder_take_request(shtc_folder *folder, const char *name);

#endif
