#include "grid/delta/panel.h"

#include <math.h>

#include "base/hash.h"

enum { SAMPLES = 5, BISECTIONS = 38, MOST_PIECES = 16 };

/* Sample i of n along an axis. The ends lie just inside, so that a cut along a side is none. */
static double sample(const shtc_panel *self, int axis, int i, int n) {
    const double inset = 1e-10, share = inset + (1 - 2 * inset) * i / (n - 1);
    return self->side[axis].low + share * (self->side[axis].high - self->side[axis].low);
}

/* The sequence of signatures at n samples along an axis, without repetitions, as a hash. */
static uint64_t scan(const shtc_panel *self, int axis, int n, double at[3], int *changes) {
    uint64_t sequence = 0, latest = 0;
    for (int i = 0; i < n; i++) {
        at[axis] = sample(self, axis, i, n);
        const uint64_t signature = shtc_crossings_find(&self->crossings, at);
        if (i == 0 || signature != latest)
            sequence = shtc_hash_mix(sequence + signature + 1);
        *changes += i > 0 && signature != latest;
        latest = signature;
    }
    return sequence;
}

/* Counts the changes within lines along the inner axis, and between them. */
static void scan_lines(const shtc_panel *self, int samples, int lines, int changes[2]) {
    const bool has_outer = self->crossings.support->along_count == 2;
    double at[3] = {0};
    uint64_t latest = 0;
    for (int line = 0; line < (has_outer ? lines : 1); line++) {
        if (has_outer)
            at[self->axis[1]] = sample(self, self->axis[1], line, lines);
        const uint64_t sequence = scan(self, self->axis[0], samples, at, &changes[0]);
        changes[1] += line > 0 && sequence != latest;
        latest = sequence;
    }
}

/* Whether the bounds allow a change among the crossings seen so far. */
static bool may_be_cut(const shtc_panel *self) {
    const shtc_support *support = self->crossings.support;
    for (int b = 0; b < self->crossings.count; b++) {
        const shtc_interval *seen = self->crossings.brackets[b].seen;
        if (seen->low > seen->high)
            continue;
        shtc_support_enclose(support, seen);
        for (int i = 0; i <= support->switch_count; i++) {
            const shtc_node node =
                i < support->switch_count ? support->switches[i] : self->crossings.chart->prevails;
            if (support->bounds[node].low < support->bounds[node].high)
                return true;
        }
    }
    return false;
}

/* The inner integral runs across a cut, so that the outer one is smooth. */
static void orient(shtc_panel *self, int inner_changes) {
    shtc_panel turned = *self;
    turned.axis[0] = self->axis[1];
    turned.axis[1] = self->axis[0];
    int changes[2] = {0};
    scan_lines(&turned, SAMPLES, SAMPLES, changes);
    if (changes[0] > inner_changes)
        *self = turned;
}

bool shtc_panel_inspect(shtc_panel *self) {
    const int along_count = self->crossings.support->along_count;
    int changes[2] = {0};
    for (int k = 0; k < along_count; k++)
        self->axis[k] = self->crossings.chart->along[k];
    if (along_count > 0)
        scan_lines(self, SAMPLES, SAMPLES, changes);
    self->is_cut = changes[0] + changes[1] > 0;
    if (self->is_cut && along_count == 2)
        orient(self, changes[0]);
    if (self->is_cut || along_count == 0 || !may_be_cut(self))
        return true;
    scan_lines(self, along_count == 2 ? 65 : 1025, 2, changes);
    if (along_count == 2) {
        scan_lines(self, 2, 65, changes);
        scan_lines(self, 13, 13, changes);
    }
    return changes[0] + changes[1] == 0;
}

/* Of a point on the inner axis, or of the line through a point on the outer. */
static uint64_t signature_at(const shtc_panel *self, int level, double place, double at[3]) {
    at[self->axis[level]] = place;
    return level == 0 ? shtc_crossings_find(&self->crossings, at)
                      : scan(self, self->axis[0], SAMPLES, at, &(int){0});
}

/* The ends of the smooth pieces of an axis; returns how many pieces there are. */
static int cut(const shtc_panel *self, int level, double at[3], double ends[MOST_PIECES + 1]) {
    const int axis = self->axis[level];
    int count = 0;
    double low = sample(self, axis, 0, SAMPLES);
    uint64_t before = self->is_cut ? signature_at(self, level, low, at) : 0;
    ends[0] = self->side[axis].low;
    for (int i = 1; self->is_cut && i < SAMPLES; i++) {
        const double next = sample(self, axis, i, SAMPLES);
        const uint64_t after = signature_at(self, level, next, at);
        while (before != after && count < MOST_PIECES - 1) {
            double high = next;
            uint64_t beyond = after;
            for (int step = 0; step < BISECTIONS; step++) {
                const double middle = (low + high) / 2;
                const uint64_t found = signature_at(self, level, middle, at);
                *(found == before ? &low : &high) = middle;
                beyond = found == before ? beyond : found;
            }
            ends[++count] = low = high;
            before = beyond;
        }
        low = next;
    }
    ends[++count] = self->side[axis].high;
    return count;
}

typedef struct {
    const shtc_panel *panel;
    const shtc_gauss_rule *rule;
    shtc_panel_visitor *visit;
    void *context;
    double at[3];
} integral;

static void integrate(integral *self, int level, double weight) {
    const shtc_crossings *crossings = &self->panel->crossings;
    if (level < 0) {
        (void)shtc_crossings_find(crossings, self->at);
        for (int b = 0; b < crossings->count; b++)
            if (crossings->brackets[b].signature)
                self->visit(self->context, &crossings->brackets[b],
                            weight * crossings->brackets[b].density);
        return;
    }
    double ends[MOST_PIECES + 1];
    for (int piece = 0, count = cut(self->panel, level, self->at, ends); piece < count; piece++)
        for (int i = 0; i < self->rule->count; i++) {
            const double length = ends[piece + 1] - ends[piece];
            self->at[self->panel->axis[level]] = ends[piece] + self->rule->node[i] * length;
            integrate(self, level - 1, weight * self->rule->weight[i] * length);
        }
}

void shtc_panel_integrate(const shtc_panel *self, const shtc_gauss_rule *rule,
                          shtc_panel_visitor *visit, void *context) {
    integrate(&(integral){self, rule, visit, context, {0}},
              self->crossings.support->along_count - 1, 1);
}

typedef struct {
    double total, densest;
} tally;

/* Each signature has a value of its own, so that a misplaced cut shows. */
static void add_up(void *context, const shtc_bracket *crossing, double weight) {
    tally *own = context;
    own->total += weight * (1 + (double)crossing->signature * 0x1p-64);
    own->densest = fmax(own->densest, crossing->density);
}

double shtc_panel_error(const shtc_panel *self, const shtc_gauss_rule rules[2]) {
    tally sum = {0};
    shtc_panel_integrate(self, &rules[0], add_up, &sum);
    sum.total = -sum.total;
    shtc_panel_integrate(self, &rules[1], add_up, &sum);
    double full = sum.densest;
    for (int k = 0; k < self->crossings.support->along_count; k++)
        full *= self->side[self->axis[k]].high - self->side[self->axis[k]].low;
    return full > 0 ? fabs(sum.total) / full : 0;
}
