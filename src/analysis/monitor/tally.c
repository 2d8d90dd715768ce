#include "analysis/monitor/tally.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/rows.h"

shtc_status shtc_tally_create(const shtc_tally_spec *spec, shtc_tally *tally, shtc_error *error) {
    *tally = (shtc_tally){
        .spec = *spec,
        .factors = calloc(SHTC_HISTORY * (size_t)shtc_tally_totals(spec), sizeof(double))};
    return tally->factors ? SHTC_OK : shtc_fail_memory(error);
}

void shtc_tally_destroy(shtc_tally *tally) {
    free(tally->factors);
}

void shtc_tally_thin(shtc_tally *tally, double highest) {
    enum { SAMPLES_IN_A_PERIOD = 16 }; /* for the cubics at the window's ends */
    double own = 0;
    for (int f = 0; f < tally->spec.frequency_count; f++)
        own = fmax(own, tally->spec.frequencies[f]);
    if (tally->spec.statistic == SHTC_TRANSFORM && highest > 0)
        tally->clock.interval = 1 / fmax(own + highest, SAMPLES_IN_A_PERIOD * own);
}

bool shtc_tally_is_due(const shtc_tally *tally, double time, double dt) {
    const shtc_tally_clock *clock = &tally->clock;
    if (clock->samples == 0)
        return time + SHTC_HISTORY * dt >= tally->spec.start && time < tally->spec.end;
    const double since = time - clock->times[SHTC_HISTORY - 1];
    return since > 0 && since + dt > clock->interval && clock->weighed < tally->spec.end;
}

/* Lagrange's weight of each of `count` nodes at a time, times a factor, is added to `weights`. */
static void add_basis(const double *nodes, int count, double time, double factor, double *weights) {
    for (int j = 0; j < count; j++) {
        double weight = factor;
        for (int other = 0; other < count; other++)
            weight *= other == j ? 1 : (time - nodes[other]) / (nodes[j] - nodes[other]);
        weights[j] += weight;
    }
}

/* From the clock's `weighed` to `until`, within the window, by Gauss's rule of two points. */
static void add_weights(const shtc_tally *tally, const double *nodes, int count, double until,
                        double *weights) {
    const double from = fmax(tally->clock.weighed, tally->spec.start),
                 length = fmin(until, tally->spec.end) - from;
    for (int side = -1; length > 0 && side <= 1; side += 2)
        add_basis(nodes, count, from + length * (0.5 + side / sqrt(12)), length / 2, weights);
}

static int kept_samples(const shtc_tally_clock *clock) {
    return clock->samples < SHTC_HISTORY ? (int)clock->samples : SHTC_HISTORY;
}

static void set_factors(const shtc_tally_spec *spec, double time, double weight, double *factors) {
    factors[0] = weight;
    for (int f = 0; spec->statistic == SHTC_TRANSFORM && f < spec->frequency_count; f++) {
        const double phase = 2 * M_PI * spec->frequencies[f] * time;
        factors[2 * f] = weight * cos(phase);
        factors[2 * f + 1] = weight * sin(phase);
    }
}

/* A maximum looks at the parabola through the last three samples: at both ends of what the last
 * step has of the window, and at its peak. */
static void plan_maximum(shtc_tally *tally) {
    const double *t = tally->clock.times;
    const int count = kept_samples(&tally->clock), skipped = SHTC_HISTORY - count;
    const double ends[2] = {fmax(t[count > 1 ? 1 : 2], tally->spec.start),
                            fmin(t[2], tally->spec.end)};
    memset(tally->ends, 0, sizeof tally->ends);
    for (int side = 0; ends[0] <= ends[1] && side < 2; side++)
        add_basis(t + skipped, count, ends[side], 1, tally->ends[side] + skipped);
    for (int j = 0; j < 3; j++) {
        const double a = t[(j + 1) % 3], b = t[(j + 2) % 3],
                     scale = skipped ? 0 : 1 / ((t[j] - a) * (t[j] - b));
        tally->slope[j] = scale * (2 * t[1] - a - b);
        tally->curvature[j] = 2 * scale;
    }
    tally->peak_range[0] = tally->spec.start - t[1];
    tally->peak_range[1] = tally->spec.end - t[1];
}

