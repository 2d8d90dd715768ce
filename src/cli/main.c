/* The shtc program, written against shtc.h alone. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "arguments.h"
#include "console.h"
#include "launch.h"
#include "libraries.h"
#include "process.h"

enum { EXIT_DIFFERENT = 1 };

typedef struct {
    cli_arguments arguments;
    cli_console console;
    double started;
    shtc_error error;
} program;

static shtc_options options_of(program *self) {
    const cli_arguments *arguments = &self->arguments;
    shtc_options options = {.size = sizeof options,
                            .case_path = arguments->operands[0],
                            .overrides = arguments->overrides,
                            .directory = arguments->output,
                            .from = arguments->from,
                            .listener = cli_console_listener(&self->console)};
    if (arguments->resume || arguments->overwrite)
        options.start = arguments->resume ? SHTC_START_RESUME : SHTC_START_OVERWRITE;
    if (arguments->wall_time > 0) /* MPI has used some of it to start */
        options.wall_time = fmax(arguments->wall_time - (cli_now() - self->started), 1e-3);
    return options;
}

static shtc_status run(program *self) {
    shtc_error *error = &self->error;
    if (cli_launch_check(self->arguments.ranks, &self->console, error) != SHTC_OK)
        return error->status;
    const shtc_options options = options_of(self);
    shtc_simulation *simulation;
    shtc_status status = shtc_simulation_create(MPI_COMM_WORLD, &options, &simulation, error);
    if (status == SHTC_OK)
        status = shtc_simulation_add_callback(simulation, cli_signals_pass_on, NULL, error);
    if (status == SHTC_OK)
        status =
            shtc_simulation_add_callback(simulation, cli_progress_update, &self->console, error);
    if (status == SHTC_OK) {
        cli_progress_begin(&self->console, shtc_simulation_progress(simulation));
        status = shtc_simulation_run(simulation, error);
        cli_progress_end(&self->console, shtc_simulation_progress(simulation));
    }
    shtc_simulation_destroy(simulation);
    return status;
}

static int compare(program *self) {
    const cli_arguments *arguments = &self->arguments;
    double largest;
    const shtc_status status =
        shtc_compare(MPI_COMM_WORLD, arguments->operands[0], arguments->operands[1],
                     cli_console_listener(&self->console), &largest, &self->error);
    if (status != SHTC_OK || largest <= arguments->tolerance)
        return (int)status;
    snprintf(self->error.message, sizeof self->error.message,
             isnan(largest) ? "a value is not finite"
                            : "the snapshots differ by %.6e, which is more than %g",
             largest, arguments->tolerance);
    return EXIT_DIFFERENT;
}

static shtc_status check(program *self) {
    const shtc_options options = options_of(self);
    const int ranks = self->arguments.ranks;
    return shtc_check(MPI_COMM_WORLD, &options, ranks == CLI_ANY_RANKS ? 1 : ranks,
                      self->arguments.json ? SHTC_AS_JSON : SHTC_AS_TEXT, &self->error);
}

static shtc_status sketch(program *self) {
    const shtc_options options = options_of(self);
    return shtc_sketch(&options, &self->error);
}

/* Returns the exit code. */
static int execute(program *self) {
    const char *operand = self->arguments.operands[0];
    const shtc_listener listener = cli_console_listener(&self->console);
    char version[64];
    switch (self->arguments.command) {
    case CLI_RUN:
        return (int)run(self);
    case CLI_CHECK:
        return (int)check(self);
    case CLI_INFO:
        return (int)shtc_info(MPI_COMM_WORLD, operand, listener, &self->error);
    case CLI_COMPARE:
        return compare(self);
    case CLI_LIST:
        return (int)shtc_list(operand, listener, &self->error);
    case CLI_SKETCH:
        return (int)sketch(self);
    case CLI_VERSION:
        snprintf(version, sizeof version, "shtc %s", shtc_version());
        cli_console_report(&self->console, version);
        return 0;
    default:
        cli_console_report(&self->console, cli_help);
        return 0;
    }
}

/* For a failure that may have left other ranks waiting inside PETSc. Rank 0 has the first word. */
static _Noreturn void abandon(program *self) {
    for (unsigned left = self->console.speaks ? 0 : 10; left > 0;)
        left = sleep(left); /* a signal cuts it short */
    self->console.speaks = true;
    cli_console_complain(&self->console, "error", self->error.message);
    int started, size = 1;
    MPI_Initialized(&started);
    if (started)
        MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (size > 1)
        MPI_Abort(MPI_COMM_WORLD, (int)self->error.status);
    _exit((int)self->error.status);
}

/* Under a launcher even a usage error needs MPI: to be printed once, before any rank exits. */
static shtc_status start_mpi(program *self, shtc_status parsed) {
    const cli_command command = parsed == SHTC_OK ? self->arguments.command : CLI_HELP;
    const bool runs = command == CLI_RUN;
    if (command >= CLI_LIST && cli_launch_find().size == 1)
        return parsed;
    if (runs)
        cli_signals_catch();
    cli_libraries_configure(runs);
    const shtc_status status =
        shtc_initialize(MPI_COMM_WORLD, runs ? self->arguments.petsc_options : NULL, &self->error);
    if (runs)
        cli_signals_catch();
    int started, rank = 0;
    MPI_Initialized(&started);
    if (started)
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    self->console.speaks = rank == 0;
    if (status != SHTC_OK)
        abandon(self);
    return parsed;
}

int main(int argc, char **argv) {
    program self = {.started = cli_now(), .console.speaks = true};
    int code = (int)start_mpi(&self, cli_arguments_parse(argc, argv, &self.arguments, &self.error));
    self.console.quiet = self.arguments.quiet;
    self.console.updates = self.console.speaks && cli_output_is_terminal();
    if (code == 0)
        code = execute(&self);
    if (code == SHTC_STOPPED)
        cli_console_report(&self.console, self.error.message);
    else if (code != 0)
        cli_console_complain(&self.console, "error", self.error.message);
    if (code == 0 && self.arguments.command != CLI_RUN && (fflush(stdout) || ferror(stdout))) {
        cli_console_complain(&self.console, "error", "standard output could not be written");
        code = SHTC_FILE_ERROR;
    }
    if (shtc_finalize(&self.error) != SHTC_OK)
        abandon(&self);
    free(self.arguments.overrides);
    return code;
}
