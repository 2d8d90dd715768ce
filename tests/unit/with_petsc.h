/* For tests that need PETSc, and may run on several ranks. */
#ifndef SHTC_TESTS_WITH_PETSC_H
#define SHTC_TESTS_WITH_PETSC_H

#include <petscsys.h>
#include <stdlib.h>

#include "check.h"

/* The body of main(). */
#define RUN_WITH_PETSC(tests, argc, argv)                                                          \
    (start_with_petsc(&(argc), &(argv)) ||                                                         \
     finish_with_petsc(cmocka_run_group_tests(tests, NULL, NULL)))

static int world_rank, world_size;

/* A rank that fails would leave the others waiting, so it is to end them. */
static inline int start_with_petsc(int *argc, char ***argv) {
    if (PetscInitialize(argc, argv, NULL, NULL) != 0)
        return 1;
    MPI_Comm_rank(MPI_COMM_WORLD, &world_rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world_size);
    return world_size > 1 ? setenv("CMOCKA_TEST_ABORT", "1", 1) : 0;
}

static inline int finish_with_petsc(int failures) {
    return PetscFinalize() != 0 || failures;
}

#endif
