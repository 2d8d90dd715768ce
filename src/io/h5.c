#include "io/h5.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/file.h"

enum { PATIENCE_SECONDS = 5 };

void shtc_h5_release(hid_t id) {
    if (id >= 0)
        (void)H5Idec_ref(id);
}

static shtc_h5_file silence(MPI_Comm comm, const char *path, bool writable) {
    shtc_h5_file file = {.id = H5I_INVALID_HID, .comm = comm, .path = path, .writable = writable};
    (void)H5Eget_auto2(H5E_DEFAULT, &file.printer, &file.printer_data);
    (void)H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    return file;
}

/* Bad metadata make HDF5 1.10 leak, and unless it stays silent it complains of that at exit. */
static shtc_status end_silence(const shtc_h5_file *file, shtc_status status) {
    if (status == SHTC_OK)
        (void)H5Eset_auto2(H5E_DEFAULT, file->printer, file->printer_data);
    return status;
}

/* The format of HDF5 1.8 is the oldest whose metadata carry checksums. Unlike later ones it does
 * not mark a file as open, which would outlive a killed run. */
static hid_t access_list(bool writable) {
    const hid_t list = H5Pcreate(H5P_FILE_ACCESS);
    if (writable) {
        (void)H5Pset_libver_bounds(list, H5F_LIBVER_V18, H5F_LIBVER_V18);
        (void)H5Pset_meta_block_size(list, 0);
        (void)H5Pset_small_data_block_size(list, 0);
    }
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
    (void)H5Pset_file_locking(list, false, true);
#endif
    return list;
}

/* HDF5 does not say why it cannot open a file, and would wait on a pipe. */
static shtc_status check_readable(const char *path, shtc_error *error) {
    struct stat status;
    if (stat(path, &status) != 0 || faccessat(AT_FDCWD, path, R_OK, AT_EACCESS) != 0)
        return shtc_file_fail(error, "read", path);
    if (!S_ISREG(status.st_mode))
        return shtc_fail(error, SHTC_FILE_ERROR, "cannot read %s: it is %s", path,
                         S_ISDIR(status.st_mode) ? "a folder, not a file" : "not a regular file");
    return SHTC_OK;
}

shtc_status shtc_h5_open_alone(const char *path, shtc_h5_file *file, shtc_error *error) {
    SHTC_TRY(check_readable(path, error));
    *file = silence(MPI_COMM_NULL, path, false);
    const hid_t access = access_list(false);
    file->id = H5Fopen(path, H5F_ACC_RDONLY, access);
    shtc_h5_release(access);
    if (file->id >= 0)
        return SHTC_OK;
    return end_silence(file, shtc_fail(error, SHTC_FILE_ERROR,
                                       "%s is damaged or truncated, or not an HDF5 file", path));
}

shtc_status shtc_h5_open_together(MPI_Comm comm, const char *path, bool writable,
                                  shtc_h5_file *file, shtc_error *error) {
    *file = silence(comm, path, writable);
    const unsigned mode = writable ? H5F_ACC_RDWR : H5F_ACC_RDONLY;
    const hid_t access = access_list(writable);
    (void)H5Pset_fapl_mpio(access, comm, MPI_INFO_NULL);
    (void)H5Pset_all_coll_metadata_ops(access, true);
    file->id = H5Fopen(path, mode, access);
    if (file->id < 0 && strchr(path, ':')) {
        /* ROMIO takes what precedes the first colon for the type of the file system. */
        const shtc_path_name typed = shtc_path_format("ufs:%s", path);
        file->id = H5Fopen(typed.text, mode, access);
    }
    shtc_h5_release(access);
    const shtc_status status = shtc_h5_agree(file, file->id >= 0, error);
    return status == SHTC_OK ? SHTC_OK : end_silence(file, status);
}

static hid_t create(const char *path, hid_t access) {
    const hid_t creation = H5Pcreate(H5P_FILE_CREATE);
    /* Without dates, equal states give equal files. */
    (void)H5Pset_obj_track_times(creation, false);
    /* Inside the root's own header, attributes fall under its checksum. */
    (void)H5Pset_attr_phase_change(creation, 64, 32);
    const hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, creation, access);
    shtc_h5_release(creation);
    return file;
}

shtc_status shtc_h5_open_target(const char *path, shtc_driver_target *target, shtc_h5_file *file,
                                shtc_error *error) {
    *file = silence(MPI_COMM_NULL, path, true);
    const hid_t access = access_list(true);
    const bool is_empty = lseek(target->descriptor, 0, SEEK_END) == 0;
    if (shtc_driver_use(access, target) >= 0)
        file->id = is_empty ? create(path, access) : H5Fopen(path, H5F_ACC_RDWR, access);
    shtc_h5_release(access);
    return file->id >= 0 ? SHTC_OK : end_silence(file, shtc_h5_agree(file, false, error));
}

