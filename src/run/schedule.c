#include "run/schedule.h"

#include <math.h>

#include "base/rounding.h"

static const double round_off = 1e-12;

bool shtc_time_reaches(double time, double goal) {
    return time >= goal * (1 - round_off);
}

/* Three times 0.1 is to be 0.3, the time at which a run with `end: 0.3` would stop. */
static double multiple(double every, double count) {
    return shtc_rounded(every, 15) == every ? shtc_rounded(count * every, 15) : count * every;
}

static double next_multiple(double every, double time) {
    const double count = floor(time * (1 + 2 * round_off) / every) + 1;
    return fmax(multiple(every, count), nextafter(time, INFINITY));
}

double shtc_schedule_next(const shtc_schedule *schedule, double time) {
    double next = schedule->every > 0 ? next_multiple(schedule->every, time) : INFINITY;
    int i = 0;
    while (i < schedule->time_count && shtc_time_reaches(time, schedule->times[i]))
        i++;
    if (i < schedule->time_count && shtc_time_reaches(next, schedule->times[i]))
        next = schedule->times[i];
    return shtc_time_reaches(next, schedule->end) ? schedule->end : next;
}

shtc_schedule_totals shtc_schedule_count(const shtc_schedule *schedule, double dt) {
    enum { MOST_COUNTED = 100000 }; /* the rest of a longer schedule is taken to be alike */
    shtc_schedule_totals totals = {0};
    double time = 0;
    for (int i = 0; i < MOST_COUNTED && time < schedule->end; i++) {
        const double next = shtc_schedule_next(schedule, time);
        totals.steps += fmax(1, ceil((next - time) / dt - 1e-6));
        totals.snapshots++;
        time = next;
    }
    const double scale = time < schedule->end ? schedule->end / time : 1;
    return (shtc_schedule_totals){1 + round(totals.snapshots * scale), round(totals.steps * scale)};
}
