/* Boxes and planes, for snapshots and monitors. */
#include <string.h>

#include "case/sections.h"

shtc_status shtc_select_box(shtc_reader *reader, const shtc_tree *node, shtc_selection *box,
                            const char **spelt) {
    const shtc_domain *domain = &reader->result->problem.domain;
    memcpy(box->lower, domain->lower, sizeof box->lower);
    memcpy(box->upper, domain->upper, sizeof box->upper);
    if (!node)
        return SHTC_OK;
    SHTC_TRY(shtc_check_keys(reader, node, &(shtc_words){{"lower", "upper"}}));
    const shtc_tree *lower = shtc_given(node, "lower");
    const shtc_tree *upper = shtc_given(node, "upper");
    if (!lower && !upper)
        return SHTC_OK;
    if (lower)
        SHTC_TRY(shtc_read_point(reader, lower, box->lower));
    if (upper)
        SHTC_TRY(shtc_read_point(reader, upper, box->upper));
    for (int axis = 0; axis < domain->dimension; axis++) {
        if (box->lower[axis] > box->upper[axis])
            return shtc_refuse(reader->error, node, "along %c, lower exceeds upper; swap them",
                               "xyz"[axis]);
        box->bounded[axis] = true;
    }
    *spelt = shtc_arena_print(&reader->arena, "{lower: %s, upper: %s}",
                              shtc_yaml_numbers(reader, box->lower, domain->dimension),
                              shtc_yaml_numbers(reader, box->upper, domain->dimension));
    return SHTC_OK;
}

static shtc_status cut_box(shtc_reader *reader, const shtc_tree *node, const char *box_name,
                           shtc_selection *box, int axis) {
    const int dimension = reader->result->problem.domain.dimension;
    if (axis >= dimension)
        return shtc_refuse(reader->error, node, "a %dD grid has no such axis; remove the key",
                           dimension);
    double position = 0;
    SHTC_TRY(shtc_read_coordinate(reader, node, axis, &position));
    if (position < box->lower[axis] || position > box->upper[axis])
        return shtc_refuse(reader->error, node, "the plane misses %s; move one of them", box_name);
    box->lower[axis] = box->upper[axis] = position;
    box->bounded[axis] = true;
    return SHTC_OK;
}

shtc_status shtc_select_plane(shtc_reader *reader, const shtc_tree *node, const char *box_name,
                              shtc_selection *box, const char **spelt) {
    static const shtc_words axes = {{"x", "y", "z"}};
    SHTC_TRY(shtc_check_keys(reader, node, &axes));
    const char *entries = "";
    for (int axis = 0; axis < 3; axis++) {
        const shtc_tree *entry = shtc_given(node, axes.word[axis]);
        if (!entry)
            continue;
        SHTC_TRY(cut_box(reader, entry, box_name, box, axis));
        entries = shtc_arena_print(&reader->arena, "%s%s%s: %s", entries, *entries ? ", " : "",
                                   axes.word[axis], shtc_yaml_number(reader, box->lower[axis]));
    }
    if (*entries)
        *spelt = shtc_arena_print(&reader->arena, "{%s}", entries);
    return SHTC_OK;
}
