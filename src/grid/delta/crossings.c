#include "grid/delta/crossings.h"

#include <math.h>
#include <string.h>

#include "base/hash.h"

/* In cells, or in the box's size if that is less. A formula that loses digits may never settle, and
 * then a rough root must do. */
static const double SETTLED = 1e-9, ROUGH = 1e-5, DISTINCT = 1e-8;

/* Of the slopes, filled up with the identity, and with `column` replaced by the arguments. */
static double determinant(const shtc_crossings *self, int column) {
    const shtc_support *support = self->support;
    if (support->across_count == 1)
        return support->values[column == 0 ? support->argument[0]
                                           : support->slope[0][self->chart->across[0]]];
    double m[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (int i = 0; i < support->across_count; i++)
        for (int k = 0; k < support->across_count; k++)
            m[i][k] = support->values[k == column ? support->argument[i]
                                                  : support->slope[i][self->chart->across[k]]];
    return m[0][0] * (m[1][1] * m[2][2] - m[1][2] * m[2][1]) -
           m[0][1] * (m[1][0] * m[2][2] - m[1][2] * m[2][0]) +
           m[0][2] * (m[1][0] * m[2][1] - m[1][1] * m[2][0]);
}

/* Newton's method by Cramer's rule, held inside the box. */
static bool solve(const shtc_crossings *self, shtc_bracket *bracket) {
    enum { MOST_STEPS = 40 };
    const shtc_support *support = self->support;
    for (int step = 1;; step++) {
        shtc_support_evaluate(support, support->for_slopes, bracket->at);
        const double slope = determinant(self, -1);
        double wanted = 0, moved = 0, size = 0;
        bracket->density = 1 / fabs(slope);
        for (int k = 0; k < support->across_count; k++) {
            const int axis = self->chart->across[k];
            const double h = support->spacing[axis], old = bracket->at[axis];
            const double cells = determinant(self, k) / slope;
            bracket->at[axis] =
                fmin(fmax(old - cells * h, bracket->box[axis].low), bracket->box[axis].high);
            wanted += fabs(cells) <= support->grain / h ? 0 : fabs(cells);
            moved += fabs(bracket->at[axis] - old) / h;
            size += (bracket->box[axis].high - bracket->box[axis].low) / h;
            bracket->density *= h;
        }
        if (wanted <= (step < MOST_STEPS ? SETTLED : ROUGH) * (size < 1 ? size : 1))
            return true;
        if (!(moved > 1e-3 * wanted) || step == MOST_STEPS)
            return false;
    }
}

/* Two boxes may share a root on their border, and so do the ends of a periodic axis. */
static bool repeats(const shtc_crossings *self, const shtc_bracket *bracket) {
    const shtc_domain *domain = self->support->domain;
    for (const shtc_bracket *other = self->brackets; other < bracket; other++) {
        bool is_same = other->is_crossed;
        for (int axis = 0; is_same && axis < domain->dimension; axis++) {
            double distance = fabs(bracket->at[axis] - other->at[axis]);
            if (shtc_domain_is_periodic(domain, axis))
                distance = fmin(distance, domain->upper[axis] - domain->lower[axis] - distance);
            is_same = distance <= DISTINCT * self->support->spacing[axis] + self->support->grain;
        }
        if (is_same)
            return true;
    }
    return false;
}

/* Switches are read just beside the support, since the edge of a condition may lie in it. */
static uint64_t sign(const shtc_crossings *self, shtc_bracket *bracket) {
    static const double aside[3] = {1, 0.7548776662466927, 0.5698402909980532};
    const shtc_support *support = self->support;
    double at[3];
    for (int axis = 0; axis < 3; axis++) {
        shtc_interval *seen = &bracket->seen[axis];
        at[axis] = bracket->at[axis] + aside[axis] * support->grain;
        *seen = (shtc_interval){fmin(seen->low, at[axis]), fmax(seen->high, at[axis])};
    }
    const double *values = support->values;
    shtc_support_evaluate(support, support->for_charts, bracket->at);
    bracket->is_in_chart = values[self->chart->prevails] != 0;
    uint64_t signature = shtc_hash_mix(1U + (values[self->chart->beats[0]] != 0) +
                                       2U * (values[self->chart->beats[1]] != 0));
    shtc_support_evaluate(support, support->for_switches, at);
    for (int i = 0; i < support->switch_count; i++) {
        const double value = values[support->switches[i]] + 0.0; /* no negative zero */
        uint64_t bits;
        memcpy(&bits, &value, sizeof bits);
        signature = shtc_hash_mix(signature + bits);
    }
    return signature;
}

uint64_t shtc_crossings_find(const shtc_crossings *self, const double at[3]) {
    uint64_t sum = 0;
    for (shtc_bracket *bracket = self->brackets; bracket < self->brackets + self->count;
         bracket++) {
        for (int k = 0; k < self->support->along_count; k++)
            bracket->at[self->chart->along[k]] = at[self->chart->along[k]];
        bracket->is_crossed = solve(self, bracket) && !repeats(self, bracket);
        bracket->is_in_chart = false;
        bracket->signature = bracket->is_crossed ? sign(self, bracket) : 0;
        sum += bracket->signature;
    }
    return sum;
}
