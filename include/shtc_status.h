/* How every fallible call of libshtc reports its outcome. */
#ifndef SHTC_STATUS_H
#define SHTC_STATUS_H

/* The values are the exit codes of the shtc program. */
typedef enum {
    SHTC_OK = 0,
    SHTC_INTERNAL_ERROR = 1, /* out of memory, or a failure inside MPI or PETSc */
    SHTC_BAD_INPUT = 2,
    SHTC_SOLUTION_FAILED = 3, /* not finite, not convex, or no convergence */
    SHTC_FILE_ERROR = 4,
    SHTC_STOPPED = 75 /* on request, with a checkpoint */
} shtc_status;

enum { SHTC_MESSAGE_SIZE = 2048 };

/* Filled by a call that does not return SHTC_OK. The message has no final newline. */
typedef struct {
    shtc_status status;
    char message[SHTC_MESSAGE_SIZE];
} shtc_error;

#endif
