/* A dataset of a snapshot, a checkpoint or an input file. Nothing here communicates. */
#ifndef SHTC_IO_ARRAY_H
#define SHTC_IO_ARRAY_H

#include "io/h5.h"
#include "io/header.h"
#include "io/selection.h"

typedef enum {
    SHTC_X_SCALE, /* coordinates along an axis; these three are numbered like the axes */
    SHTC_Y_SCALE,
    SHTC_Z_SCALE,
    SHTC_COMPONENT_SCALE, /* 1, 2, 3 for a vector; 11, 22, 33, 23, 13, 12 for a tensor */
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

/* All its points, in its own indices. */
shtc_box shtc_array_box(const shtc_array *array);

int64_t shtc_array_bytes(const shtc_array *array);

/* In the file's order: z, y, x, component. Returns their number. */
int shtc_array_extents(const shtc_array *array, hsize_t extents[4]);

/* Whether a dataspace has the array's shape, apart from axes of length 1. */
bool shtc_array_fits(const shtc_array *array, hid_t space);

/* Selects a box of points in a dataspace that fits. Returns a new one for their values in memory.
 */
hid_t shtc_array_select(const shtc_array *array, const shtc_box *box, hid_t space);

/* Translates the lengths of a block in a dataspace that fits, such as a chunk, to x, y and z. */
void shtc_array_by_axis(const shtc_array *array, hid_t space, const hsize_t *lengths,
                        int by_axis[3]);

/* What a box of points adds to the array's checksum. The values are in the file's order. */
uint64_t shtc_array_checksum(const shtc_array *array, const shtc_box *box, const double *values);

#endif
