/* Paths and durable files. Nothing here communicates; failures are SHTC_FILE_ERROR. */
#ifndef SHTC_IO_FILE_H
#define SHTC_IO_FILE_H

#include <stddef.h>
#include <stdint.h>

#include "base/text.h"

enum { SHTC_PATH_SIZE = 4096 };

#define SHTC_TEMPORARY_SUFFIX ".tmp"

typedef struct {
    char text[SHTC_PATH_SIZE];
} shtc_path_name;

/* Empty, and so the name of no file, if it would be too long. */
shtc_path_name shtc_path_format(const char *format, ...) SHTC_PRINTF(1);

/* Replaces FOLDER/NAME at once: a reader, or a crash, finds either the old or the new text. */
shtc_status shtc_file_replace(const char *folder, const char *name, const shtc_text *text,
                              shtc_error *error);

/* "cannot VERB PATH: " and what errno says. */
shtc_status shtc_file_fail(shtc_error *error, const char *verb, const char *path);

/* False, with errno set, unless all was written. Never raises SIGXFSZ. */
bool shtc_file_write_all(int descriptor, const void *bytes, size_t count);

/* Sets the size of a file and secures the disk space for all of it. Fails like the call above. */
bool shtc_file_reserve(int descriptor, int64_t size);

/* Has this node's disk begin on what was written so far, without waiting for it. */
void shtc_file_start_flush(const char *path);

/* The name under which a file is written, and the step that gives it its own: flushes it, renames
 * it and flushes the folder. */
shtc_path_name shtc_path_temporary(const char *path);
shtc_status shtc_file_publish(const char *path, shtc_error *error);

/* A file that does not exist counts as removed. */
shtc_status shtc_file_remove(const char *path, shtc_error *error);

/* With its parents. */
shtc_status shtc_file_make_folder(const char *path, shtc_error *error);

#endif
