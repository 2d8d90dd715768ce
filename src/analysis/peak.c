#include "analysis/peak.h"

#include <math.h>
#include <string.h>

/* A line has DENSITY points to the least width. A top is sought within TOP_REACH points of the
 * anchor, and its surroundings reach FOOT_REACH points further. */
enum { DENSITY = 16, TOP_REACH = 12, FOOT_REACH = 24, REACH = TOP_REACH + FOOT_REACH };

static double wrapped(const shtc_domain *domain, int axis, double x) {
    if (axis >= domain->dimension || !shtc_domain_is_periodic(domain, axis))
        return x;
    const double length = domain->upper[axis] - domain->lower[axis];
    return x - length * floor((x - domain->lower[axis]) / length);
}

void shtc_landscape_evaluate(const shtc_landscape *land, int count, double points[][SHTC_AXES],
                             double *values) {
    double at[3][SHTC_MOST_POINTS];
    for (int i = 0; i < count; i++)
        for (int axis = 0; axis < 3; axis++)
            at[axis][i] = wrapped(land->domain, axis, points[i][axis]);
    for (int first = 0, end = 0; first < count; first = end) {
        const double time = points[first][SHTC_TIME_AXIS];
        for (end = first + 1; end < count && points[end][SHTC_TIME_AXIS] == time;)
            end++;
        shtc_formula_evaluate(land->formula, end - first,
                              (const double *const[3]){at[0] + first, at[1] + first, at[2] + first},
                              time, values + first);
    }
    for (int i = 0; land->is_logarithmic && i < count; i++)
        values[i] = log(values[i]);
}

typedef struct {
    const shtc_landscape *land;
    int axis, sign, count;
    double points[SHTC_MOST_POINTS][SHTC_AXES];
    double values[SHTC_MOST_POINTS]; /* times the sign; NaN where the formula is not finite */
} profile;

/* Evenly spaced, and ever closer near the anchor. */
static void survey(profile *line, const double anchor[SHTC_AXES], double finest) {
    double distances[SHTC_MOST_POINTS / 2];
    int count = 0;
    for (; count < REACH; count++)
        distances[count] = (double)(REACH - count) / DENSITY;
    for (; count < SHTC_MOST_POINTS / 2 - 1 && distances[count - 1] > finest; count++)
        distances[count] = distances[count - 1] * M_SQRT1_2;
    line->count = 2 * count + 1;
    for (int i = 0; i < line->count; i++) {
        const double offset = i < count ? -distances[i] : i > count ? distances[2 * count - i] : 0;
        memcpy(line->points[i], anchor, sizeof line->points[i]);
        line->points[i][line->axis] += offset * line->land->least_width[line->axis];
    }
    shtc_landscape_evaluate(line->land, line->count, line->points, line->values);
    for (int i = 0; i < line->count; i++)
        line->values[i] = isfinite(line->values[i]) ? line->sign * line->values[i] : NAN;
}

/* Where the line first falls below a level on one side of the top; NaN if it never does. */
static double crossing(const profile *line, int top, int side, double level) {
    int i = top + side;
    while (i >= 0 && i < line->count && !(line->values[i] < level))
        i += side;
    if (i < 0 || i >= line->count)
        return NAN;
    double point[1][SHTC_AXES], value;
    memcpy(point, line->points[top], sizeof point);
    double inside = line->points[i - side][line->axis], outside = line->points[i][line->axis];
    if (fabs(inside - point[0][line->axis]) > line->land->least_width[line->axis])
        return NAN;
    for (int halving = 0; halving < 12; halving++) {
        point[0][line->axis] = (inside + outside) / 2;
        shtc_landscape_evaluate(line->land, 1, point, &value);
        *(line->sign * value < level ? &outside : &inside) = point[0][line->axis];
    }
    return (inside + outside) / 2;
}

