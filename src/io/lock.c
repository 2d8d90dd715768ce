#include "io/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* The ranks of a killed launcher take a second or two to follow it. */
enum { ATTEMPTS = 60, PAUSE_MICROSECONDS = 50000, HOST_SIZE = 256 };

/* The lock file reads "PID HOST". */
typedef struct {
    long process;
    char host[HOST_SIZE];
} holder;

static holder this_process(void) {
    holder self = {.process = getpid()};
    (void)gethostname(self.host, sizeof self.host - 1);
    return self;
}

static holder read_holder(int descriptor) {
    char line[HOST_SIZE + 32] = "", *rest = line;
    holder found = {0};
    if (pread(descriptor, line, sizeof line - 1, 0) > 0)
        found.process = strtol(line, &rest, 10);
    rest += strspn(rest, " ");
    (void)snprintf(found.host, sizeof found.host, "%.*s", (int)strcspn(rest, "\n"), rest);
    return found;
}

/* On a full disk the lock must still be had, to free the space with --overwrite. */
static void write_holder(int descriptor) {
    const holder self = this_process();
    const shtc_path_name line = shtc_path_format("%ld %s\n", self.process, self.host);
    if (ftruncate(descriptor, 0) == 0)
        (void)shtc_file_write_all(descriptor, line.text, strlen(line.text));
}

static bool lives_on_this_host(const holder *other) {
    const holder self = this_process();
    return other->process > 0 && other->process != self.process &&
           strcmp(other->host, self.host) == 0 &&
           (kill((pid_t)other->process, 0) == 0 || errno == EPERM);
}

/* The last holder removes the file, perhaps just after it was opened here. */
static bool is_still_named(const shtc_lock *lock) {
    struct stat named, opened;
    return stat(lock->path.text, &named) == 0 && fstat(lock->descriptor, &opened) == 0 &&
           named.st_ino == opened.st_ino;
}

static bool try_lock(shtc_lock *lock, holder *other) {
    const int code = flock(lock->descriptor, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
    *other = read_holder(lock->descriptor);
    lock->enforced = code == 0;
    if (code == EWOULDBLOCK || code == EINTR)
        return false;
    return lock->enforced ? is_still_named(lock) : !lives_on_this_host(other);
}

shtc_status shtc_lock_take(const char *folder, shtc_lock *lock, shtc_error *error) {
    lock->path = shtc_path_format("%s/" SHTC_LOCK_FILE, folder);
    holder other = {0};
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        lock->descriptor = open(lock->path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (lock->descriptor < 0)
            return shtc_file_fail(error, "write to the folder", folder);
        if (try_lock(lock, &other)) {
            write_holder(lock->descriptor);
            return SHTC_OK;
        }
        (void)close(lock->descriptor);
        (void)usleep(PAUSE_MICROSECONDS);
    }
    return shtc_fail(error, SHTC_FILE_ERROR,
                     "%s is in use by another run (process %ld on %s); wait for it, or choose "
                     "another folder with --output",
                     folder, other.process, other.host);
}

void shtc_lock_release(shtc_lock *lock) {
    (void)unlink(lock->path.text);
    (void)close(lock->descriptor);
}
