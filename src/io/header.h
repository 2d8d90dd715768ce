/* What a snapshot or a checkpoint says about itself. */
#ifndef SHTC_IO_HEADER_H
#define SHTC_IO_HEADER_H

#include <mpi.h>

#include "grid/domain.h"

enum { SHTC_FORMAT_VERSION = 1, SHTC_NAME_SIZE = 64 };

typedef enum { SHTC_SNAPSHOT, SHTC_CHECKPOINT } shtc_file_kind;

typedef struct {
    char name[SHTC_NAME_SIZE];
    double value;
} shtc_number;

typedef struct {
    shtc_number *items;
    int count;
} shtc_numbers;

typedef struct {
    shtc_file_kind kind;
    int64_t step;
    double time;
    shtc_domain domain; /* dimension, cells and corners; the boundaries are in the case */
    char system[SHTC_NAME_SIZE];
    char *case_text;
    shtc_numbers solver_numbers, run_numbers; /* of a checkpoint */
} shtc_header;

/* Collective. Checks the metadata but not the fields. A file that is missing, foreign, damaged or
 * of a later format is SHTC_FILE_ERROR. Free the header after a success. */
shtc_status shtc_header_read(MPI_Comm comm, const char *path, shtc_header *header,
                             shtc_error *error);

/* Accepts a zeroed struct. */
void shtc_header_free(shtc_header *header);

/* NULL if there is none of that name. */
const double *shtc_numbers_find(const shtc_numbers *numbers, const char *name);

#endif
