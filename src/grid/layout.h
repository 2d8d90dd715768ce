/* How a rank stores its points.
 *
 * Lines along x lie end to end at a fixed pitch, so a stencil's offsets are the same everywhere
 * and a kernel can run over several lines at once. The gap between two lines holds their halos.
 * A span is such a run: a few whole lines, or a piece of a long one, small enough to stay in
 * cache between kernels. Points of a span that the rank does not own are padding. There a state
 * holds a copy of an admissible value and every increment is zero, so kernels need no remainder
 * loops. */
#ifndef SHTC_GRID_LAYOUT_H
#define SHTC_GRID_LAYOUT_H

#include <stdint.h>

#include "base/rows.h"
#include "grid/domain.h"

enum { SHTC_MAX_SPAN = 1024 };

typedef struct {
    int size[3];         /* owned points, counting a vertex on an upper wall */
    int halo[3];         /* 0 beyond the dimension */
    ptrdiff_t stride[3]; /* in a field with a halo; stride[1] is the pitch */
    ptrdiff_t origin;    /* of the first owned point, in a field with a halo */
    ptrdiff_t plain_points, halo_points, sliding_points; /* stored per component, by storage */

    /* A sweep that has applied a collocated stencil at a point never again reads the point that
     * lies `slide` before it, so it may put a result there. There is room to do so this often. */
    ptrdiff_t slide;
    int slide_count;
} shtc_layout;

typedef struct {
    int count;             /* points, padding included: a multiple of SHTC_LANES */
    int lines, line_count; /* count = lines * line_count */
    int start[3];          /* local index of the first point */
    ptrdiff_t plain_offset, halo_offset;
    const double *mask[2];   /* by place: 1 on owned points, 0 on padding */
    const double *weight[2]; /* the mask, halved for each wall that a vertex lies on */
    /* The mask again, at a 64th of the cache: each SHTC_LANES points have shtc_lane_masks[this]. */
    const unsigned char *owned_lanes[2];
} shtc_span;

/* Row n has all bits set in its first n lanes. */
extern const int64_t shtc_lane_masks[SHTC_LANES + 1][SHTC_LANES];

/* Unlike a choice, this gives the compiler no branch to move a kernel's loads into. */
SHTC_INLINE double shtc_masked(double value, int64_t mask) {
    union {
        double value;
        int64_t bits;
    } both = {value};
    both.bits &= mask;
    return both.value;
}

typedef struct {
    shtc_span *first;
    ptrdiff_t count;
    struct shtc_pattern *patterns; /* the masks and weights, shared among spans */
} shtc_span_list;

/* `vertices` is the rank's box of vertices. */
shtc_layout shtc_layout_of(const shtc_domain *domain, const shtc_box *vertices, int halo);

shtc_status shtc_span_list_create(const shtc_domain *domain, const shtc_box owned[2],
                                  const shtc_layout *layout, shtc_span_list *list,
                                  shtc_error *error);
void shtc_span_list_destroy(shtc_span_list *list);

#endif
