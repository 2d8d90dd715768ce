#include "arguments.h"

#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char cli_help[] =
    "shtc solves nonlinear wave systems, and keeps their energy and involutions exact.\n"
    "\n"
    "Usage:\n"
    "  shtc run CASE [OPTION]... [-- PETSC_OPTIONS]\n"
    "                            run a case; in parallel, `mpirun -n N shtc run ...`\n"
    "  shtc check CASE [--set KEY=VALUE]... [--ranks N] [--json]\n"
    "                            validate it; predict partition, memory, steps and disk\n"
    "  shtc info FILE            what a snapshot or checkpoint holds, and if it is intact\n"
    "  shtc compare A B [--tolerance T]\n"
    "                            norms of the difference of two snapshots\n"
    "  shtc list [TOPIC]         systems, energies, keys or functions\n"
    "  shtc sketch CASE [--set KEY=VALUE]...\n"
    "                            its materials and sources as JSON, which shtc-plot draws\n"
    "  shtc --help | --version\n"
    "\n"
    "Options of run:\n"
    "  --set KEY=VALUE           change the case, as in --set 'grid.cells=[400,400]'\n"
    "  --output DIR              write there, instead of to output.directory\n"
    "  --overwrite               replace earlier results\n"
    "  --resume                  continue from the newest checkpoint, if there is one\n"
    "  --from CHECKPOINT         branch from another run's checkpoint\n"
    "  --wall-time [D-]HH:MM:SS  stop with a checkpoint before this much time has passed\n"
    "  --quiet                   print only warnings and errors\n"
    "  --ranks N|launched        exit 2 unless MPI has N ranks, or all that were launched\n"
    "\n"
    "SIGUSR1, SIGTERM, SIGINT or a file DIR/STOP stops a run with a checkpoint.\n"
    "SIGUSR2 or a file DIR/CHECKPOINT writes one and goes on.\n"
    "\n"
    "Exit codes:\n"
    "  0   done                                 3   the solution failed\n"
    "  1   snapshots differ, or internal error  4   a file could not be read or written\n"
    "  2   bad input; nothing was written       75  stopped with a checkpoint; resume it";

static const struct {
    const char *name, *operands;
    int least, most;
} commands[] = {[CLI_RUN] = {"run", "one case file", 1, 1},
                [CLI_CHECK] = {"check", "one case file", 1, 1},
                [CLI_INFO] = {"info", "one snapshot or checkpoint", 1, 1},
                [CLI_COMPARE] = {"compare", "two snapshots", 2, 2},
                [CLI_LIST] = {"list", "at most one topic", 0, 1},
                [CLI_SKETCH] = {"sketch", "one case file", 1, 1},
                [CLI_HELP] = {"help", "at most one command", 0, 1},
                [CLI_VERSION] = {"--version", "nothing more", 0, 0}};

typedef enum {
    SET,
    OUTPUT,
    OVERWRITE,
    RESUME,
    FROM,
    WALL_TIME,
    QUIET,
    RANKS,
    JSON,
    TOLERANCE,
    OPTION_COUNT
} option;

static const struct {
    const char *name, *value; /* NULL for a switch */
    unsigned commands;
} options[OPTION_COUNT] = {
    [SET] = {"--set", "KEY=VALUE", 1 << CLI_RUN | 1 << CLI_CHECK | 1 << CLI_SKETCH},
    [OUTPUT] = {"--output", "DIR", 1 << CLI_RUN},
    [OVERWRITE] = {"--overwrite", NULL, 1 << CLI_RUN},
    [RESUME] = {"--resume", NULL, 1 << CLI_RUN},
    [FROM] = {"--from", "CHECKPOINT", 1 << CLI_RUN},
    [WALL_TIME] = {"--wall-time", "[D-]HH:MM:SS", 1 << CLI_RUN},
    [QUIET] = {"--quiet", NULL, 1 << CLI_RUN},
    [RANKS] = {"--ranks", "N", 1 << CLI_RUN | 1 << CLI_CHECK},
    [JSON] = {"--json", NULL, 1 << CLI_CHECK},
    [TOLERANCE] = {"--tolerance", "T", 1 << CLI_COMPARE}};

__attribute__((format(printf, 2, 3))) static shtc_status refuse(shtc_error *error,
                                                                const char *format, ...) {
    va_list values;
    va_start(values, format);
    vsnprintf(error->message, sizeof error->message, format, values);
    va_end(values);
    return error->status = SHTC_BAD_INPUT;
}

static shtc_status read_ranks(const char *text, cli_arguments *arguments, shtc_error *error) {
    if (arguments->command == CLI_RUN && strcmp(text, "launched") == 0) {
        arguments->ranks = CLI_LAUNCHED_RANKS;
        return SHTC_OK;
    }
    char *end;
    const double value = strtod(text, &end);
    if (*end || !(value >= 1 && value <= INT_MAX) || value != floor(value))
        return refuse(error, "--ranks needs a positive whole number, not '%s'", text);
    arguments->ranks = (int)value;
    return SHTC_OK;
}

static shtc_status read_tolerance(const char *text, double *tolerance, shtc_error *error) {
    char *end;
    *tolerance = strtod(text, &end);
    if (*end || !(*tolerance >= 0))
        return refuse(error, "--tolerance needs a number that is not negative, not '%s'", text);
    return SHTC_OK;
}

