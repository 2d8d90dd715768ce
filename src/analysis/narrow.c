/* Each descent halves a box again and again, and tends to keep the half over which the formula's
 * bounds lie further apart. A narrow feature keeps them apart however small the box, so it draws
 * descents to itself. Where one ends, the formula's values decide whether there is a peak. */
#include "analysis/narrow.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CORNERS = 1 << SHTC_AXES, RANGE_SAMPLES = 64 };

static const double least_height = 0.05; /* of the range */

/* Sizes of a box, over the least width. Next to a pole a formula may be all round-off. */
static const double small = 1.0 / 32, smallest_at_pole = 0x1p-10, smallest = 0x1p-36;

typedef struct {
    const shtc_narrow_search *search;
    shtc_landscape land;
    shtc_interval whole[SHTC_AXES], *room;
    shtc_interval seen; /* the range of the formula's values so far */
    uint64_t seed;
    shtc_narrow_features found;
} explorer;

/* Uniform in [0, 1), by Knuth's linear congruence. */
static double draw(explorer *self) {
    self->seed = self->seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (double)(self->seed >> 11) * 0x1p-53;
}

static double extent(shtc_interval a) {
    return a.high - a.low;
}

static void take_in(shtc_interval *range, double value) {
    if (isfinite(value))
        *range = (shtc_interval){fmin(range->low, value), fmax(range->high, value)};
}

static void lay_out(explorer *self) {
    const shtc_narrow_search *search = self->search;
    const shtc_domain *domain = search->domain;
    bool used[SHTC_AXES] = {false};
    for (shtc_node n = 0; n <= search->root; n++)
        if (search->graph->nodes[n].op == SHTC_OP_INPUT)
            used[shtc_input_axis(&search->graph->nodes[n])] = true;
    for (int axis = 0; axis < 3; axis++) {
        const double middle = (domain->lower[axis] + domain->upper[axis]) / 2;
        self->whole[axis] = (shtc_interval){middle, middle};
        if (!used[axis] || domain->cells[axis] == 1)
            continue;
        self->whole[axis] = (shtc_interval){domain->lower[axis], domain->upper[axis]};
        self->land.least_width[axis] = search->least_cells * shtc_domain_spacing(domain, axis);
    }
    self->whole[SHTC_TIME_AXIS] = search->times;
    if (used[SHTC_TIME_AXIS])
        self->land.least_width[SHTC_TIME_AXIS] =
            search->least_duration > 0 ? search->least_duration : 1e-3 * extent(search->times);
}

static void sample_range(explorer *self) {
    double points[RANGE_SAMPLES][SHTC_AXES], values[RANGE_SAMPLES];
    for (int i = 0; i < RANGE_SAMPLES; i++)
        for (int axis = 0; axis < SHTC_AXES; axis++)
            points[i][axis] = self->whole[axis].low + draw(self) * extent(self->whole[axis]);
    shtc_landscape_evaluate(&self->land, RANGE_SAMPLES, points, values);
    for (int i = 0; i < RANGE_SAMPLES; i++)
        take_in(&self->seen, values[i]);
}

typedef struct {
    shtc_interval box[SHTC_AXES];
    double variation; /* of the formula's bounds */
} region;

/* Returns its size over the least width, or 0 if no axis matters. */
static double longest_side(const explorer *self, const region *here, int *axis) {
    double longest = 0;
    for (int k = 0; k < SHTC_AXES; k++) {
        const double unit = self->land.least_width[k];
        if (unit > 0 && extent(here->box[k]) / unit > longest * 1.001) {
            longest = extent(here->box[k]) / unit;
            *axis = k;
        }
    }
    return longest;
}

/* The cut is off the middle, which is where formulas like to have their edges. */
static region halve(explorer *self, const region *here, int axis) {
    const shtc_narrow_search *search = self->search;
    region parts[2] = {*here, *here};
    parts[0].box[axis].high = parts[1].box[axis].low =
        here->box[axis].low + (0.4 + 0.2 * draw(self)) * extent(here->box[axis]);
    for (int i = 0; i < 2; i++) {
        const shtc_interval bounds =
            shtc_interval_enclose(search->graph, search->root, parts[i].box, self->room);
        parts[i].variation =
            self->land.is_logarithmic ? log(bounds.high / fmax(bounds.low, 0)) : extent(bounds);
    }
    const double ratio = parts[0].variation / parts[1].variation;
    const double odds = isinf(parts[0].variation + parts[1].variation) ? 1 : ratio * ratio;
    return parts[isnan(odds) ? draw(self) < 0.5 : draw(self) * (1 + odds) < 1];
}

