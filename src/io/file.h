/* Paths and durable files. Nothing here communicates; failures are SHTC_FILE_ERROR. */
#ifndef SHTC_IO_FILE_H
#define SHTC_IO_FILE_H

#include <stddef.h>
#include <stdint.h>

#include "base/text.h"

enum { SHTC_PATH_SIZE = 4096 };

typedef struct {
    char text[SHTC_PATH_SIZE];
} shtc_path_name;

/* Empty, and so the name of no file, if it would be too long. */
shtc_path_name shtc_path_format(const char *format, ...) SHTC_PRINTF(1);

/* Replaces FOLDER/NAME at once: a reader, or a crash, finds either the old or the new text. */
shtc_status shtc_file_replace(const char *folder, const char *name, const shtc_text *text,
                              shtc_error *error);

#endif
