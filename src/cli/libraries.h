/* Defaults for Open MPI and the BLAS, where the user has chosen none. */
#ifndef SHTC_CLI_LIBRARIES_H
#define SHTC_CLI_LIBRARIES_H

#include <stdbool.h>

/* Before MPI starts. */
void cli_libraries_configure(bool for_a_run);

#endif
