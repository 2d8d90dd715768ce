/* Watches for reasons to write a checkpoint or to stop, which any single rank may see first.
 *
 * The ranks confer after the same steps: after each if steps are long, and otherwise some fifty
 * times a second. */
#ifndef SHTC_RUN_WATCH_H
#define SHTC_RUN_WATCH_H

#include "io/folder.h"

/* In rising order of precedence. */
typedef enum {
    SHTC_NO_ALARM,
    SHTC_CHECKPOINT_ALARM,
    SHTC_WALL_TIME_ALARM,
    SHTC_REQUEST_ALARM,
    SHTC_STOP_FILE_ALARM,
    SHTC_WRITE_ALARM /* a table could not be written */
} shtc_alarm;

/* Times are those of shtc_now. Set the first four members, then call shtc_watch_start. */
typedef struct {
    MPI_Comm comm;
    double started;
    double wall_time, every_wall; /* 0: none */

    shtc_alarm raised; /* on this rank, since the last conference */
    int stride, countdown;
    double conferred, looked, saved;
    double longest_gap, longest_write;
} shtc_watch;

void shtc_watch_start(shtc_watch *watch, double now);
void shtc_watch_raise(shtc_watch *watch, shtc_alarm alarm);

/* Collective; once after each step. Returns the highest alarm of any rank, if they conferred. */
shtc_alarm shtc_watch_poll(shtc_watch *watch, shtc_folder *folder, bool confer_now);

/* A checkpoint has just been written in so many seconds. */
void shtc_watch_note_checkpoint(shtc_watch *watch, double seconds, double now);

/* What this rank's clock calls for. */
shtc_alarm shtc_watch_read_clock(const shtc_watch *watch, double now);

#endif
