#include "launch.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* mpirun kills all copies once one has failed, so the first gets this long to give the cause. */
enum { HEAD_START_SECONDS = 2 };

static int number_in(const char *variable) {
    const char *text = getenv(variable);
    return text ? (int)strtol(text, NULL, 10) : 0;
}

cli_launch cli_launch_find(void) {
    /* The innermost launcher first: mpirun may itself have been started by srun. */
    static const char *const variables[][2] = {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                               {"PMI_RANK", "PMI_SIZE"},
                                               {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}};
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++)
        if (number_in(variables[i][1]) > 0)
            return (cli_launch){number_in(variables[i][0]), number_in(variables[i][1])};
    return (cli_launch){0, 1};
}

static void describe_copies(int count, char *text, size_t size) {
    snprintf(text, size,
             "the launcher has started %d separate copies of one rank each, not one parallel run; "
             "use the mpirun of the MPI that shtc was built with, or the `srun --mpi=` that suits "
             "it: pmix for Open MPI, pmi2 for MPICH and Intel MPI, cray_shasta for Cray MPICH",
             count);
}

shtc_status cli_launch_check(int wanted, cli_console *console, shtc_error *error) {
    int size;
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    const cli_launch launch = cli_launch_find();
    const bool separate = size == 1 && launch.size > 1;
    if (separate)
        describe_copies(launch.size, error->message, sizeof error->message);
    if (separate && wanted == CLI_ANY_RANKS && launch.rank == 0)
        cli_console_complain(console, "warning", error->message);
    if (wanted == CLI_ANY_RANKS || wanted == size || (wanted == CLI_LAUNCHED_RANKS && !separate))
        return SHTC_OK;
    if (!separate) {
        snprintf(error->message, sizeof error->message,
                 "--ranks asks for %d, but MPI has %d; give the launcher that count, and use a "
                 "launcher that suits the MPI that shtc was built with",
                 wanted, size);
    } else if (launch.rank != 0) {
        console->speaks = false;
        sleep(HEAD_START_SECONDS);
    }
    return error->status = SHTC_BAD_INPUT;
}
