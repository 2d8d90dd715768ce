/* The two families of numbered files in an output folder. Nothing here communicates. */
#ifndef SHTC_IO_NUMBERED_H
#define SHTC_IO_NUMBERED_H

#include "io/file.h"

/* FOLDER/SUBFOLDER/PREFIX000123.h5 */
typedef struct {
    const char *subfolder, *prefix;
    int digits;
} shtc_family;

extern const shtc_family shtc_snapshot_family, shtc_checkpoint_family;

#define SHTC_DAMAGED_SUFFIX ".damaged"

/* The path relative to the output folder, and the whole of it. */
shtc_path_name shtc_family_name(const shtc_family *family, int64_t number);
shtc_path_name shtc_family_path(const shtc_family *family, const char *folder, int64_t number);

/* The numbers of the files whose names go on with `suffix` after ".h5", highest first. The caller
 * frees `*numbers`, also after a failure. */
shtc_status shtc_family_list(const shtc_family *family, const char *folder, const char *suffix,
                             int64_t **numbers, int *count, shtc_error *error);

/* Removes those of them that are numbered `first` or higher. */
shtc_status shtc_family_remove(const shtc_family *family, const char *folder, const char *suffix,
                               int64_t first, shtc_error *error);

#endif
