/* How a rank stores its points.
 *
 * Lines along x lie end to end at a fixed pitch, so a stencil's offsets are the same everywhere
 * and a kernel can run over several lines at once. The gap between two lines holds their halos.
 * A span is such a run: a few whole lines, or a piece of a long one, small enough to stay in
 * cache between kernels. Points of a span that the rank does not own are padding. There a state
 * holds a copy of an admissible value and every increment is zero, so kernels need no remainder
 * loops.
 *
 * So that messages can travel during a sweep, a divided grid is swept in three zones along its last
 * axis: the core; the rim, as thick as the halo, on both sides of it; and the shell outside. */
#ifndef SHTC_GRID_LAYOUT_H
#define SHTC_GRID_LAYOUT_H

#include <stdint.h>

#include "base/rows.h"
#include "grid/domain.h"

enum { SHTC_MAX_SPAN = 1024 };

typedef enum { SHTC_CORE, SHTC_RIM, SHTC_SHELL, SHTC_ZONE_COUNT } shtc_zone;

/* What is sent once the core and the rim are swept, and the rest. */
typedef enum { SHTC_RIM_BATCH, SHTC_SHELL_BATCH, SHTC_BATCH_COUNT } shtc_batch;

typedef struct {
    int size[3];                         /* owned points, counting a vertex on an upper wall */
    int halo[3];                         /* 0 beyond the dimension */
    ptrdiff_t stride[3];                 /* in a field with a halo; stride[1] is the pitch */
    ptrdiff_t origin;                    /* of the first owned point, in a field with a halo */
    ptrdiff_t plain_points, halo_points; /* stored per component, by storage */
    int shell;
} shtc_layout;

typedef struct {
    int count;        /* points, padding included: a multiple of SHTC_LANES */
    int lines, pitch; /* count = lines * pitch */
    int start[3];     /* local index of the first point */
    ptrdiff_t plain_offset, halo_offset;
    const double *mask[2];   /* by place: 1 on owned points, 0 on padding */
    const double *weight[2]; /* the mask, halved for each wall that a vertex lies on */
} shtc_span;

typedef struct {
    shtc_span *first;
    ptrdiff_t count;
    ptrdiff_t zone_ends[SHTC_ZONE_COUNT];
    struct shtc_pattern *patterns; /* the masks and weights, shared among spans */
} shtc_span_list;

/* The thickness of each side of the shell, in a rank's box of cells; 0 if all of it is shell. */
int shtc_layout_shell(const shtc_domain *domain, const shtc_partition *partition,
                      const shtc_box *cells, int halo);

/* The one or two parts of a box, in local indices, that belong to a batch; returns how many. The
 * rank has so many `cells` along its last axis. */
int shtc_layout_cut(const shtc_box *box, int axis, int cells, int shell, shtc_batch batch,
                    shtc_box parts[2]);

/* `vertices` is the rank's box of vertices. The shell is left at 0. */
shtc_layout shtc_layout_of(const shtc_domain *domain, const shtc_box *vertices, int halo);

shtc_status shtc_span_list_create(const shtc_domain *domain, const shtc_box owned[2],
                                  const shtc_layout *layout, shtc_span_list *list,
                                  shtc_error *error);
void shtc_span_list_destroy(shtc_span_list *list);

#endif
