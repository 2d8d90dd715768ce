#include "grid/region.h"

#include <stdlib.h>

enum { MOST_GROUPS = SHTC_MAX_SPAN / SHTC_LANES };

/* The marked lines of a span, cut along x where whole groups of lanes have no mark. */
static int cut_pieces(const shtc_span *span, const double *marks, shtc_piece *pieces) {
    bool marked[MOST_GROUPS + 1] = {false};
    int low = span->lines, high = 0, count = 0, covered = 0;
    for (int line = 0; line < span->lines; line++)
        for (int i = 0; i < span->pitch; i++)
            if (marks[line * span->pitch + i] != 0) {
                marked[i / SHTC_LANES] = true;
                low = line < low ? line : low;
                high = line + 1;
            }
    for (int group = 0; group < span->pitch / SHTC_LANES; group++) {
        if (!marked[group])
            continue;
        if (group == 0 || !marked[group - 1])
            pieces[count++] = (shtc_piece){group * SHTC_LANES, 0, low, high - low, 0};
        pieces[count - 1].width += SHTC_LANES;
        covered += SHTC_LANES;
    }
    if (4 * covered < 3 * span->pitch)
        return count;
    pieces[0] = (shtc_piece){0, span->pitch, low, high - low, 0}; /* whole lines are one run */
    return 1;
}

shtc_status shtc_region_create(const shtc_grid *grid, shtc_marker *mark, void *context,
                               shtc_region *region, shtc_error *error) {
    *region =
        (shtc_region){.first_piece = calloc((size_t)grid->spans.count + 1, sizeof(ptrdiff_t))};
    ptrdiff_t count = 0, capacity = 0;
    SHTC_SPAN_ROWS(marks, 1);
    SHTC_FOR_SPANS(span, grid) {
        if (count + MOST_GROUPS > capacity) {
            capacity = 2 * capacity + MOST_GROUPS;
            shtc_piece *pieces = realloc(region->pieces, (size_t)capacity * sizeof *pieces);
            region->pieces = pieces ? pieces : region->pieces;
            if (!pieces || !region->first_piece)
                return shtc_fail_memory(error);
        }
        mark(context, span, marks.base);
        for (int n = cut_pieces(span, marks.base, region->pieces + count); n > 0; n--, count++) {
            region->pieces[count].offset = region->points;
            region->points += region->pieces[count].width * region->pieces[count].lines;
        }
        region->first_piece[span - grid->spans.first + 1] = count;
    }
    return SHTC_OK;
}

static shtc_box surroundings(const shtc_span *span, const shtc_piece *piece, const int halo[3]) {
    return (shtc_box){{span->start[0] + piece->first - halo[0],
                       span->start[1] + piece->line - halo[1], span->start[2] - halo[2]},
                      {piece->width + 2 * halo[0], piece->lines + 2 * halo[1], 1 + 2 * halo[2]}};
}

static shtc_box hull(shtc_box a, const shtc_box *b) {
    for (int axis = 0; axis < 3; axis++) {
        const int end_a = a.start[axis] + a.size[axis], end_b = b->start[axis] + b->size[axis];
        a.start[axis] = a.start[axis] < b->start[axis] ? a.start[axis] : b->start[axis];
        a.size[axis] = (end_a > end_b ? end_a : end_b) - a.start[axis];
    }
    return a;
}

shtc_box shtc_region_bounds(const shtc_region *region, const shtc_grid *grid,
                            const shtc_box *within) {
    shtc_box bounds = {{0}, {0}};
    SHTC_FOR_SPANS(span, grid) {
        SHTC_FOR_PIECES(piece, region, grid, span) {
            const shtc_box near = surroundings(span, piece, grid->layout.halo);
            const shtc_box part = shtc_box_intersect(&near, within);
            if (shtc_box_volume(&part) > 0)
                bounds = shtc_box_volume(&bounds) > 0 ? hull(bounds, &part) : part;
        }
    }
    return bounds;
}

void shtc_region_destroy(shtc_region *region) {
    free(region->first_piece);
    free(region->pieces);
    *region = (shtc_region){0};
}
