#include "process.h"

#include <dlfcn.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Atomic, because a signal may arrive on one of MPI's threads. */
static atomic_bool stop_wanted, checkpoint_wanted;

static void note_signal(int number) {
    atomic_store(number == SIGUSR2 ? &checkpoint_wanted : &stop_wanted, true);
}

void cli_signals_catch(void) {
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    static const int caught[] = {SIGUSR1, SIGUSR2, SIGTERM, SIGINT};
    for (size_t i = 0; i < sizeof caught / sizeof *caught; i++)
        sigaction(caught[i], &action, NULL);
    /* A closed log must not end a run, and a file size limit is to be an ordinary write error. */
    action.sa_handler = SIG_IGN;
    sigaction(SIGPIPE, &action, NULL);
    sigaction(SIGXFSZ, &action, NULL);
}

void cli_signals_pass_on(shtc_simulation *simulation, void *unused) {
    (void)unused;
    if (atomic_exchange(&stop_wanted, false))
        shtc_simulation_request(simulation, SHTC_REQUEST_STOP);
    if (atomic_exchange(&checkpoint_wanted, false))
        shtc_simulation_request(simulation, SHTC_REQUEST_CHECKPOINT);
}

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

typedef struct {
    char path[256];
} destination;

static destination output_of(long process) {
    char link[64];
    snprintf(link, sizeof link, "/proc/%ld/fd/1", process);
    destination output = {""};
    return readlink(link, output.path, sizeof output.path - 1) > 0 ? output : (destination){""};
}

static long parent_of(long process) {
    char text[512];
    snprintf(text, sizeof text, "/proc/%ld/stat", process);
    FILE *file = fopen(text, "re");
    if (!file)
        return 0;
    const char *after_name = fgets(text, sizeof text, file) ? strrchr(text, ')') : NULL;
    fclose(file);
    return after_name && strlen(after_name) > 4 ? strtol(after_name + 4, NULL, 10) : 0;
}

/* Open MPI gives each rank a pseudo-terminal, whatever mpirun itself writes to. That is the output
 * of the nearest ancestor that does not share ours. */
static bool launcher_writes_to_terminal(void) {
    const destination own = output_of(getpid());
    for (long process = getppid(); process > 0; process = parent_of(process)) {
        const destination output = output_of(process);
        if (strcmp(output.path, own.path) != 0)
            return strncmp(output.path, "/dev/pts/", 9) == 0 ||
                   strncmp(output.path, "/dev/tty", 8) == 0;
    }
    return false;
}

bool cli_output_is_terminal(void) {
    const char *kind = getenv("TERM");
    if (!isatty(STDOUT_FILENO) || !kind || strcmp(kind, "dumb") == 0)
        return false;
    return !getenv("OMPI_COMM_WORLD_SIZE") || launcher_writes_to_terminal();
}

void cli_libraries_configure(bool for_a_run) {
    /* A lone process needs no daemon, and a short command no search for a fast network. */
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    if (!for_a_run)
        setenv("OMPI_MCA_pml", "ob1", 0);

    /* We use no shared file pointers. Of Open MPI's ways to keep them, two litter the output
     * folder, and `sm` holds a semaphore that a SIGKILL can leave taken. One must stay loadable. */
    setenv("OMPI_MCA_sharedfp", "^lockedfile,individual", 0);
    setenv("OMPI_MCA_sharedfp_sm_priority", "-1", 0);
    /* Within a node, a message above 4 KiB would cost a handshake and a system call. That is most
     * halos, and a fifth of an HTC step on a grid that stays in cache. */
    setenv("OMPI_MCA_btl_vader_eager_limit", "32768", 0);

    /* The ranks fill the cores already, and a threaded sum rounds differently. OpenBLAS has read
     * its environment by now, so it has to be told. */
    void (*set_threads)(int);
    *(void **)&set_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
    if (set_threads && !getenv("OPENBLAS_NUM_THREADS"))
        set_threads(1);
}
