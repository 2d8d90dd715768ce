#include "io/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

shtc_path_name shtc_path_format(const char *format, ...) {
    shtc_path_name path;
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(path.text, sizeof path.text, format, arguments);
    va_end(arguments);
    if (length < 0 || length >= SHTC_PATH_SIZE)
        path.text[0] = '\0';
    return path;
}

shtc_path_name shtc_path_temporary(const char *path) {
    return shtc_path_format("%s%s", path, path[0] ? SHTC_TEMPORARY_SUFFIX : "");
}

static const char *remedy(int code) {
    if (code == ENOSPC || code == EDQUOT)
        return "; free some space, or choose another output folder";
    if (code == EACCES || code == EPERM || code == EROFS)
        return "; check the permissions";
    return code == EFBIG ? "; raise the limit on file size (ulimit -f)" : "";
}

shtc_status shtc_file_fail(shtc_error *error, const char *verb, const char *path) {
    const int code = errno;
    return shtc_fail(error, SHTC_FILE_ERROR, "cannot %s %s: %s%s", verb, path, strerror(code),
                     remedy(code));
}

/* Growing a file past its limit would kill the process. */
static bool is_within_limit(int64_t size) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) != 0 || (rlim_t)size <= limit.rlim_cur)
        return true;
    errno = EFBIG;
    return false;
}

bool shtc_file_write_all(int descriptor, const void *bytes, size_t count) {
    if (!is_within_limit(lseek(descriptor, 0, SEEK_CUR) + (int64_t)count))
        return false;
    for (size_t done = 0; done < count;) {
        const ssize_t written = write(descriptor, (const char *)bytes + done, count - done);
        if (written < 0 && errno != EINTR)
            return false;
        done += written > 0 ? (size_t)written : 0;
    }
    return true;
}

static bool has_room(int descriptor, int64_t size) {
    struct statvfs space;
    if (fstatvfs(descriptor, &space) != 0 || space.f_blocks == 0 ||
        (double)space.f_bavail * (double)space.f_frsize >= (double)size)
        return true;
    errno = ENOSPC;
    return false;
}

/* File systems have many ways to say that they lack a call: some Lustre clients return 524. */
static bool is_storage_failure(int code) {
    return code == ENOSPC || code == EDQUOT || code == EFBIG || code == EIO;
}

/* Not posix_fallocate: where the file system cannot reserve, as on ZFS and older Lustre, that has
 * one rank write to every block of the file. There the free space must do. */
bool shtc_file_reserve(int descriptor, int64_t size) {
    if (!is_within_limit(size) || ftruncate(descriptor, size) != 0)
        return false;
    while (fallocate(descriptor, 0, 0, size) != 0)
        if (errno != EINTR)
            return !is_storage_failure(errno) && has_room(descriptor, size);
    return true;
}

static shtc_status write_text(const char *path, const shtc_text *text, shtc_error *error) {
    const int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return shtc_file_fail(error, "create", path);
    shtc_status status = SHTC_OK;
    if (!shtc_file_write_all(descriptor, shtc_text_string(text), text->length))
        status = shtc_file_fail(error, "write", path);
    if (close(descriptor) != 0 && status == SHTC_OK)
        status = shtc_file_fail(error, "write", path);
    return status;
}

/* Some file systems cannot flush, or not a folder. Any other failure may mean lost data. */
static bool lacks_flush(int code) {
    const int kernel_not_supported = 524;
    return code == EINVAL || code == ENOTSUP || code == ENOSYS || code == kernel_not_supported;
}

static shtc_status flush(const char *path, shtc_error *error) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return shtc_file_fail(error, "open", path);
    const bool flushed = fsync(descriptor) == 0 || lacks_flush(errno);
    const shtc_status status = flushed ? SHTC_OK : shtc_file_fail(error, "write", path);
    (void)close(descriptor);
    return status;
}

void shtc_file_start_flush(const char *path) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return;
    (void)sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
    (void)close(descriptor);
}

static shtc_status flush_parent(const char *path, shtc_error *error) {
    shtc_path_name copy = shtc_path_format("%s", path);
    return flush(dirname(copy.text), error);
}

shtc_status shtc_file_publish(const char *path, shtc_error *error) {
    const shtc_path_name temporary = shtc_path_temporary(path);
    SHTC_TRY(flush(temporary.text, error));
    if (rename(temporary.text, path) != 0)
        return shtc_file_fail(error, "write", path);
    return flush_parent(path, error);
}

shtc_status shtc_file_replace(const char *folder, const char *name, const shtc_text *text,
                              shtc_error *error) {
    if (text->failed)
        return shtc_fail_memory(error);
    const shtc_path_name path = shtc_path_format("%s/%s", folder, name);
    const shtc_path_name temporary = shtc_path_temporary(path.text);
    shtc_status status = write_text(temporary.text, text, error);
    if (status == SHTC_OK)
        status = shtc_file_publish(path.text, error);
    if (status != SHTC_OK)
        (void)unlink(temporary.text);
    return status;
}

shtc_status shtc_file_remove(const char *path, shtc_error *error) {
    return unlink(path) == 0 || errno == ENOENT ? SHTC_OK : shtc_file_fail(error, "remove", path);
}

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static shtc_status make_one_folder(const char *path, shtc_error *error) {
    if (mkdir(path, 0777) == 0) {
        shtc_error ignored; /* the parent need not be readable */
        (void)flush_parent(path, &ignored);
        return SHTC_OK;
    }
    const int code = errno;
    if (is_folder(path))
        return SHTC_OK;
    errno = code;
    return shtc_file_fail(error, "create the folder", path);
}

shtc_status shtc_file_make_folder(const char *path, shtc_error *error) {
    if (is_folder(path))
        return SHTC_OK;
    for (const char *end = strchr(path, '/'); end; end = strchr(end + 1, '/')) {
        const shtc_path_name parent = shtc_path_format("%.*s", (int)(end - path), path);
        if (end > path)
            SHTC_TRY(make_one_folder(parent.text, error));
    }
    return make_one_folder(path, error);
}
