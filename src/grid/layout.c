#include "grid/layout.h"

#include <stdlib.h>
#include <string.h>

#include "base/rounding.h"

enum {
    GUARD = 3 * SHTC_LANES, /* stencils read this far beyond the first and last line */
    TILE_POINTS = 10000, /* of a plane, times the halo: a stencil's few then fit a core's cache */
    FEWEST_TILE_LINES = 16,
    MOST_TILE_LINES = 64,
    PAGE_POINTS = 512,
    COMPONENT_SKEW = 72 /* keeps the components of a point in different cache sets */
};

struct shtc_pattern {
    struct shtc_pattern *next;
    size_t bytes;
    void *values;
};

static ptrdiff_t padded(ptrdiff_t points) {
    return ((points + 2 * GUARD) / PAGE_POINTS + 1) * PAGE_POINTS + COMPONENT_SKEW;
}

shtc_layout shtc_layout_of(const shtc_domain *domain, const shtc_box *vertices, int halo) {
    shtc_layout layout = {0};
    for (int axis = 0; axis < 3; axis++) {
        layout.size[axis] = vertices->size[axis];
        layout.halo[axis] = axis < domain->dimension ? halo : 0;
    }
    const ptrdiff_t pitch =
        ((ptrdiff_t)layout.size[0] + 2 * halo + SHTC_LANES - 1) / SHTC_LANES * SHTC_LANES;
    layout.stride[0] = 1;
    layout.stride[1] = pitch;
    layout.stride[2] = pitch * ((ptrdiff_t)layout.size[1] + 2 * layout.halo[1]);
    const ptrdiff_t spare_line =
        domain->dimension > 1 ? pitch : 0; /* for the margins of shared values */
    layout.origin = GUARD + spare_line + layout.halo[1] * pitch + layout.halo[2] * layout.stride[2];
    const ptrdiff_t points = layout.stride[2] * ((ptrdiff_t)layout.size[2] + 2 * layout.halo[2]);
    layout.halo_points = padded(points + 2 * spare_line);
    layout.plain_points = pitch * layout.size[1] * layout.size[2];
    return layout;
}

/* Only the last axis being divided, the first batch is empty and the shell need hide nothing. */
int shtc_layout_shell(const shtc_domain *domain, const shtc_partition *partition,
                      const shtc_box *cells, int halo) {
    const int last_axis = domain->dimension - 1, extent = cells->size[last_axis];
    const int *ranks = partition->ranks, all = ranks[0] * ranks[1] * ranks[2];
    const int shell = all > ranks[last_axis] && extent / 5 > halo ? extent / 5 : halo;
    return last_axis > 0 && all > 1 && extent > 2 * (shell + halo) ? shell : 0;
}

int shtc_layout_cut(const shtc_box *box, int axis, int cells, int shell, shtc_batch batch,
                    shtc_box parts[2]) {
    parts[0] = parts[1] = *box;
    if (shell == 0)
        return batch == SHTC_SHELL_BATCH;
    if (batch == SHTC_RIM_BATCH) {
        parts[0].start[axis] = shell;
        parts[0].size[axis] = cells - 2 * shell;
        return 1;
    }
    parts[0].size[axis] = shell - box->start[axis];
    parts[1].start[axis] = cells - shell;
    parts[1].size[axis] = box->start[axis] + box->size[axis] - parts[1].start[axis];
    return 2;
}

static int smaller(int a, int b) {
    return a < b ? a : b;
}

/* The rows of a plain field lie a span apart. Half a page apart, they would crowd into a few sets
 * of the cache and evict what was fetched for each other. */
static int lines_of_span(const shtc_layout *layout) {
    const int pitch = (int)layout->stride[1];
    const int lines = pitch < SHTC_MAX_SPAN ? SHTC_MAX_SPAN / pitch : 1;
    return lines > 1 && lines * pitch % (PAGE_POINTS / 2) == 0 ? lines - 1 : lines;
}

static void add_span(const shtc_layout *layout, shtc_span span, shtc_span_list *list) {
    const shtc_span *last = list->first && list->count ? &list->first[list->count - 1] : NULL;
    span.count = span.lines * span.pitch;
    span.plain_offset = last ? last->plain_offset + last->count : 0;
    span.halo_offset = layout->origin + span.start[0] + span.start[1] * layout->stride[1] +
                       span.start[2] * layout->stride[2];
    if (list->first)
        list->first[list->count] = span;
    list->count++;
}

/* Long runs through memory are fetched faster, so tiles are as wide as the cache allows. */
static int lines_of_tile(const shtc_layout *layout) {
    const int fitting = TILE_POINTS / layout->halo[0] / (int)layout->stride[1];
    const int most =
        fitting < FEWEST_TILE_LINES ? FEWEST_TILE_LINES : smaller(fitting, MOST_TILE_LINES);
    const int tiles = shtc_ceiling_ratio(layout->size[1], most), lines = lines_of_span(layout);
    return lines * shtc_ceiling_ratio(shtc_ceiling_ratio(layout->size[1], tiles), lines);
}

