/* HDF5 files that print no error stack and hang no rank. */
#ifndef SHTC_IO_H5_H
#define SHTC_IO_H5_H

#include <hdf5.h>
#include <stdbool.h>

#include "base/error.h"
#include "io/driver.h"

/* HDF5 stays silent from opening to closing, so close files in the reverse order of opening. */
typedef struct {
    hid_t id;
    MPI_Comm comm; /* MPI_COMM_NULL if this rank opened it for itself */
    const char *path;
    bool writable;
    H5E_auto2_t printer;
    void *printer_data;
} shtc_h5_file;

/* The calls that open a file borrow `path`, and leave nothing to close after a failure. */
shtc_status shtc_h5_open_alone(const char *path, shtc_h5_file *file, shtc_error *error);
shtc_status shtc_h5_open_together(MPI_Comm comm, const char *path, bool writable,
                                  shtc_h5_file *file, shtc_error *error);

/* Alone, for a file that one rank has opened before. It spares the file system the checks. */
shtc_status shtc_h5_open_again(const char *path, shtc_h5_file *file, shtc_error *error);

/* For metadata, on one rank. An empty target becomes a new file. */
shtc_status shtc_h5_open_target(const char *path, shtc_driver_target *target, shtc_h5_file *file,
                                shtc_error *error);

/* Flushes a file that was written together. Returns `status` if that is a failure, which all ranks
 * must share. */
shtc_status shtc_h5_close(shtc_h5_file *file, shtc_status status, shtc_error *error);

/* The failure of a read or a write, on this rank. */
shtc_status shtc_h5_fail(const shtc_h5_file *file, shtc_error *error);

/* Follows each collective step on a file opened together, and fails on all ranks if it did on one.
 * MPI-IO can leave the others waiting inside that step for good; the job is then aborted. */
shtc_status shtc_h5_agree(const shtc_h5_file *file, bool succeeded, shtc_error *error);

/* Closes an object, attribute, space, type or property list, unless opening it had failed. */
void shtc_h5_release(hid_t id);

#endif
