/* The keys under `grid`. */
#include <float.h>
#include <math.h>

#include "case/sections.h"

static const shtc_words boundaries = {
    {[SHTC_PERIODIC] = "periodic", [SHTC_WALL] = "wall", [SHTC_PML] = "pml"}};

shtc_status shtc_read_cells(shtc_reader *reader, shtc_tree *node) {
    shtc_domain *domain = &reader->result->problem.domain;
    domain->dimension = node->kind == SHTC_LIST ? node->count : 1;
    if (domain->dimension < 1 || domain->dimension > 3)
        return shtc_refuse(reader->error, node,
                           "the list has %d entries; give 1, 2 or 3 counts, one per axis",
                           domain->dimension);
    const shtc_tree *axes[3];
    SHTC_TRY(shtc_read_axes(reader, node, axes));
    double cells[3];
    for (int axis = 0; axis < 3; axis++) {
        domain->cells[axis] = 1;
        if (axis < domain->dimension)
            SHTC_TRY(
                shtc_read_count(reader, axes[axis], 1, SHTC_MAX_AXIS_CELLS, &domain->cells[axis]));
        cells[axis] = domain->cells[axis];
    }
    const double total = cells[0] * cells[1] * cells[2];
    if (total > SHTC_MAX_CELLS)
        return shtc_refuse(reader->error, node,
                           "%.3g cells are more than any memory holds; the limit is %g", total,
                           SHTC_MAX_CELLS);
    return shtc_record_value(reader, NULL, shtc_yaml_numbers(reader, cells, domain->dimension));
}

static shtc_status read_corner(shtc_reader *reader, const shtc_tree *node, double corner[3]) {
    const int dimension = reader->result->problem.domain.dimension;
    const shtc_tree *axes[3];
    SHTC_TRY(shtc_read_axes(reader, node, axes));
    for (int axis = 0; axis < dimension; axis++)
        SHTC_TRY(shtc_read_number(reader, axes[axis], &corner[axis]));
    return shtc_record_value(reader, NULL, shtc_yaml_numbers(reader, corner, dimension));
}

shtc_status shtc_read_lower(shtc_reader *reader, shtc_tree *node) {
    return read_corner(reader, node, reader->result->problem.domain.lower);
}

static shtc_status check_extent(shtc_reader *reader, const shtc_tree *node, int axis) {
    const shtc_domain *domain = &reader->result->problem.domain;
    const double lower = domain->lower[axis];
    const double upper = domain->upper[axis];
    if (!(upper > lower))
        return shtc_refuse(
            reader->error, node,
            "along %c the domain runs from %s to %s; grid.upper must exceed grid.lower",
            "xyz"[axis], shtc_yaml_number(reader, lower), shtc_yaml_number(reader, upper));
    const double spacing = shtc_domain_spacing(domain, axis);
    if (spacing < 4 * DBL_EPSILON * fmax(fabs(lower), fabs(upper)) ||
        !isnormal(spacing * spacing * spacing))
        return shtc_refuse(reader->error, node,
                           "double precision cannot resolve cells of width %g along %c; shift the "
                           "domain or change its units",
                           spacing, "xyz"[axis]);
    return SHTC_OK;
}

shtc_status shtc_read_upper(shtc_reader *reader, shtc_tree *node) {
    shtc_domain *domain = &reader->result->problem.domain;
    SHTC_TRY(read_corner(reader, node, domain->upper));
    for (int axis = 0; axis < domain->dimension; axis++)
        SHTC_TRY(check_extent(reader, node, axis));
    return SHTC_OK;
}

static shtc_status read_sides(shtc_reader *reader, const shtc_tree *node, shtc_boundary sides[2]) {
    const bool is_pair = node->kind == SHTC_LIST;
    if (is_pair && node->count != 2)
        return shtc_refuse(reader->error, node,
                           "an axis has two sides, not %d; give one boundary or [low, high]",
                           node->count);
    int low = 0;
    int high = 0;
    SHTC_TRY(shtc_read_choice(reader, is_pair ? node->first : node, &boundaries, &low));
    SHTC_TRY(shtc_read_choice(reader, is_pair ? node->last : node, &boundaries, &high));
    if ((low == SHTC_PERIODIC) != (high == SHTC_PERIODIC))
        return shtc_refuse(reader->error, node,
                           "an axis cannot be periodic on one side only; make both sides periodic, "
                           "or neither");
    sides[0] = (shtc_boundary)low;
    sides[1] = (shtc_boundary)high;
    return SHTC_OK;
}