/* Over whole lines, from `low` to `high` along the last axis, in tiles along y. */
static void cut_spans(const shtc_layout *layout, int last_axis, int low, int high,
                      shtc_span_list *list) {
    const int pitch = (int)layout->stride[1], lines = lines_of_span(layout);
    const int piece =
        shtc_round_to_lanes(shtc_ceiling_ratio(pitch, shtc_ceiling_ratio(pitch, SHTC_MAX_SPAN)));
    const int bottom = last_axis == 1 ? low : 0, top = last_axis == 1 ? high : layout->size[1];
    const int tile = lines_of_tile(layout);
    for (int tile_start = bottom; tile_start < top; tile_start += tile)
        for (int k = last_axis == 2 ? low : 0; k < (last_axis == 2 ? high : 1); k++)
            for (int j = tile_start; j < smaller(tile_start + tile, top); j += lines)
                for (int i = 0; i < pitch; i += piece)
                    add_span(layout,
                             (shtc_span){.lines = smaller(lines, top - j),
                                         .pitch = smaller(piece, pitch - i),
                                         .start = {i, j, k}},
                             list);
}

/* Counts the spans, and stores them if the list has room. */
static void cut_zones(const shtc_domain *domain, const shtc_box owned[2], const shtc_layout *layout,
                      shtc_span_list *list) {
    const int axis = domain->dimension - 1, cells = owned[SHTC_CELLS].size[axis];
    const int shell = layout->shell, inner = shell + layout->halo[axis];
    list->count = 0;
    if (shell > 0) {
        cut_spans(layout, axis, inner, cells - inner, list);
        list->zone_ends[SHTC_CORE] = list->count;
        cut_spans(layout, axis, cells - inner, cells - shell, list);
        cut_spans(layout, axis, shell, inner, list);
        list->zone_ends[SHTC_RIM] = list->count;
        cut_spans(layout, axis, 0, shell, list);
    }
    cut_spans(layout, axis, shell > 0 ? cells - shell : 0, layout->size[axis], list);
    list->zone_ends[SHTC_SHELL] = list->count;
}

/* The stored copy of `values`, or NULL if memory ran out. */
static const void *share_pattern(shtc_span_list *list, const void *values, size_t bytes) {
    for (const struct shtc_pattern *known = list->patterns; known; known = known->next)
        if (known->bytes == bytes && memcmp(known->values, values, bytes) == 0)
            return known->values;
    struct shtc_pattern *pattern = malloc(sizeof *pattern);
    if (!pattern)
        return NULL;
    *pattern = (struct shtc_pattern){list->patterns, bytes,
                                     aligned_alloc(SHTC_LANES * sizeof(double), bytes)};
    list->patterns = pattern;
    return pattern->values ? memcpy(pattern->values, values, bytes) : NULL;
}

static double axis_weight(const shtc_domain *domain, const shtc_box *owned, shtc_place place,
                          int axis, int local) {
    if (local >= owned->size[axis])
        return 0;
    const int index = owned->start[axis] + local;
    const bool at_end = index == 0 || index == domain->cells[axis];
    return place == SHTC_VERTICES && at_end && !shtc_domain_is_periodic(domain, axis) ? 0.5 : 1;
}

static bool attach_patterns(const shtc_domain *domain, const shtc_box *owned, shtc_place place,
                            shtc_span *span, shtc_span_list *list) {
    double weight[SHTC_MAX_SPAN], mask[SHTC_MAX_SPAN];
    for (int line = 0, point = 0; line < span->lines; line++) {
        const double across = axis_weight(domain, owned, place, 1, span->start[1] + line) *
                              axis_weight(domain, owned, place, 2, span->start[2]);
        for (int i = 0; i < span->pitch; i++, point++) {
            weight[point] = across * axis_weight(domain, owned, place, 0, span->start[0] + i);
            mask[point] = weight[point] > 0;
        }
    }
    const size_t bytes = (size_t)span->count * sizeof(double);
    span->mask[place] = share_pattern(list, mask, bytes);
    span->weight[place] = share_pattern(list, weight, bytes);
    return span->mask[place] && span->weight[place];
}

shtc_status shtc_span_list_create(const shtc_domain *domain, const shtc_box owned[2],
                                  const shtc_layout *layout, shtc_span_list *list,
                                  shtc_error *error) {
    *list = (shtc_span_list){0};
    cut_zones(domain, owned, layout, list);
    list->first = calloc((size_t)list->count + 1, sizeof *list->first);
    if (!list->first)
        return shtc_fail_memory(error);
    cut_zones(domain, owned, layout, list);
    for (ptrdiff_t s = 0; s < list->count; s++)
        for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
            if (!attach_patterns(domain, &owned[place], place, &list->first[s], list))
                return shtc_fail_memory(error);
    return SHTC_OK;
}

void shtc_span_list_destroy(shtc_span_list *list) {
    while (list->patterns) {
        struct shtc_pattern *pattern = list->patterns;
        list->patterns = pattern->next;
        free(pattern->values);
        free(pattern);
    }
    free(list->first);
    *list = (shtc_span_list){0};
}