void shtc_tally_tick(shtc_tally *tally, double time) {
    shtc_tally_clock *clock = &tally->clock;
    const double nodes[] = {clock->times[0], clock->times[1], clock->times[2], time};
    double weights[] = {clock->weights[0], clock->weights[1], clock->weights[2], 0};
    if (clock->samples == 0)
        clock->first = clock->weighed = time;
    if (clock->samples >= SHTC_HISTORY) {
        add_weights(tally, nodes, SHTC_HISTORY + 1, nodes[2], weights);
        clock->weighed = nodes[2];
    }
    set_factors(&tally->spec, nodes[0], weights[0], tally->factors);
    memcpy(clock->times, nodes + 1, sizeof clock->times);
    memcpy(clock->weights, weights + 1, sizeof clock->weights);
    clock->samples++;
    if (tally->spec.statistic == SHTC_MAXIMUM)
        plan_maximum(tally);
}

SHTC_KERNEL static void add_multiple(int count, double value, const double *factors,
                                     double *totals) {
#pragma omp simd
    for (int i = 0; i < count; i++)
        totals[i] += value * factors[i];
}

static double combine(const double weights[3], const double *y) {
    return weights[0] * y[0] + weights[1] * y[1] + weights[2] * y[2];
}

static double larger(double a, double b) {
    return fabs(b) > a || isnan(b) ? fabs(b) : a;
}

static double largest_of(const shtc_tally *tally, const double *y, double largest) {
    largest = larger(larger(largest, combine(tally->ends[0], y)), combine(tally->ends[1], y));
    if (!(fabs(y[1]) > fabs(y[0]) && fabs(y[1]) >= fabs(y[2])))
        return largest;
    const double slope = combine(tally->slope, y), delay = -slope / combine(tally->curvature, y);
    return delay >= tally->peak_range[0] && delay <= tally->peak_range[1]
               ? larger(largest, y[1] + slope * delay / 2)
               : largest;
}

void shtc_tally_add(const shtc_tally *tally, int count, const double *values, ptrdiff_t value_step,
                    double *entries, ptrdiff_t entry_step) {
    const shtc_statistic statistic = tally->spec.statistic;
    for (int i = 0; i < count; i++, entries += entry_step) {
        const double oldest = entries[0];
        entries[0] = entries[1];
        entries[1] = entries[2];
        entries[2] = values[i * value_step];
        if (statistic == SHTC_MAXIMUM)
            entries[SHTC_HISTORY] = largest_of(tally, entries, entries[SHTC_HISTORY]);
        else if (statistic == SHTC_MEAN_SQUARE)
            entries[SHTC_HISTORY] += tally->factors[0] * oldest * oldest;
        else if (oldest != 0)
            add_multiple(2 * tally->spec.frequency_count, oldest, tally->factors,
                         entries + SHTC_HISTORY);
    }
}

void shtc_tally_conclude(shtc_tally *tally, double time) {
    shtc_tally_clock clock = tally->clock;
    const int count = kept_samples(&clock), skipped = SHTC_HISTORY - count;
    add_weights(tally, clock.times + skipped, count, time, clock.weights + skipped);
    for (int j = 0; j < SHTC_HISTORY; j++)
        set_factors(&tally->spec, clock.times[j], clock.weights[j],
                    tally->factors + j * shtc_tally_totals(&tally->spec));
}

double shtc_tally_read(const shtc_tally *tally, const double *entry, int total) {
    const shtc_tally_spec *spec = &tally->spec;
    double sum = entry[SHTC_HISTORY + total];
    for (int j = 0; spec->statistic != SHTC_MAXIMUM && j < SHTC_HISTORY; j++)
        sum += tally->factors[j * shtc_tally_totals(spec) + total] * entry[j] *
               (spec->statistic == SHTC_MEAN_SQUARE ? entry[j] : 1);
    if (spec->statistic != SHTC_MEAN_SQUARE)
        return sum;
    const double duration = fmin(tally->clock.times[SHTC_HISTORY - 1], spec->end) -
                            fmax(tally->clock.first, spec->start);
    return duration > 0 && !(sum <= 0) ? sum / duration : 0;
}
