/* Preloaded into shtc, it appends a line to the file $COUNTS/RANK for each HDF5 file that the rank
 * has had open: what it read, wrote and sent meanwhile, and the file's name.
 *
 * The counts are taken below MPI-IO. An extent is one read or write of the operating system, and
 * messages are counted in Open MPI's own table of sends, which its collectives use too. */
#include <aio.h>
#include <dlfcn.h>
#include <hdf5.h>
#include <ompi/mca/pml/pml.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/uio.h>
#include <unistd.h>

#define REAL(function) ((__typeof__(&function))dlsym(RTLD_NEXT, #function))

static struct {
    hid_t id;
    char name[4096];
    const char *mode;
    size_t extents, bytes, messages, message_bytes;
} file = {.id = H5I_INVALID_HID};

static ssize_t count_extent(ssize_t bytes) {
    file.extents++;
    file.bytes += bytes > 0 ? bytes : 0;
    return bytes;
}

ssize_t pread(int fd, void *buf, size_t nbytes, off_t offset) {
    return count_extent(REAL(pread)(fd, buf, nbytes, offset));
}

ssize_t pread64(int fd, void *buf, size_t nbytes, off64_t offset) {
    return count_extent(REAL(pread64)(fd, buf, nbytes, offset));
}

ssize_t preadv(int fd, const struct iovec *iovec, int count, off_t offset) {
    return count_extent(REAL(preadv)(fd, iovec, count, offset));
}

ssize_t pwrite(int fd, const void *buf, size_t n, off_t offset) {
    return count_extent(REAL(pwrite)(fd, buf, n, offset));
}

ssize_t pwritev(int fd, const struct iovec *iovec, int count, off_t offset) {
    return count_extent(REAL(pwritev)(fd, iovec, count, offset));
}

int aio_write(struct aiocb *aiocbp) {
    count_extent((ssize_t)aiocbp->aio_nbytes);
    return REAL(aio_write)(aiocbp);
}

static mca_pml_base_module_t real_pml;

static void count_message(size_t count, MPI_Datatype type) {
    int size;
    MPI_Type_size(type, &size);
    file.messages++;
    file.message_bytes += count * size;
}

static int counted_send(const void *buffer, size_t count, MPI_Datatype type, int to, int tag,
                        mca_pml_base_send_mode_t mode, MPI_Comm comm) {
    count_message(count, type);
    return real_pml.pml_send(buffer, count, type, to, tag, mode, comm);
}

static int counted_isend(const void *buffer, size_t count, MPI_Datatype type, int to, int tag,
                         mca_pml_base_send_mode_t mode, MPI_Comm comm, MPI_Request *request) {
    count_message(count, type);
    return real_pml.pml_isend(buffer, count, type, to, tag, mode, comm, request);
}

hid_t H5Fopen(const char *filename, unsigned flags, hid_t fapl_id) {
    if (!real_pml.pml_send) {
        real_pml = mca_pml;
        mca_pml.pml_send = counted_send;
        mca_pml.pml_isend = counted_isend;
    }
    snprintf(file.name, sizeof file.name, "%s", filename);
    file.mode = flags & H5F_ACC_RDWR ? "write" : "read";
    file.extents = file.bytes = file.messages = file.message_bytes = 0;
    return file.id = REAL(H5Fopen)(filename, flags, fapl_id);
}

herr_t H5Fclose(hid_t file_id) {
    const herr_t result = REAL(H5Fclose)(file_id);
    if (file_id != file.id)
        return result;
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", getenv("COUNTS"), getenv("OMPI_COMM_WORLD_RANK"));
    FILE *log = fopen(path, "a");
    if (!log)
        abort();
    fprintf(log, "%zu %zu %zu %zu %s %s\n", file.extents, file.bytes, file.messages,
            file.message_bytes, file.mode, file.name);
    fclose(log);
    return result;
}
