/* Cutting a box of an array into slabs, and dealing them out. Arithmetic only. */
#ifndef SHTC_IO_SLABS_H
#define SHTC_IO_SLABS_H

#include "grid/domain.h"

/* A slab is a few whole planes of the region, a few whole lines of one plane, or a piece of one
 * line. Each taker gets a run of slabs that follow each other in the file, one in each round. */
typedef struct {
    shtc_box region;
    int size[3]; /* of a slab that the region's end does not cut short */
    int64_t rounds;
} shtc_slabs;

/* No slab has more than `most` points. Rounding gives no taker more than three times its share,
 * but a small region goes to so few that a share has about `least` points. */
shtc_slabs shtc_slabs_cut(shtc_box region, int takers, int64_t least, int64_t most);

/* Empty once the taker has run out. */
shtc_box shtc_slabs_at(const shtc_slabs *slabs, int taker, int64_t round);

#endif
