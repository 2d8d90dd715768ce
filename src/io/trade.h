/* Between the blocks that ranks own and the slabs that they read or write.
 *
 * A block is thousands of short pieces of a file. So the ranks of a row along x form a group, whose
 * blocks together are whole lines; each member takes a few planes of that region, and trades with
 * the others. A rank then has few extents in the file, and no partner outside its row. */
#ifndef SHTC_IO_TRADE_H
#define SHTC_IO_TRADE_H

#include "grid/halo.h"
#include "io/stream.h"

typedef struct {
    const shtc_grid *grid;
    const shtc_array *array;
    shtc_box ranks;   /* in the partition */
    shtc_share share; /* for the stream */
} shtc_group;

/* The row of this rank, for a contiguous array. */
shtc_group shtc_group_of_row(const shtc_grid *grid, const shtc_array *array);

/* For an array stored in chunks of so many points: neighbours that together are as large. */
shtc_group shtc_group_of_chunk(const shtc_grid *grid, const shtc_array *array, const int chunk[3]);

/* Both are collective, once in each round of a stream that was opened on the group's share. */

/* Fills the slab from the owners of its points. */
void shtc_group_collect(const shtc_group *group, const shtc_stream *stream, shtc_halo_part from);

/* Hands the owners `to.count` of the slab's components, from `first` on. */
void shtc_group_deliver(const shtc_group *group, const shtc_stream *stream, int first,
                        shtc_halo_part to);

#endif
