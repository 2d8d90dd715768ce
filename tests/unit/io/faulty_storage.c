/* Preloaded into shtc, it makes the files whose names contain $FAULT_FILE misbehave as $FAULT says,
 * on the rank $FAULT_RANK or on all. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#define REAL(function) ((__typeof__(&function))dlsym(RTLD_NEXT, #function))

enum { KERNEL_NOT_SUPPORTED = 524 }; /* which Lustre lets out */

static const char *setting(const char *name) {
    const char *value = getenv(name);
    return value ? value : "";
}

static bool strikes(const char *fault, int descriptor) {
    const char *rank = setting("FAULT_RANK");
    char link[64], path[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    return strstr(setting("FAULT"), fault) &&
           (!*rank || strcmp(rank, setting("OMPI_COMM_WORLD_RANK")) == 0) &&
           readlink(link, path, sizeof path - 1) > 0 && strstr(path, setting("FAULT_FILE"));
}

static int fail(int code) {
    errno = code;
    return -1;
}

int fallocate(int fd, int mode, off_t offset, off_t len) {
    if (strikes("no-reserving", fd))
        return fail(EOPNOTSUPP);
    if (strikes("odd-errors", fd))
        return fail(KERNEL_NOT_SUPPORTED);
    return strikes("no-space", fd) ? fail(ENOSPC) : REAL(fallocate)(fd, mode, offset, len);
}

ssize_t pwrite(int fd, const void *buf, size_t n, off_t offset) {
    if (strikes("lost-writes", fd))
        return (ssize_t)n;
    return strikes("failed-writes", fd) ? fail(ENOSPC) : REAL(pwrite)(fd, buf, n, offset);
}

ssize_t pwritev(int fd, const struct iovec *iovec, int count, off_t offset) {
    ssize_t total = 0;
    for (int i = 0; i < count; i++) {
        const ssize_t written = pwrite(fd, iovec[i].iov_base, iovec[i].iov_len, offset + total);
        if (written != (ssize_t)iovec[i].iov_len)
            return -1;
        total += written;
    }
    return total;
}

int fsync(int fd) {
    struct stat status;
    if (strikes("odd-errors", fd) && fstat(fd, &status) == 0 && S_ISDIR(status.st_mode))
        return fail(KERNEL_NOT_SUPPORTED);
    return strikes("failed-flush", fd) ? fail(EIO) : REAL(fsync)(fd);
}

int flock(int fd, int operation) {
    return strikes("no-locks", fd) ? fail(ENOSYS) : REAL(flock)(fd, operation);
}