shtc_peak shtc_peak_along(const shtc_landscape *land, const double anchor[SHTC_AXES], int axis,
                          int sign, double finest) {
    profile line;
    line.land = land, line.axis = axis, line.sign = sign;
    survey(&line, anchor, finest);
    int top = line.count / 2;
    for (int i = FOOT_REACH; i < line.count - FOOT_REACH; i++)
        top = line.values[i] > line.values[top] || isnan(line.values[top]) ? i : top;
    double foot = line.values[top];
    for (int i = 0; i < line.count; i++)
        if (fabs(line.points[i][axis] - line.points[top][axis]) <=
                land->least_width[axis] * FOOT_REACH / DENSITY &&
            line.values[i] < foot)
            foot = line.values[i];
    const double level = (line.values[top] + foot) / 2, left = crossing(&line, top, -1, level);
    const double width = isnan(left) ? left : crossing(&line, top, 1, level) - left;
    if (!(width < land->least_width[axis]))
        return (shtc_peak){0};
    shtc_peak peak = {axis, {0}, sign * line.values[top], sign * (line.values[top] - foot), width};
    for (int k = 0; k < SHTC_AXES; k++)
        peak.at[k] = wrapped(land->domain, k, k == axis ? left + width / 2 : anchor[k]);
    return peak;
}

/* A lattice around a peak, with four spacings to the least width. */
enum { RADIUS = 2, EXTENT = 8, SIDE = 2 * EXTENT + 1 };

typedef struct {
    int extent[3];
    bool high[SIDE][SIDE][SIDE]; /* above half the peak's height */
} lattice;

static void fill_lattice(const shtc_landscape *land, const shtc_peak *peak, lattice *near) {
    for (int k = -near->extent[2]; k <= near->extent[2]; k++)
        for (int j = -near->extent[1]; j <= near->extent[1]; j++) {
            double points[SIDE][SHTC_AXES], values[SIDE];
            for (int i = 0; i < SIDE; i++) {
                const int offset[SHTC_AXES] = {i - EXTENT, j, k, 0};
                for (int axis = 0; axis < SHTC_AXES; axis++)
                    points[i][axis] =
                        peak->at[axis] + offset[axis] * land->least_width[axis] / (2 * RADIUS);
            }
            shtc_landscape_evaluate(land, SIDE, points, values);
            for (int i = 0; i < SIDE; i++)
                near->high[EXTENT + k][EXTENT + j][i] =
                    (peak->value - values[i]) / peak->height <= 0.5;
        }
}

static bool holds_ball(const lattice *near, const int centre[3]) {
    int r[3];
    for (int axis = 0; axis < 3; axis++)
        r[axis] = near->extent[axis] ? RADIUS : 0;
    for (int k = -r[2]; k <= r[2]; k++)
        for (int j = -r[1]; j <= r[1]; j++)
            for (int i = -r[0]; i <= r[0]; i++)
                if (i * i + j * j + k * k <= RADIUS * RADIUS &&
                    !near->high[EXTENT + centre[2] + k][EXTENT + centre[1] + j]
                               [EXTENT + centre[0] + i])
                    return false;
    return true;
}

/* It is, if a ball of the least width fits under the formula close by. */
bool shtc_peak_is_edge(const shtc_landscape *land, const shtc_peak *peak) {
    lattice near;
    int most[3], axes = 0, at[3];
    for (int axis = 0; axis < 3; axis++) {
        near.extent[axis] = land->least_width[axis] > 0 ? EXTENT : 0;
        most[axis] = near.extent[axis] ? EXTENT - RADIUS : 0;
        axes += near.extent[axis] > 0;
    }
    if (axes < 2 || peak->axis == SHTC_TIME_AXIS)
        return false;
    fill_lattice(land, peak, &near);
    for (at[2] = -most[2]; at[2] <= most[2]; at[2]++)
        for (at[1] = -most[1]; at[1] <= most[1]; at[1]++)
            for (at[0] = -most[0]; at[0] <= most[0]; at[0]++)
                if (holds_ball(&near, at))
                    return true;
    return false;
}
