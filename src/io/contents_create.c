#include "io/contents.h"

#include <errno.h>
#include <fcntl.h>
#include <hdf5_hl.h>
#include <unistd.h>

#include "base/hash.h"
#include "io/attribute.h"
#include "io/file.h"

static bool put_header(hid_t file, const shtc_header *header) {
    const shtc_domain *domain = &header->domain;
    const int version = SHTC_FORMAT_VERSION;
    const uint64_t checksum = shtc_hash_string(SHTC_HASH_START, header->case_text);
    return shtc_attribute_put_text(file, "kind", shtc_kind_names[header->kind]) &&
           shtc_attribute_put(file, "format_version", H5T_NATIVE_INT, 0, &version) &&
           shtc_attribute_put(file, "step", H5T_NATIVE_INT64, 0, &header->step) &&
           shtc_attribute_put(file, "time", H5T_NATIVE_DOUBLE, 0, &header->time) &&
           shtc_attribute_put_text(file, "system", header->system) &&
           shtc_attribute_put(file, "dimension", H5T_NATIVE_INT, 0, &domain->dimension) &&
           shtc_attribute_put(file, "cells", H5T_NATIVE_INT, domain->dimension, domain->cells) &&
           shtc_attribute_put(file, "lower", H5T_NATIVE_DOUBLE, domain->dimension, domain->lower) &&
           shtc_attribute_put(file, "upper", H5T_NATIVE_DOUBLE, domain->dimension, domain->upper) &&
           shtc_attribute_put_text(file, "case", header->case_text) &&
           shtc_attribute_put(file, "case_checksum", H5T_NATIVE_UINT64, 0, &checksum);
}

static bool put_numbers(hid_t file, const char *name, const shtc_numbers *numbers) {
    const hid_t creation = H5Pcreate(H5P_GROUP_CREATE);
    (void)H5Pset_obj_track_times(creation, false);
    const hid_t group = H5Gcreate2(file, name, H5P_DEFAULT, creation, H5P_DEFAULT);
    bool done = group >= 0;
    for (int i = 0; done && i < numbers->count; i++)
        done = shtc_attribute_put(group, numbers->items[i].name, H5T_NATIVE_DOUBLE, 0,
                                  &numbers->items[i].value);
    shtc_h5_release(group);
    shtc_h5_release(creation);
    return done;
}

