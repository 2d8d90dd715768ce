#include "grid/layout.h"

#include <stdlib.h>
#include <string.h>

enum {
    GUARD = 3 * SHTC_LANES, /* stencils read this far beyond the first and last line */
    SMALL_GRID = 1 << 14,   /* points; beyond it, long runs through memory beat staying in L1 */
    TILE_LINES = 16,        /* about: a stencil's few planes of a tile stay in the second cache */
    MOST_SLIDES = 8,
    SLIDE_ROOM_SHARE = 8, /* a field grows by at most one part in so many to slide in */
    PAGE_POINTS = 512,
    COMPONENT_SKEW = 72 /* keeps the components of a point in different cache sets */
};

struct shtc_pattern {
    struct shtc_pattern *next;
    size_t bytes;
    void *values;
};

_Alignas(64) const int64_t shtc_lane_masks[SHTC_LANES + 1][SHTC_LANES] = {
    {0},
    {-1},
    {-1, -1},
    {-1, -1, -1},
    {-1, -1, -1, -1},
    {-1, -1, -1, -1, -1},
    {-1, -1, -1, -1, -1, -1},
    {-1, -1, -1, -1, -1, -1, -1},
    {-1, -1, -1, -1, -1, -1, -1, -1}};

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
    layout.origin = GUARD + layout.halo[1] * pitch + layout.halo[2] * layout.stride[2];
    const ptrdiff_t points = layout.stride[2] * ((ptrdiff_t)layout.size[2] + 2 * layout.halo[2]);
    layout.halo_points = padded(points);
    layout.slide = domain->dimension == 1 ? SHTC_LANES : layout.origin - GUARD;
    while (layout.slide_count < MOST_SLIDES &&
           (layout.slide_count + 1) * layout.slide <= points / SLIDE_ROOM_SHARE)
        layout.slide_count++;
    layout.sliding_points = padded(points + layout.slide_count * layout.slide);
    layout.plain_points = pitch * layout.size[1] * layout.size[2];
    return layout;
}

static int smaller(int a, int b) {
    return a < b ? a : b;
}

static int ceiling_ratio(int a, int b) {
    return (a - 1) / b + 1;
}

/* The rows of a plain field lie a span apart. Half a page apart, they would crowd into a few sets
 * of the cache and evict what was fetched for each other. */
static int lines_of_span(const shtc_layout *layout) {
    const int pitch = (int)layout->stride[1];
    const int target = layout->plain_points > SMALL_GRID ? SHTC_MAX_SPAN : SHTC_MAX_SPAN / 2;
    const int lines = pitch < target ? target / pitch : 1;
    return lines > 1 && lines * pitch % (PAGE_POINTS / 2) == 0 ? lines - 1 : lines;
}

/* Returns the number of spans, and stores them if `spans` is not NULL. */
static ptrdiff_t cut_spans(const shtc_layout *layout, shtc_span *spans) {
    const int pitch = (int)layout->stride[1], height = layout->size[1];
    const int piece =
        shtc_round_to_lanes(ceiling_ratio(pitch, ceiling_ratio(pitch, SHTC_MAX_SPAN)));
    const int lines = lines_of_span(layout);
    const int tiles = ceiling_ratio(height, TILE_LINES);
    const int tile = lines * ceiling_ratio(ceiling_ratio(height, tiles), lines);
    ptrdiff_t count = 0, offset = 0;
    for (int tile_start = 0; tile_start < height; tile_start += tile)
        for (int k = 0; k < layout->size[2]; k++)
            for (int j = tile_start; j < smaller(tile_start + tile, height); j += lines)
                for (int i = 0; i < pitch; i += piece) {
                    shtc_span span = {.lines = smaller(lines, height - j),
                                      .line_count = smaller(piece, pitch - i),
                                      .start = {i, j, k},
                                      .plain_offset = offset,
                                      .halo_offset = layout->origin + i + j * layout->stride[1] +
                                                     k * layout->stride[2]};
                    span.count = span.lines * span.line_count;
                    offset += span.count;
                    if (spans)
                        spans[count] = span;
                    count++;
                }
    return count;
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
    unsigned char owned_lanes[SHTC_MAX_SPAN / SHTC_LANES] = {0};
    for (int line = 0, point = 0; line < span->lines; line++) {
        const double across = axis_weight(domain, owned, place, 1, span->start[1] + line) *
                              axis_weight(domain, owned, place, 2, span->start[2]);
        for (int i = 0; i < span->line_count; i++, point++) {
            weight[point] = across * axis_weight(domain, owned, place, 0, span->start[0] + i);
            mask[point] = weight[point] > 0;
            owned_lanes[point / SHTC_LANES] += weight[point] > 0;
        }
    }
    const size_t bytes = (size_t)span->count * sizeof(double);
    span->mask[place] = share_pattern(list, mask, bytes);
    span->weight[place] = share_pattern(list, weight, bytes);
    span->owned_lanes[place] = share_pattern(list, owned_lanes, sizeof owned_lanes);
    return span->mask[place] && span->weight[place] && span->owned_lanes[place];
}

shtc_status shtc_span_list_create(const shtc_domain *domain, const shtc_box owned[2],
                                  const shtc_layout *layout, shtc_span_list *list,
                                  shtc_error *error) {
    *list = (shtc_span_list){.count = cut_spans(layout, NULL)};
    list->first = calloc((size_t)list->count + 1, sizeof *list->first);
    if (!list->first)
        return shtc_fail_memory(error);
    cut_spans(layout, list->first);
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