shtc_status shtc_read_boundary(shtc_reader *reader, shtc_tree *node) {
    shtc_problem *problem = &reader->result->problem;
    shtc_domain *domain = &problem->domain;
    const shtc_tree *axes[3] = {node, node, node};
    if (domain->dimension > 1 || node->count != 2) /* in 1D a pair is low, high */
        SHTC_TRY(shtc_read_axes(reader, node, axes));
    const char *spelt[3] = {0};
    for (int axis = 0; axis < domain->dimension; axis++) {
        shtc_boundary *sides = domain->boundary[axis];
        SHTC_TRY(read_sides(reader, axes[axis], sides));
        if (sides[0] != SHTC_PERIODIC && problem->system->no_walls[axis])
            return shtc_refuse(reader->error, axes[axis],
                               "this system can have no wall or layer across %c: %s", "xyz"[axis],
                               problem -> system -> no_walls[axis]);
        const char *names[2] = {boundaries.word[sides[0]], boundaries.word[sides[1]]};
        spelt[axis] = sides[0] == sides[1] ? names[0] : shtc_yaml_list(reader, names, 2);
    }
    if (problem->system->is_fluid && shtc_domain_has(domain, SHTC_PML))
        return shtc_refuse(reader->error, node, "%s has no absorbing layers; use periodic or wall",
                           problem->system->name);
    return shtc_record_value(reader, NULL, shtc_yaml_list(reader, spelt, domain->dimension));
}

shtc_status shtc_read_pml_cells(shtc_reader *reader, shtc_tree *node) {
    shtc_domain *domain = &reader->result->problem.domain;
    int thickness = 0;
    SHTC_TRY(shtc_read_count(reader, node, 1, SHTC_MAX_AXIS_CELLS, &thickness));
    if (!shtc_domain_has(domain, SHTC_PML))
        return SHTC_OK;
    domain->pml_cells = thickness;
    for (int axis = 0; axis < domain->dimension; axis++) {
        const int layers =
            (domain->boundary[axis][0] == SHTC_PML) + (domain->boundary[axis][1] == SHTC_PML);
        if ((int64_t)layers * thickness >= domain->cells[axis])
            return shtc_refuse(reader->error, node,
                               "layers of %d cells leave no interior in the %d cells along %c; add "
                               "cells, or make the layers thinner",
                               thickness, domain->cells[axis], "xyz"[axis]);
    }
    return shtc_record_value(reader, NULL, shtc_yaml_number(reader, thickness));
}

/* scheme.name is read later, and reports its own faults then. */
static bool asks_for_fdtd(const shtc_reader *reader) {
    const shtc_tree *scheme = shtc_given(&reader->root, "scheme");
    const shtc_tree *name = scheme ? shtc_given(scheme, "name") : NULL;
    return name && name->kind == SHTC_SCALAR &&
           shtc_words_find(&(shtc_words){{shtc_scheme_word(SHTC_FDTD)}}, name->text) == 0;
}

/* A case of another scheme that does not smooth is recorded without the key. */
shtc_status shtc_read_smoothing(shtc_reader *reader, shtc_tree *node) {
    const shtc_domain *domain = &reader->result->problem.domain;
    const bool is_fdtd = reader->smoothing = asks_for_fdtd(reader);
    if (node->kind != SHTC_NO_VALUE)
        SHTC_TRY(shtc_read_switch(reader, node, &reader->smoothing));
    for (int axis = 0; reader->smoothing && axis < domain->dimension; axis++)
        if (domain->cells[axis] > SHTC_MAX_AXIS_CELLS / 2)
            return shtc_refuse(reader->error, node,
                               "smoothing is limited to %d cells along an axis; set it to false",
                               SHTC_MAX_AXIS_CELLS / 2);
    if (!reader->smoothing && !is_fdtd)
        return SHTC_OK;
    return shtc_record_value(reader, NULL, reader->smoothing ? "true" : "false");
}
