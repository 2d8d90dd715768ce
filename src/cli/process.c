#include "process.h"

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