/* Finds the lowest and the highest corner, and returns their difference. */
static double try_corners(explorer *self, const region *here, double anchors[2][SHTC_AXES]) {
    double points[CORNERS][SHTC_AXES], values[CORNERS];
    for (int i = 0; i < CORNERS; i++)
        for (int axis = 0; axis < SHTC_AXES; axis++)
            points[i][axis] = i >> axis & 1 ? here->box[axis].high : here->box[axis].low;
    shtc_landscape_evaluate(&self->land, CORNERS, points, values);
    int lowest = 0, highest = 0;
    for (int i = 0; i < CORNERS; i++) {
        take_in(&self->seen, values[i]);
        lowest = values[i] < values[lowest] ? i : lowest;
        highest = values[i] > values[highest] ? i : highest;
    }
    memcpy(anchors[0], points[lowest], sizeof points[0]);
    memcpy(anchors[1], points[highest], sizeof points[0]);
    return values[highest] - values[lowest];
}

static void judge(explorer *self, const double anchor[SHTC_AXES], int sign, double size) {
    const int axes = self->search->least_duration > 0 ? SHTC_AXES : 3;
    for (int axis = 0; axis < axes; axis++) {
        if (self->land.least_width[axis] == 0)
            continue;
        const shtc_peak peak = shtc_peak_along(&self->land, anchor, axis, sign, size);
        shtc_peak *best = axis == SHTC_TIME_AXIS ? &self->found.in_time : &self->found.in_space;
        /* Among peaks that are much alike, round-off must not choose. */
        const bool is_taller = fabs(peak.height) > 1.1 * fabs(best->height);
        if (is_taller && fabs(peak.height) > 1e-9 * fabs(peak.value) &&
            !shtc_peak_is_edge(&self->land, &peak))
            *best = peak;
    }
}

/* A formula such as x == 0 has its feature on a point of the grid, and nowhere around it. */
static void judge_nearest_point(explorer *self, double anchor[SHTC_AXES], shtc_place place) {
    const shtc_domain *domain = self->search->domain;
    for (int axis = 0; axis < domain->dimension; axis++) {
        const double cells = (anchor[axis] - shtc_domain_coordinate(domain, place, axis, 0)) /
                             shtc_domain_spacing(domain, axis);
        anchor[axis] = shtc_domain_coordinate(domain, place, axis, (int)lround(cells));
    }
    judge(self, anchor, 1, small);
    judge(self, anchor, -1, small);
}

static void descend(explorer *self) {
    region here = {.variation = INFINITY};
    memcpy(here.box, self->whole, sizeof here.box);
    double anchors[2][SHTC_AXES], size, next_try = small;
    for (int axis = 0, cuts = 0;; here = halve(self, &here, axis), cuts++) {
        size = longest_side(self, &here, &axis);
        const double matters = least_height * extent(self->seen) * fmin(fmax(size, small), 1) / 2;
        if (here.variation <= fmax(matters, 0))
            return;
        if (size > next_try && cuts < 400) /* coordinates may run out of digits */
            continue;
        next_try = size / 4;
        if (try_corners(self, &here, anchors) >= here.variation / 4 ||
            (isinf(here.variation) && size < smallest_at_pole))
            break;
        if (size < smallest || cuts >= 400) {
            judge_nearest_point(self, anchors[0], SHTC_CELLS);
            judge_nearest_point(self, anchors[1], SHTC_VERTICES);
            return;
        }
    }
    judge(self, anchors[0], -1, size);
    judge(self, anchors[1], 1, size);
}

/* More for a larger grid, whose run can afford them, and fewer for a very long formula. */
static int descent_count(const shtc_narrow_search *search) {
    const double cells = (double)shtc_domain_cell_count(search->domain);
    return (int)fmax(4, fmin(fmin(16 + sqrt(cells) / 4, 512), 1e5 / (search->root + 1)));
}

static shtc_narrow_features explore(const shtc_narrow_search *search, bool is_logarithmic,
                                    shtc_interval *range) {
    explorer self = {.search = search,
                     .land = {search->formula, search->domain, {0}, is_logarithmic},
                     .room = calloc((size_t)search->root + 1, sizeof(shtc_interval)),
                     .seen = {INFINITY, -INFINITY}};
    lay_out(&self);
    sample_range(&self);
    const bool varies = shtc_graph_depends(search->graph, search->root, ~0U);
    for (int i = 0; self.room && varies && i < descent_count(search); i++)
        descend(&self);
    free(self.room);
    *range = self.seen;
    const double least = least_height * extent(self.seen);
    return (shtc_narrow_features){
        fabs(self.found.in_space.height) >= least ? self.found.in_space : (shtc_peak){0},
        fabs(self.found.in_time.height) >= least ? self.found.in_time : (shtc_peak){0}};
}

shtc_narrow_features shtc_narrow_find(const shtc_narrow_search *search) {
    shtc_interval range;
    const shtc_narrow_features found = explore(search, false, &range);
    const bool may_dwarf = range.low > 0 && range.high > 10 * range.low;
    return search->counts_ratios && may_dwarf && found.in_space.height == 0
               ? explore(search, true, &range)
               : found;
}
