/* The command line. */
#ifndef SHTC_CLI_ARGUMENTS_H
#define SHTC_CLI_ARGUMENTS_H

#include "shtc.h"

/* Those from CLI_LIST on need no MPI. */
typedef enum {
    CLI_RUN,
    CLI_CHECK,
    CLI_INFO,
    CLI_COMPARE,
    CLI_LIST,
    CLI_SKETCH,
    CLI_HELP,
    CLI_VERSION
} cli_command;

/* Values of --ranks that are not counts: it was not given, or as `launched`. */
enum { CLI_ANY_RANKS = 0, CLI_LAUNCHED_RANKS = -1 };

/* The strings are those of argv. */
typedef struct {
    cli_command command;
    const char *operands[2];
    const char **overrides; /* ends in NULL; the caller frees the list, also after a failure */
    const char *const *petsc_options;
    const char *output, *from;
    bool overwrite, resume, quiet, json;
    double wall_time;
    double tolerance; /* infinite if not given */
    int ranks;
} cli_arguments;

extern const char cli_help[];

shtc_status cli_arguments_parse(int argc, char **argv, cli_arguments *arguments, shtc_error *error);

#endif
