#include "console.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

double cli_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void erase_line(cli_console *console) {
    if (console->line_is_open)
        fputs("\r\033[K", stdout);
    console->line_is_open = false;
}

void cli_console_complain(cli_console *console, const char *label, const char *text) {
    if (!console->speaks)
        return;
    erase_line(console);
    fflush(stdout);
    fprintf(stderr, "shtc: %s: %s\n", label, text);
}

void cli_console_report(cli_console *console, const char *text) {
    if (!console->speaks || console->quiet)
        return;
    erase_line(console);
    puts(text);
    fflush(stdout);
}

static void receive(shtc_message_kind kind, const char *text, void *console) {
    if (kind == SHTC_WARNING)
        cli_console_complain(console, "warning", text);
    else
        cli_console_report(console, text);
}

shtc_listener cli_console_listener(cli_console *console) {
    return (shtc_listener){receive, console};
}

typedef struct {
    char text[160];
} line;

static line duration(double seconds) {
    const double whole = round(seconds), hours = floor(whole / 3600);
    line result;
    if (seconds < 59.5)
        snprintf(result.text, sizeof result.text, seconds < 10 ? "%.1f s" : "%.0f s", seconds);
    else
        snprintf(result.text, sizeof result.text, "%.0f:%02.0f:%02.0f", hours,
                 floor(fmod(whole, 3600) / 60), fmod(whole, 60));
    return result;
}

/* It is to fit in 80 columns. The speed counts output too. */
static line progress_line(const cli_console *console, const shtc_progress *now, double elapsed) {
    const double steps = (double)(now->step - console->first.step);
    const double left = elapsed * (now->end_time - now->time) / (now->time - console->first.time);
    const double speed = 1e-6 * steps * (double)now->cells / elapsed;
    line result;
    snprintf(result.text, sizeof result.text,
             "%3.0f%%  t %-9.4g energy error %8.1e  %.*f Mcell-steps/s  %.20s left",
             now->finished ? 100 : floor(100 * now->time / now->end_time), now->time,
             now->energy_error, speed < 100 ? 2 : 0, speed, duration(fmax(left, 0)).text);
    return result;
}

void cli_progress_begin(cli_console *console, const shtc_progress *progress) {
    console->first = *progress;
    console->began = cli_now();
    console->next_line = console->updates ? 0 : 1;
}

/* A log gets a line after one second, then ever fewer, down to one in ten minutes. */
void cli_progress_update(shtc_simulation *simulation, void *context) {
    cli_console *console = context;
    if (!console->speaks || console->quiet)
        return;
    const shtc_progress *progress = shtc_simulation_progress(simulation);
    const double elapsed = cli_now() - console->began;
    if (elapsed < console->next_line && !progress->finished)
        return;
    const line text = progress_line(console, progress, elapsed);
    if (console->updates && !progress->finished) {
        printf("\r\033[?7l%s\033[K\033[?7h", text.text); /* a wrapped line could not be erased */
        fflush(stdout);
        console->line_is_open = true;
    } else {
        cli_console_report(console, text.text);
    }
    console->next_line = elapsed + (console->updates ? 0.2 : fmin(1 + elapsed / 4, 600));
}

void cli_progress_end(cli_console *console, const shtc_progress *progress) {
    if (!progress->finished || console->first.finished)
        return;
    line text;
    snprintf(text.text, sizeof text.text, "Finished at step %" PRId64 ", time %.6g, after %.20s",
             progress->step, progress->time, duration(cli_now() - console->began).text);
    cli_console_report(console, text.text);
}
