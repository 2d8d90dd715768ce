#include "grid/delta/panel.h"

#include <math.h>

#include "base/hash.h"

/* Two cuts are told apart to 2^-GLANCES of the samples' distance, and placed to 2^-BISECTIONS. */
enum { SAMPLES = 5, GLANCES = 10, BISECTIONS = 28 };

/* Sample i of n along an axis. The ends lie just inside, so that a cut along a side is none. */
static double sample(const shtc_panel *self, int axis, int i, int n) {
    const double inset = 1e-10, share = inset + (1 - 2 * inset) * i / (n - 1);
    return self->side[axis].low + share * (self->side[axis].high - self->side[axis].low);
}

typedef struct {
    int level; /* 0 along the inner axis, whose signatures are of points; 1 for those of lines */
    int samples, bisections;
} search;

static uint64_t scan(const shtc_panel *self, search how, double at[3], shtc_pieces *pieces);

static uint64_t signature_at(const shtc_panel *self, int level, double place, double at[3]) {
    shtc_pieces unused;
    at[self->axis[level]] = place;
    return level == 0 ? shtc_crossings_find(&self->crossings, at)
                      : scan(self, (search){0, SAMPLES, GLANCES}, at, &unused);
}

/* Cuts an axis where the signature changes, and returns a hash of the pieces' signatures. */
static uint64_t scan(const shtc_panel *self, search how, double at[3], shtc_pieces *pieces) {
    const int axis = self->axis[how.level];
    double low = sample(self, axis, 0, 2);
    uint64_t before = how.samples ? signature_at(self, how.level, low, at) : 0, sequence = before;
    const uint64_t first = before;
    pieces->count = 0;
    pieces->returns = false;
    pieces->ends[0] = self->side[axis].low;
    for (int i = 1; i < how.samples; i++) {
        const double next = sample(self, axis, i, how.samples);
        const uint64_t after = signature_at(self, how.level, next, at);
        while (before != after && pieces->count < SHTC_MOST_PIECES - 1) {
            double high = next;
            uint64_t beyond = after;
            for (int step = 0; step < how.bisections; step++) {
                const double middle = (low + high) / 2;
                const uint64_t found = signature_at(self, how.level, middle, at);
                *(found == before ? &low : &high) = middle;
                beyond = found == before ? beyond : found;
            }
            pieces->ends[++pieces->count] = (low + high) / 2;
            low = high;
            before = beyond;
            pieces->returns = pieces->returns || before == first;
            sequence = shtc_hash_mix(sequence) + before;
        }
        low = next;
    }
    pieces->ends[++pieces->count] = self->side[axis].high;
    return sequence;
}

static void cut(const shtc_panel *self, int level, double at[3], shtc_pieces *pieces) {
    (void)scan(self, (search){level, self->is_cut ? SAMPLES : 0, BISECTIONS}, at, pieces);
}

/* Of the signature, on a lattice. */
typedef struct {
    int within, between; /* lines along the inner axis */
    bool has_strip;      /* which may grow too thin for the samples */
} changes;

static void scan_lines(const shtc_panel *self, int samples, int lines, changes *found) {
    const bool has_outer = self->crossings.support->along_count == 2;
    double at[3] = {0};
    uint64_t latest = 0;
    for (int line = 0; line < (has_outer ? lines : 1); line++) {
        if (has_outer)
            at[self->axis[1]] = sample(self, self->axis[1], line, lines);
        shtc_pieces pieces;
        const uint64_t sequence = scan(self, (search){0, samples, 0}, at, &pieces);
        found->within += pieces.count - 1;
        found->between += line > 0 && sequence != latest;
        found->has_strip = found->has_strip || pieces.returns;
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
static void orient(shtc_panel *self, changes *found) {
    shtc_panel turned = *self;
    turned.axis[0] = self->axis[1];
    turned.axis[1] = self->axis[0];
    changes other = {0};
    scan_lines(&turned, SAMPLES, SAMPLES, &other);
    found->has_strip = found->has_strip || other.has_strip;
    if (other.within > found->within)
        *self = turned;
}

/* Looks closely along the sides, where a cut would enter, and less so inside. */
static bool hides_a_cut(const shtc_panel *self) {
    changes found = {0};
    if (self->crossings.support->along_count == 1) {
        scan_lines(self, 1025, 1, &found);
    } else {
        scan_lines(self, 65, 2, &found);
        scan_lines(self, 2, 65, &found);
        scan_lines(self, 13, 13, &found);
    }
    return found.within + found.between > 0;
}

bool shtc_panel_inspect(shtc_panel *self) {
    const int along_count = self->crossings.support->along_count;
    if (along_count == 0)
        return true;
    for (int k = 0; k < along_count; k++)
        self->axis[k] = self->crossings.chart->along[k];
    changes found = {0};
    scan_lines(self, SAMPLES, SAMPLES, &found);
    self->is_cut = found.within + found.between > 0;
    if (self->is_cut && along_count == 2)
        orient(self, &found);
    cut(self, along_count - 1, (double[3]){0}, &self->outermost);
    return self->is_cut ? !found.has_strip : !(may_be_cut(self) && hides_a_cut(self));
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
            if (crossings->brackets[b].is_in_chart)
                self->visit(self->context, &crossings->brackets[b],
                            weight * crossings->brackets[b].density);
        return;
    }
    shtc_pieces pieces = self->panel->outermost;
    if (level < crossings->support->along_count - 1)
        cut(self->panel, level, self->at, &pieces);
    const double *ends = pieces.ends;
    for (int piece = 0; piece < pieces.count; piece++)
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
