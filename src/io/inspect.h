/* Looking into snapshots and checkpoints without a solver, in bounded memory. Every call is
 * collective, with the same result on all ranks. */
#ifndef SHTC_IO_INSPECT_H
#define SHTC_IO_INSPECT_H

#include "base/text.h"
#include "io/header.h"

/* Reads the whole file against its checksums. Fails with SHTC_FILE_ERROR. */
shtc_status shtc_file_verify(MPI_Comm comm, const char *path, shtc_error *error);

/* Appends lines on what the file holds and whether it is intact. If it is not, the call fails with
 * SHTC_FILE_ERROR, and `text` has as much as could be read. */
shtc_status shtc_file_describe(MPI_Comm comm, const char *path, shtc_text *text, shtc_error *error);

/* Over all points and components. The norms are NaN if a value is not finite. */
typedef struct {
    char name[SHTC_NAME_SIZE];
    double l2, max;   /* of A - B; l2 is the root mean square */
    double amplitude; /* the largest magnitude in A or B */
} shtc_difference;

enum { SHTC_MAX_DIFFERENCES = 2000 }; /* the arrays of the largest Fourier monitor */

typedef struct {
    double time[2];
    int count; /* the fields that both hold: at least one */
    shtc_difference fields[SHTC_MAX_DIFFERENCES];
    int unmatched; /* fields that only one of them holds */
    double max;    /* over the fields; NaN if any is, so test with `max <= tolerance` */
} shtc_comparison;

/* Snapshots whose grids, selected points or places differ, or that share no field, are
 * SHTC_BAD_INPUT. The values are taken as they are, without regard to their checksums. */
shtc_status shtc_snapshot_compare(MPI_Comm comm, const char *a, const char *b,
                                  shtc_comparison *comparison, shtc_error *error);

#endif
