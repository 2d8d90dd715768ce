#include "io/driver.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/file.h"

typedef struct {
    H5FD_t base;
    shtc_driver_target *target;
} driver_file;

static shtc_driver_target *target_of(const H5FD_t *file) {
    return ((const driver_file *)file)->target;
}

static H5FD_t *open_file(const char *name, unsigned flags, hid_t access, haddr_t largest) {
    (void)name, (void)flags, (void)largest;
    driver_file *file = calloc(1, sizeof *file);
    if (!file)
        return NULL;
    file->target = *(shtc_driver_target *const *)H5Pget_driver_info(access);
    file->target->size = 0;
    return &file->base;
}

static herr_t close_file(H5FD_t *file) {
    free(file);
    return 0;
}

static haddr_t get_allotted_size(const H5FD_t *file, H5FD_mem_t kind) {
    (void)kind;
    return target_of(file)->size;
}

static herr_t set_allotted_size(H5FD_t *file, H5FD_mem_t kind, haddr_t size) {
    (void)kind;
    target_of(file)->size = (int64_t)size;
    return 0;
}

static haddr_t get_stored_size(const H5FD_t *file, H5FD_mem_t kind) {
    (void)kind;
    return lseek(target_of(file)->descriptor, 0, SEEK_END);
}

static herr_t read_bytes(H5FD_t *file, H5FD_mem_t kind, hid_t transfer, haddr_t at, size_t count,
                         void *bytes) {
    (void)kind, (void)transfer;
    memset(bytes, 0, count); /* for what lies past the end */
    return pread(target_of(file)->descriptor, bytes, count, (off_t)at) < 0 ? -1 : 0;
}

static herr_t write_bytes(H5FD_t *file, H5FD_mem_t kind, hid_t transfer, haddr_t at, size_t count,
                          const void *bytes) {
    (void)kind, (void)transfer;
    shtc_driver_target *target = target_of(file);
    if (target->failure == 0 && (lseek(target->descriptor, (off_t)at, SEEK_SET) < 0 ||
                                 !shtc_file_write_all(target->descriptor, bytes, count)))
        target->failure = errno;
    return 0;
}

static const H5FD_class_t driver_class = {
#ifdef H5FD_CLASS_VERSION
    .version = H5FD_CLASS_VERSION,
    .value = 511, /* from the range for private drivers */
#endif
    .name = "shtc",
    .maxaddr = INT64_MAX,
    .fc_degree = H5F_CLOSE_WEAK,
    .fapl_size = sizeof(shtc_driver_target *),
    .open = open_file,
    .close = close_file,
    .get_eoa = get_allotted_size,
    .set_eoa = set_allotted_size,
    .get_eof = get_stored_size,
    .read = read_bytes,
    .write = write_bytes,
    .fl_map = H5FD_FLMAP_DICHOTOMY,
};

/* The driver stays registered until HDF5 is closed. */
herr_t shtc_driver_use(hid_t access, shtc_driver_target *target) {
    static hid_t driver = H5I_INVALID_HID;
    if (H5Iis_valid(driver) <= 0)
        driver = H5FDregister(&driver_class);
    return H5Pset_driver(access, driver, &target);
}
