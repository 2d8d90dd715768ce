/* What the launcher started, against what MPI made of it. A launcher that does not suit the MPI
 * library starts separate copies, each of which believes that it is alone. */
#ifndef SHTC_CLI_LAUNCH_H
#define SHTC_CLI_LAUNCH_H

#include "arguments.h"
#include "console.h"

/* What the launcher says, whether or not MPI agrees; {0, 1} without one. */
typedef struct {
    int rank, size;
} cli_launch;

cli_launch cli_launch_find(void);

/* Fails unless MPI has the ranks that --ranks asks for; of separate copies, only the first then
 * speaks. Without that option they may be a task farm, and draw just a warning. */
shtc_status cli_launch_check(int wanted, cli_console *console, shtc_error *error);

#endif
