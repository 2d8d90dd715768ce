/* An HDF5 file driver, for one rank, whose writes never seem to fail. HDF5 cannot close a file
 * after a failed write, and crashes when it tries again at exit; so the failure is kept here. */
#ifndef SHTC_IO_DRIVER_H
#define SHTC_IO_DRIVER_H

#include <hdf5.h>
#include <stdint.h>

typedef struct {
    int descriptor; /* opened and closed by the caller */
    int failure;    /* the errno of the first failed write, or 0 */
    int64_t size;   /* of the file as HDF5 has laid it out, unwritten datasets included */
} shtc_driver_target;

/* Directs the file of an access list to `target`, which must outlive the file. */
herr_t shtc_driver_use(hid_t access, shtc_driver_target *target);

#endif
