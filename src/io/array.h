/* A dataset, and the passage of its values through a buffer of bounded size. */
#ifndef SHTC_IO_ARRAY_H
#define SHTC_IO_ARRAY_H

#include "io/h5.h"
#include "io/header.h"
#include "io/selection.h"

typedef enum {
    SHTC_X_SCALE, /* coordinates along an axis; these three are numbered like the axes */
    SHTC_Y_SCALE,
    SHTC_Z_SCALE,
    SHTC_COMPONENT_SCALE, /* 1, 2, 3 */
    SHTC_FIELD_ARRAY
} shtc_array_role;

typedef struct {
    char name[SHTC_NAME_SIZE];
    shtc_array_role role; /* a scale that was read back is SHTC_X_SCALE, whatever its axis */
    shtc_place place;
    int dimension;        /* 1 for a scale */
    shtc_lattice lattice; /* the grid points that it holds */
    int components;       /* a last index, unless there is only one */
    bool single;
    uint64_t checksum;
} shtc_array;

int64_t shtc_array_bytes(const shtc_array *array);

/* In the file's order: z, y, x, component. Returns their number. */
int shtc_array_extents(const shtc_array *array, hsize_t extents[4]);

/* An even share of the points for each rank, contiguous in the file where it can be. */
shtc_box shtc_array_share(const shtc_array *array, MPI_Comm comm);

/* Runs through one rank's part of an array, slab by slab. On a file that was opened together all
 * calls are collective, and a rank that has run out of points gets empty slabs. */
typedef struct {
    shtc_box slab;
    double *values; /* of the slab, in the file's order */
    uint64_t checksum;

    const shtc_h5_file *file;
    const shtc_array *array;
    hid_t dataset, transfer;
    shtc_box part;
    int slab_size[3];
    int64_t round, rounds;
    shtc_status status;
    shtc_error *error;
} shtc_stream;

/* A failure here or later ends the stream, and closing it returns that failure. */
shtc_stream shtc_stream_open(const shtc_h5_file *file, const char *name, const shtc_array *array,
                             shtc_box part, shtc_error *error);

/* Moves to the next slab and reads it. False at the end. */
bool shtc_stream_read(shtc_stream *stream);

/* Moves to the next slab, which the caller fills and then writes. False at the end. */
bool shtc_stream_advance(shtc_stream *stream);
void shtc_stream_write(shtc_stream *stream);

/* Leaves the checksum of all ranks' values in the stream. */
shtc_status shtc_stream_close(shtc_stream *stream);

#endif
