/* Keeps a second run out of an output folder. The system drops the lock when its process dies. */
#ifndef SHTC_IO_LOCK_H
#define SHTC_IO_LOCK_H

#include "io/file.h"

#define SHTC_LOCK_FILE ".lock"

typedef struct {
    shtc_path_name path;
    int descriptor;
    bool enforced; /* false where the file system has no locks: only this host's runs are seen */
} shtc_lock;

/* Not collective. Release the lock after a success. */
shtc_status shtc_lock_take(const char *folder, shtc_lock *lock, shtc_error *error);
void shtc_lock_release(shtc_lock *lock);

#endif
