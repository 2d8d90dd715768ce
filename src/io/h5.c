#include "io/h5.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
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
    return shtc_h5_open_again(path, file, error);
}

shtc_status shtc_h5_open_again(const char *path, shtc_h5_file *file, shtc_error *error) {
    *file = silence(MPI_COMM_NULL, path, false);
    const hid_t access = access_list(false);
    (void)H5Pset_sieve_buf_size(access, 0); /* it would read other ranks' parts too */
    file->id = H5Fopen(path, H5F_ACC_RDONLY, access);
    shtc_h5_release(access);
    if (file->id >= 0)
        return SHTC_OK;
    SHTC_TRY(check_readable(path, error));
    return end_silence(file, shtc_fail(error, SHTC_FILE_ERROR,
                                       "%s is damaged or truncated, or not an HDF5 file", path));
}

shtc_status shtc_h5_open_together(MPI_Comm comm, const char *path, bool writable,
                                  shtc_h5_file *file, shtc_error *error) {
    *file = silence(comm, path, writable);
    const unsigned mode = writable ? H5F_ACC_RDWR : H5F_ACC_RDONLY;
    const hid_t access = access_list(writable);
    /* A hint of ours would override the site's, such as those of ROMIO_HINTS. */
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

shtc_status shtc_h5_fail(const shtc_h5_file *file, shtc_error *error) {
    if (file->writable)
        return shtc_fail(error, SHTC_FILE_ERROR,
                         "cannot write %s: the disk is full or the file system has failed",
                         file->path);
    return shtc_fail(error, SHTC_FILE_ERROR,
                     "cannot read %s: it is damaged, or the file system has failed", file->path);
}

/* The last resort, where returning would leave ranks waiting for good. */
static void abort_job(const shtc_h5_file *file, const shtc_error *error) {
    (void)fprintf(stderr, "shtc: error: %s\n", error->message);
    if (file->writable)
        (void)unlink(file->path);
    MPI_Abort(file->comm, SHTC_FILE_ERROR);
}

static int rank_in(MPI_Comm comm) {
    int rank;
    MPI_Comm_rank(comm, &rank);
    return rank;
}

/* Higher ranks wait longer, so that only one of those that failed speaks. */
static void wait_or_abort(const shtc_h5_file *file, MPI_Request *request, shtc_error *error) {
    const double deadline = MPI_Wtime() + PATIENCE_SECONDS + 3 * log(rank_in(file->comm) + 1);
    int done = 0;
    while (MPI_Test(request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done &&
           MPI_Wtime() < deadline)
        (void)usleep(1000);
    if (done)
        return;
    (void)shtc_h5_fail(file, error);
    abort_job(file, error);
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
    return succeeded && everywhere ? SHTC_OK : shtc_h5_fail(file, error);
}

/* On closing, rank 0 rewrites the superblock, and if that fails HDF5 never returns. So it first
 * tries the same itself, which also leaves the page in the cache for HDF5. */
static void abort_unless_closable(const shtc_h5_file *file) {
    char first;
    const int descriptor = open(file->path, O_RDWR | O_CLOEXEC);
    if (descriptor < 0)
        return;
    if (pread(descriptor, &first, 1, 0) != 1 || pwrite(descriptor, &first, 1, 0) != 1 ||
        close(descriptor) != 0) {
        shtc_error error;
        (void)shtc_file_fail(&error, "write", file->path);
        abort_job(file, &error);
    }
}

shtc_status shtc_h5_close(shtc_h5_file *file, shtc_status status, shtc_error *error) {
    if (file->writable && file->comm != MPI_COMM_NULL) {
        if (status == SHTC_OK)
            status = shtc_h5_agree(file, H5Fflush(file->id, H5F_SCOPE_LOCAL) >= 0, error);
        if (rank_in(file->comm) == 0)
            abort_unless_closable(file);
    }
    shtc_error later;
    const shtc_status closed =
        shtc_h5_agree(file, H5Fclose(file->id) >= 0, status == SHTC_OK ? error : &later);
    return end_silence(file, status == SHTC_OK ? closed : status);
}
