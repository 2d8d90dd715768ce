#include "medium/cut.h"

#include <math.h>

#include "medium/breaks.h"

static const double GAUSS[2] = {0.21132486540518713, 0.78867513459481287};

typedef struct {
    const shtc_tape *tape;
    const shtc_cut_box *box;
    const int *axes; /* from the innermost out */
    double *at;      /* the present point, followed by room for the quantities */
    shtc_mixture *parts;
} integral;

static void locate(const shtc_cut_box *box, const double at[3], double position[3]) {
    for (int axis = 0; axis < 3; axis++)
        position[axis] = box->corner[axis] + at[axis] * box->size[axis];
}

/* Along the axis of a level, on every edge of the levels within it. */
static shtc_breaks breaks_of(const integral *work, int level) {
    const int axis = work->axes[level];
    shtc_tape_line line = {work->tape, .length = work->box->size[axis], .axis = axis};
    shtc_breaks all = {2, {0, 1}};
    work->at[axis] = 0;
    for (int edge = 0; edge < 1 << level; edge++) {
        for (int inner = 0; inner < level; inner++)
            work->at[work->axes[inner]] = edge >> inner & 1 ? 1 - SHTC_SLIVER : SHTC_SLIVER;
        locate(work->box, work->at, line.start);
        const shtc_breaks own = shtc_breaks_find(&line);
        for (int i = 1; i < own.count - 1; i++)
            shtc_breaks_insert(&all, own.at[i]);
    }
    return all;
}

static void over_line(const integral *work, double weight) {
    const shtc_breaks breaks = breaks_of(work, 0);
    for (int i = 1; i < breaks.count; i++) {
        double position[3];
        work->at[work->axes[0]] = (breaks.at[i - 1] + breaks.at[i]) / 2;
        locate(work->box, work->at, position);
        const shtc_phase phase = shtc_tape_evaluate(work->tape, position, work->at + 3);
        shtc_mixture_add(work->parts, phase, weight * (breaks.at[i] - breaks.at[i - 1]), work->at);
    }
}

static void over_level(const integral *work, int level, double weight,
                       void (*within)(const integral *, double)) {
    const shtc_breaks breaks = breaks_of(work, level);
    for (int i = 1; i < breaks.count; i++)
        for (int g = 0; g < 2; g++) {
            const double length = breaks.at[i] - breaks.at[i - 1];
            work->at[work->axes[level]] = breaks.at[i - 1] + GAUSS[g] * length;
            within(work, weight * length / 2);
        }
}

static void over_plane(const integral *work, double weight) {
    over_level(work, 1, weight, over_line);
}

static void over_volume(const integral *work, double weight) {
    over_level(work, 2, weight, over_plane);
}

/* How squarely each axis meets the surfaces. */
static void measure_steepness(const shtc_tape *tape, const shtc_cut_box *box, double steepness[3]) {
    for (int step = 0; step < tape->count; step++) {
        double squares[3] = {0}, sum = 0;
        for (int axis = 0; tape->steps[step].is_switch && axis < box->dimension && axis < 3;
             axis++) {
            double at[3] = {0.5, 0.5, 0.5}, position[3], rise = 0;
            for (int side = -1; side <= 1; side += 2) {
                at[axis] = 0.5 + 0.25 * side;
                locate(box, at, position);
                rise += side * shtc_tape_level(tape, step, position);
            }
            sum += squares[axis] = rise * rise;
        }
        for (int axis = 0; sum > 0 && isfinite(sum) && axis < 3; axis++)
            steepness[axis] += squares[axis] / sum;
    }
}

/* The steepest axis goes innermost. Where axes tie, all their orders count, to keep symmetry. */
static bool is_fit(const int axes[3], int dimension, const double steepness[3]) {
    for (int level = 1; level < 3; level++)
        if (level < dimension ? steepness[axes[level]] > steepness[axes[level - 1]] + SHTC_SLIVER
                              : axes[level] != level)
            return false;
    return true;
}

void shtc_cut(const shtc_tape *tape, const shtc_cut_box *box, double *room, shtc_mixture *parts) {
    static const int orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                     {2, 0, 1}, {1, 2, 0}, {2, 1, 0}};
    static void (*const over[])(const integral *, double) = {over_line, over_plane, over_volume};
    double steepness[3] = {0};
    measure_steepness(tape, box, steepness);
    int count = 0;
    for (int i = 0; i < 6; i++)
        count += is_fit(orders[i], box->dimension, steepness);
    parts->count = 0;
    room[0] = room[1] = room[2] = 0.5;
    for (int i = 0; i < 6; i++)
        if (is_fit(orders[i], box->dimension, steepness))
            over[box->dimension - 1](&(integral){tape, box, orders[i], room, parts}, 1.0 / count);
}