static hid_t create_dataset(hid_t file, const shtc_array *array) {
    hsize_t extents[4];
    const int rank = shtc_array_extents(array, extents);
    const hid_t space = H5Screate_simple(rank, extents, NULL);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    (void)H5Pset_obj_track_times(creation, false);
    (void)H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
    (void)H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    const hid_t type = array->single ? H5T_IEEE_F32LE : H5T_IEEE_F64LE;
    const hid_t dataset =
        H5Dcreate2(file, array->name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    shtc_h5_release(creation);
    shtc_h5_release(space);
    return dataset;
}

/* Which index of `field` the scale labels, or -1. */
static int index_of_scale(const shtc_array *scale, const shtc_array *field) {
    if (scale->role == SHTC_COMPONENT_SCALE)
        return field->components == scale->lattice.count[0] ? field->dimension : -1;
    if (scale->role == SHTC_FIELD_ARRAY || scale->place != field->place)
        return -1;
    return field->dimension - 1 - (int)scale->role;
}

static bool attach_scales(hid_t file, const shtc_contents *contents, const shtc_array *field,
                          hid_t dataset) {
    bool done = true;
    for (int i = 0; done && i < contents->array_count; i++) {
        const int index = index_of_scale(&contents->arrays[i], field);
        if (index < 0)
            continue;
        const hid_t scale = H5Dopen2(file, contents->arrays[i].name, H5P_DEFAULT);
        done = H5DSattach_scale(dataset, scale, index) >= 0;
        shtc_h5_release(scale);
    }
    return done;
}

static bool put_checksum(hid_t dataset, const shtc_array *array) {
    return shtc_attribute_put(dataset, "checksum", H5T_NATIVE_UINT64, 0, &array->checksum);
}

static bool put_array(hid_t file, const shtc_contents *contents, const shtc_array *array) {
    const hid_t dataset = create_dataset(file, array);
    const shtc_lattice *lattice = &array->lattice;
    bool done = put_checksum(dataset, array);
    if (array->role == SHTC_FIELD_ARRAY)
        done = done && shtc_attribute_put_text(dataset, "place", shtc_place_names[array->place]) &&
               shtc_attribute_put(dataset, "first", H5T_NATIVE_INT, array->dimension,
                                  lattice->first) &&
               shtc_attribute_put(dataset, "stride", H5T_NATIVE_INT, array->dimension,
                                  lattice->stride) &&
               attach_scales(file, contents, array, dataset);
    else
        done = done && H5DSset_scale(dataset, array->name) >= 0;
    shtc_h5_release(dataset);
    return done;
}

/* Scales precede the fields that refer to them. */
static bool put_contents(hid_t file, const shtc_contents *contents) {
    const shtc_header *header = &contents->header;
    bool done = put_header(file, header);
    if (header->kind == SHTC_CHECKPOINT)
        done = done && put_numbers(file, "solver", &header->solver_numbers) &&
               put_numbers(file, "run", &header->run_numbers);
    for (int i = 0; done && i < contents->array_count; i++)
        done = put_array(file, contents, &contents->arrays[i]);
    return done;
}

static bool put_checksums(hid_t file, const shtc_contents *contents) {
    bool done = true;
    for (int i = 0; done && i < contents->array_count; i++) {
        const hid_t dataset = H5Dopen2(file, contents->arrays[i].name, H5P_DEFAULT);
        done = put_checksum(dataset, &contents->arrays[i]);
        shtc_h5_release(dataset);
    }
    return done;
}

static shtc_status write_metadata(const char *path, const shtc_contents *contents, bool is_new,
                                  shtc_driver_target *target, shtc_error *error) {
    shtc_h5_file file;
    SHTC_TRY(shtc_h5_open_target(path, target, &file, error));
    const bool done = is_new ? put_contents(file.id, contents) : put_checksums(file.id, contents);
    return shtc_h5_close(&file, shtc_h5_agree(&file, done, error), error);
}

/* A file's stripes are fixed when it is created, and the site's hints reach only MPI-IO. If this
 * fails, the attempt that follows will say why. */
static void create_with_hints(const char *path) {
    MPI_File file;
    if (MPI_File_open(MPI_COMM_SELF, path, MPI_MODE_CREATE | MPI_MODE_RDWR, MPI_INFO_NULL, &file) ==
        MPI_SUCCESS)
        MPI_File_close(&file);
}

static shtc_status write_alone(const char *path, const shtc_contents *contents, bool is_new,
                               shtc_error *error) {
    const int flags = O_RDWR | O_CLOEXEC | (is_new ? O_CREAT | O_TRUNC : 0);
    shtc_driver_target target = {.descriptor = open(path, flags, 0666)};
    if (target.descriptor < 0)
        return shtc_file_fail(error, "create", path);
    const shtc_status status = write_metadata(path, contents, is_new, &target, error);
    if (status == SHTC_OK && target.failure == 0 && is_new &&
        !shtc_file_reserve(target.descriptor, target.size))
        target.failure = errno;
    if (close(target.descriptor) != 0 && target.failure == 0)
        target.failure = errno;
    errno = target.failure;
    return target.failure == 0 ? status : shtc_file_fail(error, "write", path);
}

shtc_status shtc_contents_create(const char *path, const shtc_contents *contents,
                                 shtc_error *error) {
    create_with_hints(path);
    return write_alone(path, contents, true, error);
}

shtc_status shtc_contents_seal(const char *path, const shtc_contents *contents, shtc_error *error) {
    return write_alone(path, contents, false, error);
}