static shtc_status read_wall_time(const char *text, double *seconds, shtc_error *error) {
    shtc_error cause;
    if (shtc_parse_duration(text, seconds, &cause) != SHTC_OK)
        return refuse(error, "--wall-time: %s", cause.message);
    return *seconds > 0 ? SHTC_OK : refuse(error, "--wall-time must be more than zero");
}

static void append(const char **list, const char *item) {
    while (*list)
        list++;
    *list = item;
}

static shtc_status store(option which, const char *value, cli_arguments *arguments,
                         shtc_error *error) {
    arguments->overwrite |= which == OVERWRITE;
    arguments->resume |= which == RESUME;
    arguments->quiet |= which == QUIET;
    arguments->json |= which == JSON;
    switch (which) {
    case SET:
        append(arguments->overrides, value);
        return SHTC_OK;
    case OUTPUT:
        arguments->output = value;
        return SHTC_OK;
    case FROM:
        arguments->from = value;
        return SHTC_OK;
    case WALL_TIME:
        return read_wall_time(value, &arguments->wall_time, error);
    case RANKS:
        return read_ranks(value, arguments, error);
    case TOLERANCE:
        return read_tolerance(value, &arguments->tolerance, error);
    default:
        return SHTC_OK;
    }
}

static shtc_status refuse_option(const char *word, cli_command command, shtc_error *error) {
    char known[128] = "";
    size_t length = 0;
    for (int i = 0; i < OPTION_COUNT; i++)
        if (options[i].commands & 1u << command)
            length += snprintf(known + length, sizeof known - length, " %s", options[i].name);
    const bool for_petsc = command == CLI_RUN && word[1] != '-';
    return refuse(error, "%s has no option '%s'; it has%s%s", commands[command].name, word,
                  length > 0 ? known : " none",
                  for_petsc ? ", and PETSc's options go after a lone --" : "");
}

/* Reads `--name`, `--name=VALUE` or `--name VALUE`, and leaves `*word` on the last word used. */
static shtc_status read_option(char ***word, cli_arguments *arguments, shtc_error *error) {
    const char *text = **word;
    const size_t length = strcspn(text, "=");
    int i = 0;
    while (i < OPTION_COUNT &&
           (strlen(options[i].name) != length || strncmp(text, options[i].name, length) != 0))
        i++;
    if (i == OPTION_COUNT || !(options[i].commands & 1u << arguments->command))
        return refuse_option(text, arguments->command, error);
    const char *value = text[length] ? text + length + 1 : "";
    if (!options[i].value && text[length])
        return refuse(error, "%s takes no value", options[i].name);
    if (options[i].value && !text[length] && (*word)[1] && strncmp((*word)[1], "--", 2) != 0)
        value = *++*word;
    if (options[i].value && !value[0])
        return refuse(error, "%s needs a value: %s %s", options[i].name, options[i].name,
                      options[i].value);
    return store(i, value, arguments, error);
}

static shtc_status read_words(char **word, cli_arguments *arguments, shtc_error *error) {
    const cli_command command = arguments->command;
    int count = 0;
    for (; *word; word++) {
        if (command == CLI_RUN && strcmp(*word, "--") == 0) {
            arguments->petsc_options = (const char *const *)word + 1;
            break;
        }
        if ((*word)[0] == '-' && (*word)[1]) {
            if (read_option(&word, arguments, error) != SHTC_OK)
                return error->status;
        } else if (count < commands[command].most) {
            arguments->operands[count++] = *word;
        } else {
            return refuse(error, "%s takes %s, so '%s' is too much; quote a value that has spaces",
                          commands[command].name, commands[command].operands, *word);
        }
    }
    if (count < commands[command].least)
        return refuse(error, "%s needs %s; see shtc --help", commands[command].name,
                      commands[command].operands);
    return SHTC_OK;
}

static bool asks_for_help(char **word) {
    for (; *word && strcmp(*word, "--") != 0; word++)
        if (strcmp(*word, "--help") == 0 || strcmp(*word, "-h") == 0)
            return true;
    return false;
}

static shtc_status read_command(const char *word, cli_command *command, shtc_error *error) {
    for (*command = CLI_RUN; *command <= CLI_VERSION; ++*command)
        if (word && strcmp(word, commands[*command].name) == 0)
            return SHTC_OK;
    const char *known = "run, check, info, compare, list and sketch; see shtc --help";
    return word ? refuse(error, "'%s' is not a command; there are %s", word, known)
                : refuse(error, "no command was given; there are %s", known);
}

shtc_status cli_arguments_parse(int argc, char **argv, cli_arguments *arguments,
                                shtc_error *error) {
    *arguments = (cli_arguments){.command = CLI_HELP, .tolerance = INFINITY};
    if (asks_for_help(argv + 1))
        return SHTC_OK;
    arguments->overrides = calloc(argc, sizeof *arguments->overrides);
    if (!arguments->overrides) {
        *error = (shtc_error){SHTC_INTERNAL_ERROR, "out of memory"};
        return error->status;
    }
    if (read_command(argv[1], &arguments->command, error) != SHTC_OK ||
        read_words(argv + 2, arguments, error) != SHTC_OK)
        return error->status;
    if (arguments->resume && arguments->from)
        return refuse(error, "--resume and --from exclude each other: branch once with --from, "
                             "and continue the branch with --resume");
    if (arguments->resume && arguments->overwrite)
        return refuse(error, "--resume and --overwrite exclude each other: one continues the "
                             "results that the other removes");
    return SHTC_OK;
}
