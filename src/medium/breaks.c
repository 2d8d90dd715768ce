#include "medium/breaks.h"

#include <math.h>

enum { MOST_ITERATIONS = 60 };

typedef struct {
    const shtc_tape_line *line;
    int step;
    shtc_breaks *found;
} search;

typedef struct {
    double t, level;
} trial;

void shtc_breaks_insert(shtc_breaks *breaks, double t) {
    int next = 1;
    while (next < breaks->count - 1 && breaks->at[next] < t)
        next++;
    if (breaks->count == SHTC_MAX_BREAKS + 2 ||
        !(t - breaks->at[next - 1] > SHTC_SLIVER && breaks->at[next] - t > SHTC_SLIVER))
        return;
    for (int i = breaks->count++; i > next; i--)
        breaks->at[i] = breaks->at[i - 1];
    breaks->at[next] = t;
}

static trial try_at(const search *work, double t) {
    const shtc_tape_line *line = work->line;
    double position[3] = {line->start[0], line->start[1], line->start[2]};
    position[line->axis] += t * line->length;
    return (trial){t, shtc_tape_level(line->tape, work->step, position)};
}

/* False position, in the form of Anderson and Bjorck. */
static double root_between(const search *work, trial far, trial near, double threshold) {
    far.level -= threshold;
    near.level -= threshold;
    for (int i = 0; i < MOST_ITERATIONS && near.level != 0; i++) {
        double share = near.level / (near.level - far.level);
        share = isfinite(far.level) && isfinite(near.level) ? share : 0.5;
        const double t = near.t + share * (far.t - near.t);
        if (fabs(t - near.t) < SHTC_SLIVER / 1000)
            return t;
        trial next = try_at(work, t);
        next.level -= threshold;
        const double damping = 1 - next.level / near.level;
        if ((next.level < 0) != (near.level < 0))
            far = near;
        else
            far.level *= damping > 0.1 ? damping : 0.5;
        near = next;
    }
    return near.t;
}

static void search_between(const search *work, trial a, trial b) {
    if (!shtc_switch_is_periodic(work->line->tape->steps[work->step].entry.op)) {
        if ((a.level < 0) != (b.level < 0))
            shtc_breaks_insert(work->found, root_between(work, a, b, 0));
        return;
    }
    const double below = floor(fmin(a.level, b.level)), top = fmax(a.level, b.level);
    for (int n = 1; n <= SHTC_MAX_BREAKS && below + n <= top; n++)
        shtc_breaks_insert(work->found, root_between(work, a, b, below + n));
}

/* A level may turn back, as that of x^2 < w^2 does in a thin sheet. A parabola tells where. */
static void search_piece(const search *work, double from, double to) {
    const double inset = SHTC_SLIVER / 4;
    const trial first = try_at(work, from + inset), last = try_at(work, to - inset);
    trial middle = try_at(work, (from + to) / 2);
    const double slope = (last.level - first.level) / 2;
    const double bend = first.level - 2 * middle.level + last.level;
    if (fabs(slope) < fabs(bend))
        middle = try_at(work, middle.t - slope / bend * (last.t - middle.t));
    search_between(work, first, middle);
    search_between(work, last, middle);
}

/* A switch's level is smooth between the crossings of those before it. */
shtc_breaks shtc_breaks_find(const shtc_tape_line *line) {
    shtc_breaks found = {2, {0, 1}};
    for (int step = 0; step < line->tape->count; step++) {
        if (!line->tape->steps[step].is_switch)
            continue;
        const shtc_breaks pieces = found;
        for (int i = 1; i < pieces.count; i++)
            search_piece(&(search){line, step, &found}, pieces.at[i - 1], pieces.at[i]);
    }
    return found;
}