shtc_status shtc_h5_close(shtc_h5_file *file, shtc_status status, shtc_error *error) {
    if (status == SHTC_OK && file->writable && file->comm != MPI_COMM_NULL)
        status = shtc_h5_agree(file, H5Fflush(file->id, H5F_SCOPE_LOCAL) >= 0, error);
    shtc_error later;
    const shtc_status closed =
        shtc_h5_agree(file, H5Fclose(file->id) >= 0, status == SHTC_OK ? error : &later);
    return end_silence(file, status == SHTC_OK ? closed : status);
}

static shtc_status fail_transfer(const shtc_h5_file *file, shtc_error *error) {
    if (file->writable)
        return shtc_fail(error, SHTC_FILE_ERROR,
                         "cannot write %s: the disk is full or the file system has failed",
                         file->path);
    return shtc_fail(error, SHTC_FILE_ERROR,
                     "cannot read %s: it is damaged, or the file system has failed", file->path);
}

/* Higher ranks wait longer, so that only one of those that failed speaks. */
static void wait_or_abort(const shtc_h5_file *file, MPI_Request *request, shtc_error *error) {
    int rank;
    MPI_Comm_rank(file->comm, &rank);
    const double deadline = MPI_Wtime() + PATIENCE_SECONDS + 3 * log(rank + 1);
    int done = 0;
    while (MPI_Test(request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done &&
           MPI_Wtime() < deadline)
        (void)usleep(1000);
    if (done)
        return;
    /* No caller could report this: the rank that prints is among those that are stuck. */
    (void)fail_transfer(file, error);
    (void)fprintf(stderr, "shtc: error: %s\n", error->message);
    if (file->writable)
        (void)unlink(file->path);
    MPI_Abort(file->comm, SHTC_FILE_ERROR);
}

shtc_status shtc_h5_agree(const shtc_h5_file *file, bool succeeded, shtc_error *error) {
    int everywhere = succeeded;
    if (file->comm != MPI_COMM_NULL) {
        MPI_Request request;
        MPI_Iallreduce(MPI_IN_PLACE, &everywhere, 1, MPI_INT, MPI_MIN, file->comm, &request);
        if (succeeded)
            MPI_Wait(&request, MPI_STATUS_IGNORE);
        else
            wait_or_abort(file, &request, error);
    }
    return succeeded && everywhere ? SHTC_OK : fail_transfer(file, error);
}

bool shtc_h5_put(hid_t object, const char *name, hid_t type, int count, const void *values) {
    const hsize_t extent = count;
    const hid_t space = count > 0 ? H5Screate_simple(1, &extent, NULL) : H5Screate(H5S_SCALAR);
    const hid_t attribute = H5Aexists(object, name) > 0
                                ? H5Aopen(object, name, H5P_DEFAULT)
                                : H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    const bool written = H5Awrite(attribute, type, values) >= 0;
    shtc_h5_release(attribute);
    shtc_h5_release(space);
    return written;
}

static bool read_values(hid_t attribute, hid_t type, int count, void *values) {
    const hid_t space = H5Aget_space(attribute);
    const bool fits = H5Sget_simple_extent_npoints(space) == (count > 0 ? count : 1);
    shtc_h5_release(space);
    return fits && H5Aread(attribute, type, values) >= 0;
}

bool shtc_h5_get(hid_t object, const char *name, hid_t type, int count, void *values) {
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    const bool found = read_values(attribute, type, count, values);
    shtc_h5_release(attribute);
    return found;
}

/* Of fixed length, because HDF5 keeps other strings in a heap that has no checksum. */
bool shtc_h5_put_text(hid_t object, const char *name, const char *text) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    const bool written = H5Tset_size(type, strlen(text) + 1) >= 0 &&
                         H5Tset_cset(type, H5T_CSET_UTF8) >= 0 &&
                         shtc_h5_put(object, name, type, 0, text);
    shtc_h5_release(type);
    return written;
}

char *shtc_h5_get_text(hid_t object, const char *name) {
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT), type = H5Aget_type(attribute);
    char *text = NULL;
    if (H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0)
        text = calloc(H5Tget_size(type) + 1, 1);
    if (text && !read_values(attribute, type, 0, text)) {
        free(text);
        text = NULL;
    }
    shtc_h5_release(type);
    shtc_h5_release(attribute);
    return text;
}
