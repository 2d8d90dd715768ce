/* This process and its surroundings: signals and the terminal. */
#ifndef SHTC_CLI_PROCESS_H
#define SHTC_CLI_PROCESS_H

#include "shtc.h"

/* Call it first of all, and again once MPI and PETSc have started, which set handlers too. */
void cli_signals_catch(void);

/* A shtc_callback that turns the signals caught so far into requests. */
void cli_signals_pass_on(shtc_simulation *simulation, void *unused);

/* Whether standard output ends on a terminal, also by way of mpirun. */
bool cli_output_is_terminal(void);

#endif
