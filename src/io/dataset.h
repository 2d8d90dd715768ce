/* Materials and initial data from HDF5 datasets of any numeric type and layout.
 *
 * The shape is (nz, ny, nx), without the axes that the grid lacks, and with a last index of 3 for
 * a vector and of 6 for a tensor. It tells the place: N points an axis on cells, N + 1 on vertices.
 * Axes of length 1 may be added or left out anywhere.
 *
 * A file that cannot be read is SHTC_FILE_ERROR. A missing dataset, a wrong shape or type and a
 * value that is not finite are SHTC_BAD_INPUT. The caller adds the line and key of the case. */
#ifndef SHTC_IO_DATASET_H
#define SHTC_IO_DATASET_H

#include "grid/field.h"

typedef struct {
    const char *file, *dataset;
    /* `size` components are read, of a field that has `field_size`. If that is only one of them,
     * the dataset is a scalar, or the whole field, of which `component` is taken. */
    int size, field_size, component;
    bool may_average; /* a material: it may be given on either place */
    double *checksum; /* unless NULL, reading sets it to the whole dataset's, which is not 0 */
} shtc_dataset_source;

/* Not collective, and reads no values. */
shtc_status shtc_dataset_check(const shtc_dataset_source *source, const shtc_domain *domain,
                               shtc_place place, shtc_error *error);

/* Collective. Fills `size` components of a double-precision field, from `first` on. Not for a
 * material. */
shtc_status shtc_dataset_read(const shtc_dataset_source *source, const shtc_field *field, int first,
                              shtc_error *error);

/* Collective. Creates a field with room for a halo: on cells, or where a material is given. Destroy
 * it even after a failure. */
shtc_status shtc_dataset_load(const shtc_dataset_source *source, shtc_grid *grid, shtc_field *field,
                              shtc_error *error);

#endif
