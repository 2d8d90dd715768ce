/* This process and its surroundings: signals, the launcher, and the libraries' threads. */
#ifndef SHTC_CLI_PROCESS_H
#define SHTC_CLI_PROCESS_H

#include "shtc.h"

/* Call it first of all, and again once MPI and PETSc have started, which set handlers too. */
void cli_signals_catch(void);

/* A shtc_callback that turns the signals caught so far into requests. */
void cli_signals_pass_on(shtc_simulation *simulation, void *unused);

/* What the launcher says, whether or not MPI agrees; {0, 1} without one. */
typedef struct {
    int rank, size;
} cli_launch;

cli_launch cli_launch_find(void);

/* Whether standard output ends on a terminal, also by way of mpirun. */
bool cli_output_is_terminal(void);

/* Defaults for Open MPI and the BLAS, where the user has chosen none. Before MPI starts. */
void cli_libraries_configure(bool for_a_run);

#endif
