/* The passage of an array's values between the ranks and a file, through buffers of bounded size.
 * Each rank moves slabs that are contiguous in the file, or nearly so, and moves them by itself. */
#ifndef SHTC_IO_STREAM_H
#define SHTC_IO_STREAM_H

#include "io/array.h"
#include "io/slabs.h"

/* This rank is number `taker` of the `takers` ranks of `comm` that divide a region of an array. */
typedef struct {
    MPI_Comm comm;
    shtc_box region;
    int taker, takers;
} shtc_share;

/* All ranks divide the whole array. */
shtc_share shtc_share_of_whole(const shtc_array *array, MPI_Comm comm);

/* All calls are collective on the share's ranks, whether they opened the file together or each for
 * itself. A rank that has run out of points gets empty slabs. */
typedef struct {
    shtc_box slab;
    double *values; /* of the slab, in the file's order */
    double *spare;  /* as much room again, for the caller */
    uint64_t checksum;

    const shtc_h5_file *file;
    const shtc_array *array;
    hid_t dataset;
    bool collective; /* MPI-IO is asked to combine the ranks' transfers */
    shtc_share share;
    shtc_slabs slabs;
    int64_t round, rounds; /* the present one; the most that any rank has */
    shtc_status status;
    shtc_error *error;
} shtc_stream;

/* A failure here or later ends the stream, and closing it returns that failure. */
shtc_stream shtc_stream_open(const shtc_h5_file *file, const char *name, const shtc_array *array,
                             shtc_share share, shtc_error *error);

/* Moves to the next slab and reads it. False at the end. */
bool shtc_stream_read(shtc_stream *stream);

/* Moves to the next slab, which the caller fills and then writes. False at the end. */
bool shtc_stream_advance(shtc_stream *stream);
void shtc_stream_write(shtc_stream *stream);

/* Leaves the checksum of all ranks' values in the stream. */
shtc_status shtc_stream_close(shtc_stream *stream);

#endif
