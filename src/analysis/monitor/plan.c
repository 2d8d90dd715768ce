#include "analysis/monitor/plan.h"

#include <math.h>

#include "analysis/sampler.h"

static shtc_place place_of(const shtc_problem *problem, int c) {
    return problem->method.name == SHTC_SIMM && c >= problem->system->cell_count ? SHTC_VERTICES
                                                                                 : SHTC_CELLS;
}

static shtc_offset offset_of(const shtc_problem *problem, int c) {
    return problem->method.name == SHTC_FDTD
               ? shtc_yee_offset(problem->system, c, problem->domain.dimension)
               : shtc_offset_of(place_of(problem, c));
}

/* The points within a range of an axis, and `margin` more on either side. An interpolation that
 * shifts inwards at a wall reaches twice as far. */
static void cover(const shtc_domain *domain, shtc_monitor_part *part, int axis,
                  const shtc_monitor_spec *spec, int margin) {
    const int points = shtc_domain_points(domain, part->place, axis);
    const double origin =
        shtc_domain_coordinate(domain, shtc_place_along(part->offset, axis), axis, 0);
    int low = (int)floor((spec->lower[axis] - origin) / shtc_domain_spacing(domain, axis)) - margin;
    int high = (int)ceil((spec->upper[axis] - origin) / shtc_domain_spacing(domain, axis)) + margin;
    const bool wraps = shtc_domain_is_periodic(domain, axis) && (low < 0 || high >= points);
    const int least = 2 * margin + 2;
    high = low < 0 && high < least ? least : high;
    low = high >= points && low > points - least ? points - least : low;
    part->box.start[axis] = wraps || low < 0 ? 0 : low;
    part->box.size[axis] = (wraps || high >= points ? points : high + 1) - part->box.start[axis];
}

static int plan_map(const shtc_problem *problem, const shtc_monitor_spec *spec,
                    shtc_monitor_part *parts) {
    int count = 0;
    for (int are_duals = 0; are_duals < 2; are_duals++)
        SHTC_FOR_SET(c, are_duals ? spec->duals : spec->states) {
            shtc_monitor_part *part = &parts[count++];
            *part = (shtc_monitor_part){place_of(problem, c),
                                        offset_of(problem, c),
                                        {{0}, {1, 1, 1}},
                                        shtc_set_of(c, 1),
                                        .are_duals = are_duals};
            for (int axis = 0; axis < problem->domain.dimension; axis++) {
                const bool is_centred =
                    problem->method.name == SHTC_FDTD && part->offset >> axis & 1U;
                cover(&problem->domain, part, axis, spec,
                      is_centred ? problem->method.order / 2 : 0);
            }
        }
    return count;
}

/* On Yee's grid the two duals of a term share their points along the face. Otherwise the cells
 * serve. */
static int plan_face(const shtc_problem *problem, const shtc_monitor_spec *spec,
                     shtc_monitor_part face, shtc_monitor_part *parts) {
    const shtc_domain *domain = &problem->domain;
    const shtc_operator *terms = &problem->system->derivatives;
    const int cell =
        (int)((face.position - domain->lower[face.axis]) / shtc_domain_spacing(domain, face.axis));
    face.box = (shtc_box){{0}, {1, 1, 1}};
    face.box.start[face.axis] =
        cell < domain->cells[face.axis] ? cell : domain->cells[face.axis] - 1;
    int count = 0;
    for (face.offset = 0; face.offset < SHTC_OFFSET_COUNT; face.offset++) {
        face.components = 0;
        for (const shtc_term *term = terms->terms; term < terms->terms + terms->term_count;
             term++) {
            const shtc_offset along = problem->method.name == SHTC_FDTD
                                          ? offset_of(problem, term->row) & ~(1U << face.axis)
                                          : 0;
            face.components |=
                term->axis == face.axis && along == face.offset ? shtc_set_of(term->row, 1) : 0;
        }
        for (int axis = 0; axis < domain->dimension; axis++)
            if (axis != face.axis)
                cover(domain, &face, axis, spec, problem->method.order / 2 - 1);
        if (face.components)
            parts[count++] = face;
    }
    return count;
}

int shtc_monitor_plan(const shtc_problem *problem, const shtc_monitor_spec *spec,
                      shtc_monitor_part parts[SHTC_MAX_MONITOR_PARTS]) {
    if (spec->flux == SHTC_NO_FLUX)
        return plan_map(problem, spec, parts);
    int count = 0;
    for (int axis = 0; axis < problem->domain.dimension; axis++)
        for (int side = 0; side < 2; side++)
            if (spec->flux == SHTC_FLUX_OUT_OF_BOX || (spec->flux == axis && side == 1))
                count += plan_face(
                    problem, spec,
                    (shtc_monitor_part){.are_duals = true,
                                        .axis = axis,
                                        .position = side ? spec->upper[axis] : spec->lower[axis],
                                        .sign = side ? 1 : -1},
                    parts + count);
    return count;
}

shtc_set shtc_monitor_rule(const shtc_problem *problem, const shtc_monitor_part *panel,
                           shtc_offset offset, shtc_interpolation *rule) {
    shtc_set components = 0;
    *rule = (shtc_interpolation){SHTC_CELLS, offset, {1, 1, 1}};
    SHTC_FOR_SET(c, panel->components) {
        if (offset_of(problem, c) != offset)
            continue;
        components |= shtc_set_of(c, 1);
        rule->place = place_of(problem, c);
    }
    for (int axis = 0; axis < problem->domain.dimension; axis++)
        if (axis == panel->axis || (offset ^ panel->offset) >> axis & 1U)
            rule->widths[axis] = problem->method.order;
    return components;
}

static int64_t sampling_bytes(const shtc_problem *problem, const shtc_monitor_part *panel) {
    int64_t bytes = 0;
    for (shtc_offset offset = 0; offset < SHTC_OFFSET_COUNT; offset++) {
        shtc_interpolation rule;
        const shtc_set components = shtc_monitor_rule(problem, panel, offset, &rule);
        bytes += components ? shtc_sampler_bytes(&rule, shtc_set_size(components)) : 0;
    }
    return bytes;
}

/* A flux needs one part's room again while it writes. */
shtc_monitor_bytes shtc_monitor_forecast(const shtc_problem *problem, const shtc_monitor_spec *spec,
                                         const shtc_partition *partition) {
    shtc_monitor_part parts[SHTC_MAX_MONITOR_PARTS];
    const int count = shtc_monitor_plan(problem, spec, parts);
    const bool is_flux = spec->flux != SHTC_NO_FLUX;
    const shtc_box largest = shtc_partition_box(partition, &problem->domain, SHTC_CELLS, 0);
    shtc_monitor_bytes bytes = {0};
    int64_t spare = 0;
    for (const shtc_monitor_part *part = parts; part < parts + count; part++) {
        const int64_t value = shtc_set_size(part->components) * (int64_t)sizeof(double);
        const int64_t point = value * shtc_tally_width(&spec->tally);
        int64_t owned = 1;
        for (int axis = 0; axis < 3; axis++)
            owned *= part->box.size[axis] < largest.size[axis] ? part->box.size[axis]
                                                               : largest.size[axis];
        bytes.memory += owned * (point + (is_flux ? sampling_bytes(problem, part) : 0));
        spare = is_flux && owned * point > spare ? owned * point : spare;
        bytes.record += shtc_box_volume(&part->box) * point;
        bytes.file += shtc_box_volume(&part->box) *
                      (is_flux ? point : value * shtc_tally_totals(&spec->tally));
    }
    bytes.memory += spare;
    return bytes;
}
