/* What the user sees: reports and progress on standard output, warnings and errors on standard
 * error. Only rank 0 has a console that speaks. */
#ifndef SHTC_CLI_CONSOLE_H
#define SHTC_CLI_CONSOLE_H

#include "shtc.h"

typedef struct {
    bool speaks, quiet;
    bool updates; /* progress is one line that is rewritten */
    bool line_is_open;
    shtc_progress first; /* when stepping began */
    double began, next_line;
} cli_console;

/* Seconds on a clock that never jumps. */
double cli_now(void);

shtc_listener cli_console_listener(cli_console *console);

/* `label` is "warning" or "error". */
void cli_console_complain(cli_console *console, const char *label, const char *text);
void cli_console_report(cli_console *console, const char *text);

void cli_progress_begin(cli_console *console, const shtc_progress *progress);

/* A shtc_callback, whose context is the console. */
void cli_progress_update(shtc_simulation *simulation, void *context);

void cli_progress_end(cli_console *console, const shtc_progress *progress);

#endif
