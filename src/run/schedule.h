/* The times of snapshots. They depend on the case alone, so a resumed run finds the same. */
#ifndef SHTC_RUN_SCHEDULE_H
#define SHTC_RUN_SCHEDULE_H

#include <stdbool.h>

typedef struct {
    double end;
    double every;        /* 0: no regular snapshots */
    const double *times; /* ascending */
    int time_count;
} shtc_schedule;

/* Whether `time` is at `goal`, or past it. Times that differ by round-off count as one. */
bool shtc_time_reaches(double time, double goal);

/* The first snapshot time after `time`; at the latest, the end. */
double shtc_schedule_next(const shtc_schedule *schedule, double time);

typedef struct {
    double snapshots, steps;
} shtc_schedule_totals;

/* For a whole run with steps of size `dt`, shortened to land on each snapshot. */
shtc_schedule_totals shtc_schedule_count(const shtc_schedule *schedule, double dt);

#endif
