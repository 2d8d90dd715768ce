#include "run/watch.h"

#include <math.h>

#include "run/meter.h"

enum { LONGEST_STRIDE = 256 };

/* mpirun kills the ranks one second after it has passed on a SIGTERM. */
static const double conference_seconds = 0.02;

/* Spares the metadata server of a parallel file system. */
static const double request_seconds = 0.25;

void shtc_watch_start(shtc_watch *watch, double now) {
    watch->stride = watch->countdown = 1;
    watch->conferred = watch->saved = now;
    watch->looked = -INFINITY;
}

void shtc_watch_raise(shtc_watch *watch, shtc_alarm alarm) {
    if (alarm > watch->raised)
        watch->raised = alarm;
}

void shtc_watch_note_checkpoint(shtc_watch *watch, double seconds, double now) {
    watch->longest_write = fmax(watch->longest_write, seconds);
    watch->conferred += seconds;
    watch->saved = now;
}

/* Going on costs the steps and output up to the next conference, and then a checkpoint. The rest
 * allows for the launcher, whose start and end this process cannot time. */
static double reserve(const shtc_watch *watch) {
    return 2 * (watch->longest_gap + watch->longest_write) + 0.25 +
           fmin(0.01 * watch->wall_time, 30);
}

shtc_alarm shtc_watch_read_clock(const shtc_watch *watch, double now) {
    if (watch->wall_time > 0) {
        const double left = watch->started + watch->wall_time - now;
        if (left <= reserve(watch))
            return SHTC_WALL_TIME_ALARM;
        if (watch->longest_write == 0 && left <= watch->wall_time / 2)
            return SHTC_CHECKPOINT_ALARM; /* to learn in time how long one takes */
    }
    const bool due = watch->every_wall > 0 && now - watch->saved >= watch->every_wall;
    return due ? SHTC_CHECKPOINT_ALARM : SHTC_NO_ALARM;
}

static int next_stride(int stride, double step_seconds) {
    const double fitting = conference_seconds / fmax(step_seconds, 1e-9);
    return (int)fmax(1, fmin(fitting, fmin(2 * stride, LONGEST_STRIDE)));
}

static void take_requests(shtc_watch *watch, shtc_folder *folder) {
    if (shtc_folder_take_request(folder, SHTC_CHECKPOINT_FILE))
        shtc_watch_raise(watch, SHTC_CHECKPOINT_ALARM);
    if (shtc_folder_take_request(folder, SHTC_YIELD_FILE))
        shtc_watch_raise(watch, SHTC_REQUEST_ALARM);
    if (shtc_folder_take_stop(folder))
        shtc_watch_raise(watch, SHTC_STOP_FILE_ALARM);
}

shtc_alarm shtc_watch_poll(shtc_watch *watch, shtc_folder *folder, bool confer_now) {
    if (--watch->countdown > 0 && !confer_now)
        return SHTC_NO_ALARM;
    const double now = shtc_now(), gap = now - watch->conferred;
    watch->conferred = now;
    watch->longest_gap = fmax(watch->longest_gap, gap);
    shtc_watch_raise(watch, shtc_watch_read_clock(watch, now));
    if (now - watch->looked >= request_seconds) {
        watch->looked = now;
        take_requests(watch, folder);
    }
    double news[2] = {watch->raised, gap / (watch->stride - watch->countdown)};
    MPI_Allreduce(MPI_IN_PLACE, news, 2, MPI_DOUBLE, MPI_MAX, watch->comm);
    watch->raised = SHTC_NO_ALARM;
    watch->stride = watch->countdown = next_stride(watch->stride, news[1]);
    return (shtc_alarm)news[0];
}
